import { afterAll, beforeAll, expect, it } from "vitest";
import { openDatabase } from "#platform/db/database";
import { money } from "#platform/money/money";
import { createLog } from "#platform/telemetry/log";
import { ProductSort } from "#proto/catalog/v1/browse_pb";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { refusalOf, type Shop, startShop } from "#test/shop";
import { writeProducts } from "../product-store.js";

let shop: Shop;

// More than one walk reads, with the pins so far apart that some pages must be gathered.
const catalogue = Array.from({ length: 2400 }, (_, index) => {
  const id = `product_${String(index).padStart(4, "0")}`;
  const isPin = index < 8 || index >= 2392;
  const prices = index % 5 === 0 ? [] : [money(BigInt(index), "USD")];
  const sizes = { weightGrams: 0, requiresShipping: true, taxable: true };
  return {
    ...{ id, handle: id, title: `${id} ${isPin ? "pin" : "nail"}`, version: 1, published: true },
    ...{ descriptionHtml: "", vendor: null, productType: null, tags: [], images: [] },
    ...{ createdAt: new Date(), updatedAt: new Date() },
    variants: [{ id, sku: null, options: [], prices, compareAtPrices: [], image: null, ...sizes }],
  };
});

beforeAll(async () => {
  shop = await startShop({ components: ["catalog"] });
  const url = shop.environment.STOA_CATALOG_DATABASE_URL;
  const { sql } = openDatabase({ url, poolSize: 1, log: createLog("error"), onEvents() {} });
  await writeProducts(sql, catalogue).finally(() => sql.destroy());
});
afterAll(() => shop.dispose());

const rising = [0, 1, 2, 3, 4, 5, 6, 7, 2392, 2393, 2394, 2395, 2396, 2397, 2398, 2399];
const priced = rising.filter((index) => index % 5 !== 0);

it.each([
  ["NEWEST", rising.toReversed()],
  ["RELEVANCE", rising.toReversed()],
  ["RATING", rising.toReversed()],
  ["TITLE", rising],
  ["PRICE_ASC", [...priced, 2395, 5, 0]],
  ["PRICE_DESC", [...priced.toReversed(), 2395, 5, 0]],
])("finds matches that lie far apart under %s", async (sort, indexes) => {
  const request = { first: 3, sort: ProductSort[sort], filter: { search: "pin" } };
  const ids = [];
  for (let page = { hasNextPage: true, endCursor: undefined }; page.hasNextPage; ) {
    const answer = await shop
      .rpc(CatalogService)
      .listProducts({ ...request, after: page.endCursor });
    ids.push(...answer.products.map(({ id }) => id));
    page = answer.pageInfo;
  }
  expect(ids).toEqual(indexes.map((index) => catalogue[index].id));
});

it.each([{ key: "cheap" }, { key: "9".repeat(20) }, { section: 2 }, { section: -1 }, { id: "\0" }])(
  "refuses a cursor that was altered to %j",
  async (change) => {
    const client = shop.rpc(CatalogService);
    const request = { first: 1, sort: ProductSort.PRICE_ASC };
    const { endCursor } = (await client.listProducts(request)).pageInfo;
    const position = { ...JSON.parse(Buffer.from(endCursor, "base64url").toString()), ...change };
    const after = Buffer.from(JSON.stringify(position)).toString("base64url");
    expect(await refusalOf(client.listProducts({ ...request, after }))).toMatchObject([
      { field: ["after"] },
    ]);
  },
);
