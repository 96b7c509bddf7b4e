import { type Figures, sides } from "../figures.js";
import { measure } from "../load/measure.js";
import type { Work } from "../load/work.js";
import type { OnDispose, Run, WorkName } from "../run.js";
import { createShelf } from "../shelf.js";
import { listingWork, productWork, readVariantIds, searchWork } from "../vendure/browse.js";
import { checkoutWork } from "../vendure/checkout.js";
import { openVendure } from "../vendure/shop.js";

export async function measureVendure(run: Run, onDispose: OnDispose): Promise<Figures> {
  const { endpoint, processes } = await openVendure(run, onDispose);
  const shelf = createShelf(run.products);
  const works: [string, WorkName, () => Promise<Work>][] = [
    [sides.vendure, "listing", () => listingWork(endpoint, shelf)],
    [sides.vendureSearch, "listing", () => searchWork(endpoint, shelf)],
    [sides.vendure, "product", async () => productWork(endpoint, shelf)],
    [
      sides.vendure,
      "checkout",
      async () => checkoutWork(endpoint, { shelf, variantIds: await readVariantIds(endpoint) }),
    ],
  ];
  const rates = [];
  for (const [name, work, prepare] of works.filter(([, work]) => run.works.includes(work))) {
    rates.push(await measure(run, { name, processes }, work, await prepare()));
  }
  return { rates };
}
