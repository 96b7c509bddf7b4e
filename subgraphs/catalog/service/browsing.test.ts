import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;

beforeAll(async () => {
  const environment = { STOA_LOG_LEVEL: "debug", STOA_CURRENCY: "EUR" };
  shop = await startShop({ components: ["catalog"], environment });
});
afterAll(() => shop.dispose());

const euros = (amount: number) => ({ amount: String(amount), currency: "EUR" });
const asStaff = (query: string, variables?: object) =>
  shop.field(query, variables, shop.staffToken);

async function create(title: string, fields: object = {}, prices = [euros(5)]) {
  const product = { title, variants: [{ prices }], ...fields };
  return (await shop.rpc(CatalogService, shop.staffToken).createProduct({ product })).product;
}

const listing = `query ($first: Int, $after: String, $filter: ProductFilter, $sort: ProductSort) {
  products(first: $first, after: $after, filter: $filter, sort: $sort) {
    nodes { id title }
    pageInfo { hasNextPage endCursor }
  }
}`;

async function walk(variables: object, betweenPages = async () => {}) {
  const nodes = [];
  for (let after: string | undefined; ; await betweenPages()) {
    const page = await shop.field(listing, { ...variables, after });
    nodes.push(...page.nodes);
    after = page.pageInfo.endCursor;
    if (!page.pageInfo.hasNextPage) {
      return nodes;
    }
  }
}

const titlesOf = async (variables: object) => (await walk(variables)).map(({ title }) => title);

describe("sorting", () => {
  beforeAll(async () => {
    const tags = ["fruit"];
    const variants = [30, 9].map((price) => ({ sku: `PEAR-${price}`, prices: [euros(price)] }));
    await create("pear", { tags, variants });
    await create("Quince", { tags }, []);
    await create("Églantine", { tags }, [euros(10), { amount: "900", currency: "JPY" }]);
    await create("Apple", { tags }, [{ amount: "100", currency: "JPY" }]);
    await create("Fig", { tags }, [euros(0)]);
  });

  it.each([
    ["NEWEST", undefined, "Fig Apple Églantine Quince pear"],
    ["TITLE", undefined, "Apple Églantine Fig pear Quince"],
    ["PRICE_ASC", undefined, "Fig pear Églantine Apple Quince"],
    ["PRICE_DESC", undefined, "Églantine pear Fig Apple Quince"],
    ["PRICE_ASC", "jpy", "Apple Églantine Fig Quince pear"],
  ])("orders by %s in currency %s, at any page size", async (sort, currency, titles) => {
    for (const first of [1, 2, 3, 5]) {
      const filter = { search: "fruit", currency };
      expect((await titlesOf({ first, sort, filter })).join(" ")).toBe(titles);
    }
  });

  it("answers an empty RPC without a token, newest first", async () => {
    await create("Latest");
    const response = await fetch(
      `${shop.urlOf("catalog", "rpc")}/stoa.catalog.v1.CatalogService/ListProducts`,
      { method: "POST", headers: { "content-type": "application/json" }, body: "{}" },
    );
    expect((await response.json()).products[0].title).toBe("Latest");
  });

  it("refuses a cursor of another sort or currency, or of nothing", async () => {
    const after = (await shop.field(listing, { first: 1, sort: "PRICE_ASC" })).pageInfo.endCursor;
    for (const variables of [
      { after, sort: "PRICE_DESC" },
      { after },
      { after, sort: "PRICE_ASC", filter: { currency: "JPY" } },
      { after: "nonsense" },
    ]) {
      expect((await shop.graphql(listing, variables)).errors).toMatchObject([
        { extensions: { code: "BAD_USER_INPUT", userErrors: [{ field: ["after"] }] } },
      ]);
    }
  });
});

describe("50 products that tie", () => {
  const ids: string[] = [];
  beforeAll(async () => {
    while (ids.length < 50) {
      ids.push((await create("Twin")).id);
    }
    ids.sort();
  });

  it.each(["RELEVANCE", "TITLE", "PRICE_ASC", "PRICE_DESC", "NEWEST", "RATING"])(
    "each come once under %s, while more are added",
    async (sort) => {
      const nodes = await walk({ first: 7, sort, filter: { search: "twin" } }, async () => {
        await create("Twin");
      });
      const seen = nodes.map(({ id }) => id).filter((id) => ids.includes(id));
      expect(seen.sort()).toEqual(ids);
    },
  );
});

describe("collections", () => {
  const payload = `{
    collection { id handle description products { nodes { title } } }
    ${userErrors}
  }`;
  const createCollection = (input: object) =>
    asStaff(`mutation ($input: CollectionInput!) { createCollection(input: $input) ${payload} }`, {
      input,
    });
  const updateCollection = (id: string, input: object) =>
    asStaff(
      `mutation ($input: CollectionInput!) { updateCollection(id: "${id}", input: $input) ${payload} }`,
      { input },
    );

  it("keeps staff's order, and hides what is unpublished", async () => {
    const [first, hidden, last] = [
      await create("Zinc"),
      await create("Hidden", { published: false }),
      await create("Brass"),
    ];
    await createCollection({ title: "Metals", productIds: [first.id, hidden.id, last.id] });
    const query = `query ($after: String) {
      collection(handle: "metals") {
        products(first: 1, after: $after) {
          nodes { title collections { handle } }
          pageInfo { hasNextPage endCursor }
        }
      }
    }`;
    const { nodes, pageInfo } = (await shop.field(query)).products;
    expect(nodes).toEqual([{ title: "Zinc", collections: [{ handle: "metals" }] }]);
    expect((await shop.field(query, { after: pageInfo.endCursor })).products).toMatchObject({
      nodes: [{ title: "Brass" }],
      pageInfo: { hasNextPage: false },
    });
    const filter = { collection: "metals" };
    expect(await titlesOf({ filter, sort: "PRICE_DESC" })).toEqual(["Brass", "Zinc"]);
    const request = { productIds: [hidden.id] };
    expect((await shop.rpc(CatalogService).batchGetMemberships(request)).memberships).toEqual([]);
  });

  it("changes only what is given, and leaves its products when deleted", async () => {
    const product = await create("Oak");
    const input = { title: "Woods", description: "<Trees>", productIds: [product.id] };
    const { collection } = await createCollection(input);
    const { id } = collection;
    expect((await updateCollection(id, { title: "Timber" })).collection).toEqual(collection);
    const emptied = await updateCollection(id, { title: "Timber", productIds: [] });
    expect(emptied.collection.products.nodes).toEqual([]);
    await updateCollection(id, input);
    await asStaff(`mutation { deleteCollection(id: "${id}") ${payload} }`);
    expect(await shop.field(`{ collection(id: "${id}") { id } }`)).toBeNull();
    const after = await shop.field(`{ product(id: "${product.id}") { collections { id } } }`);
    expect(after).toEqual({ collections: [] });
  });

  it("names a taken handle, and an unknown or repeated product", async () => {
    await createCollection({ title: "Sale" });
    expect((await createCollection({ title: "Sale" })).collection.handle).toBe("sale-2");
    for (const [fields, code, path] of [
      [{ handle: "sale" }, "TAKEN", ["handle"]],
      [{ productIds: ["a"] }, "NOT_FOUND", ["productIds", "0"]],
      [{ productIds: ["a", "a"] }, "INVALID", ["productIds", "1"]],
    ]) {
      const { userErrors } = await createCollection({ title: "Refused", ...fields });
      expect(userErrors).toMatchObject([{ code, field: ["input", ...path] }]);
    }
    expect(await shop.field('{ collection(handle: "refused") { id } }')).toBeNull();
  });

  it("costs as many statements for 20 products in 20 collections as for one", async () => {
    for (let count = 0; count < 20; count++) {
      await createCollection({ title: "Shelf", productIds: [(await create("Counted")).id] });
    }
    async function statementsFor(first: number) {
      const start = shop.logs.length;
      await shop.field(`{
        products(first: ${first}) {
          nodes { variants { product { id } } collections { products { nodes { id } } } }
        }
      }`);
      return shop.logs.slice(start).filter(({ sql, requestId }) => sql && requestId).length;
    }
    expect([await statementsFor(1), await statementsFor(20)]).toEqual([5, 5]);
  });
});
