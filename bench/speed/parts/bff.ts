import { bffWorks, type Figures, sides } from "../figures.js";
import { openEndpoint } from "../load/endpoint.js";
import { measure, warmUp } from "../load/measure.js";
import type { OnDispose, Run } from "../run.js";
import { cardsWork, mobileFeed, webListing } from "../stoa/bff-listings.js";
import { openShop } from "../stoa/open-shop.js";

const listings = [
  { work: bffWorks.web, component: "bff-web", ...webListing },
  { work: bffWorks.mobile, component: "bff-mobile", ...mobileFeed },
];

export async function measureBffs(run: Run, onDispose: OnDispose): Promise<Figures> {
  const shop = await openShop(run, { name: sides.gateway }, onDispose);
  if (!shop.components.some(({ name, state }) => name === "reviews" && state === "up")) {
    run.onProgress("SKIPPED: the BFFs. Their listings show ratings, and reviews is not running.");
    return { rates: [] };
  }
  const rates = [];
  for (const { work, component, gateway, bff } of listings) {
    const endpoint = openEndpoint(shop.urlOf(component), onDispose);
    // Otherwise the side that goes first would warm the code that they share.
    await warmUp(run, cardsWork(endpoint, bff, shop));
    rates.push(
      await measure(run, shop, work, cardsWork(shop.gateway, gateway, shop)),
      await measure(run, { ...shop, name: sides.bff }, work, cardsWork(endpoint, bff, shop)),
    );
  }
  return { rates };
}
