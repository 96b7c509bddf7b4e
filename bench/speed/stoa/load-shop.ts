import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { formatDecimal } from "#platform/money/decimal";
import { components } from "../../../cli/components.js";
import { runTool } from "../../../cli/processes/run-tool.js";
import { writeShopifyFile } from "../../import/file.js";
import { analyze } from "../database.js";
import { repeat } from "../load/drive.js";
import type { Endpoint } from "../load/endpoint.js";
import { stoaProgram } from "../programs.js";
import type { OnDispose, Run } from "../run.js";
import { createShelf, type Shelf, shippingCents, taxPercent } from "../shelf.js";
import { untilIdle } from "../usage.js";
import { readIndex } from "./browse.js";
import { accepted, address, buy, userErrors } from "./checkout.js";
import { register } from "./customers.js";
import { type Shop, startShop } from "./shop.js";

export const soldFile = "sold.json";

/** The customers and orders that a shop of this many products has before it is measured. */
export function historyOf(products: number) {
  const customers = Math.ceil(products / 10);
  return { customers, orders: 3 * customers };
}

/** Fills a new shop through its public commands and graph, and leaves nothing to catch up on. */
export async function loadShop(run: Run, dataDir: string, onDispose: OnDispose): Promise<void> {
  const { customers, orders } = historyOf(run.products);
  run.onProgress(`Loading ${run.products} products, ${customers} customers and ${orders} orders.`);
  const settings = { STOA_ACCESS_TOKEN_SECONDS: "86400" };
  const shop = await startShop(run, { name: "Stoa", dataDir, settings }, onDispose);
  const file = join(run.directory, "products.csv");
  await writeShopifyFile(file, run.products);
  await runTool({
    file: process.execPath,
    args: [stoaProgram, "import", file, "--data", dataDir],
    options: { env: shop.environment, signal: run.stopping },
  });
  await openForBusiness(shop);
  const shelf = createShelf(run.products);
  await makeHistory(run, shop.gateway, shelf);
  writeFileSync(join(dataDir, soldFile), JSON.stringify(shelf.taken()));
  await untilIdle(shop.processes, run.stopping);
  for (const { name } of components.filter(({ isDomain }) => isDomain)) {
    await analyze(shop.databaseUrlOf(name));
  }
}

async function openForBusiness({ gateway, staffToken }: Shop): Promise<void> {
  const amount = formatDecimal(BigInt(shippingCents), 2);
  await gateway.ask({
    query: `mutation ($method: ShippingMethodInput!, $tax: TaxRateInput!) {
      method: createShippingMethod(input: $method) { ${userErrors} }
      tax: setTaxRate(input: $tax) { ${userErrors} }
    }`,
    variables: {
      method: { name: "Post", prices: [{ amount, currency: "USD" }] },
      tax: { country: address.country, percent: String(taxPercent) },
    },
    token: staffToken,
    data: z.object({ method: accepted, tax: accepted }),
  });
}

async function makeHistory(run: Run, gateway: Endpoint, shelf: Shelf): Promise<void> {
  const { customers, orders } = historyOf(run.products);
  const index = await readIndex(gateway, shelf);
  await repeat({ count: customers, atOnce: 16, signal: run.stopping }, async (number) => {
    const { token } = await register(gateway, `customer${number}@example.com`);
    for (let placed = 0; placed < orders / customers; placed++) {
      await buy(gateway, { shelf, index }, token);
    }
  });
}
