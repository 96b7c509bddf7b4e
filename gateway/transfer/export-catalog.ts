import { stringify } from "csv-stringify/sync";
import { SetupError } from "#platform/config/setup-error";
import { largestBatch } from "#platform/validation/ids";
import type { Product } from "#proto/catalog/v1/catalog_pb";
import type { Stock } from "#proto/inventory/v1/inventory_pb";
import { columnsOf, type ExportRow, rowsOf } from "./export-rows.js";
import { chunksOf, type Shop } from "./shop.js";

// Where a spreadsheet splits at semicolons or tabs, an unquoted one could begin a formula.
const dialect = { quoted_match: /[;\t\r]/ };

/** Gives the catalogue as Shopify's product CSV, a page of products at a time. */
export async function* exportCatalog(shop: Shop): AsyncIterable<string> {
  const layout = await shop.catalog.getExportLayout({}, shop.call());
  const columns = columnsOf(layout);
  yield stringify([columns]);
  let after: string | undefined;
  do {
    const page = await shop.catalog.exportProducts({ first: 100, after }, shop.call());
    const stocks = await readStocks(shop, page.products);
    const rows = page.products.flatMap((product) => {
      const placements = page.placements.filter(({ productId }) => productId === product.id);
      return rowsOf({ product, placements, stocks }, layout.shopCurrency);
    });
    yield stringify(inColumns(rows, columns), dialect);
    after = page.pageInfo?.hasNextPage ? page.pageInfo.endCursor : undefined;
  } while (after !== undefined);
}

async function readStocks(shop: Shop, products: Product[]): Promise<Map<string, Stock>> {
  const ids = products.flatMap(({ variants }) => variants.map(({ id }) => id));
  const stocks: Stock[] = [];
  for (const variantIds of chunksOf(ids, largestBatch)) {
    stocks.push(...(await shop.inventory.batchGetStock({ variantIds }, shop.call())).stocks);
  }
  return new Map(stocks.map((stock) => [stock.variantId, stock]));
}

function inColumns(rows: ExportRow[], columns: string[]) {
  const known = new Set(columns);
  if (rows.some((row) => Object.keys(row).some((column) => !known.has(column)))) {
    throw new SetupError("A product gained a currency or an option meanwhile. Export again.");
  }
  return rows.map((row) => columns.map((column) => row[column]));
}
