import pg from "pg";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { StockChangedSchema } from "#proto/inventory/v1/inventory_pb";
import { RatingChangedSchema } from "#proto/reviews/v1/reviews_pb";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;
const products = {};

const staff = () => shop.rpc(CatalogService, shop.staffToken);
const size = (value: string) => ({ name: "Size", value });
const colour = (value: string) => ({ name: "Colour", value });
const variant = (amount: string, ...options: object[]) => ({
  prices: [{ amount, currency: "USD" }],
  options,
});

async function create(title: string, fields: object) {
  products[title] = (await staff().createProduct({ product: { title, ...fields } })).product;
}

beforeAll(async () => {
  shop = await startShop({ components: ["catalog"], environment: { STOA_LOG_LEVEL: "debug" } });
  await create("Anorak", {
    ...{ vendor: "Fjell", productType: "Coat", tags: ["rain", "sale"] },
    variants: [variant("120", size("S"), colour("Red")), variant("90", size("M"), colour("Red"))],
  });
  await create("Beanie", {
    ...{ vendor: "Fjell", productType: "Hat", tags: ["sale"] },
    variants: [variant("19.99", size("M"), colour("Blue"))],
  });
  await create("Cap", {
    ...{ vendor: "O'Dale", productType: "Hat", tags: ['a,"b"'] },
    variants: [variant("20", size("L"), colour("Red"))],
  });
  await create("Decal", { variants: [{ prices: [{ amount: "300", currency: "JPY" }] }] });
  await create("Draft", { vendor: "Secret", published: false, variants: [variant("5")] });
});
afterAll(() => shop.dispose());

const query = (selection: string) => `query ($filter: ProductFilter, $sort: ProductSort = TITLE) {
  products(filter: $filter, sort: $sort) { ${selection} }
}`;

async function titlesOf(filter: object, sort?: string) {
  const { nodes, totalCount } = await shop.field(query("nodes { title } totalCount"), {
    filter,
    sort,
  });
  return { titles: nodes.map(({ title }) => title).join(" "), totalCount };
}

const listed = async (filter: object, sort?: string) => (await titlesOf(filter, sort)).titles;

async function facetsOf(filter: object, token?: string) {
  const values = "{ value count selected }";
  const selection = `facets {
    vendors ${values} productTypes ${values} tags ${values} options { name values ${values} }
    prices { min { amount } max { amount } count }
  }`;
  const { facets } = await shop.field(query(selection), { filter }, token);
  const brief = (list) =>
    list.map(({ value, count, selected }) => `${selected ? "*" : ""}${value} ${count}`).join(", ");
  return {
    vendors: brief(facets.vendors),
    productTypes: brief(facets.productTypes),
    tags: brief(facets.tags),
    prices: facets.prices.map(({ min, max, count }) => `${min.amount}-${max.amount} ${count}`),
    ...Object.fromEntries(facets.options.map(({ name, values }) => [name, brief(values)])),
  };
}

describe("filters", () => {
  it.each([
    [{ vendors: [] }, "Anorak Beanie Cap Decal"],
    [{ vendors: ["O'Dale", "Secret"] }, "Cap"],
    [{ vendors: ["Fjell"], productTypes: ["Hat"] }, "Beanie"],
    [{ tags: ["rain", 'a,"b"'] }, "Anorak Cap"],
    [{ options: [size("M"), size("L"), colour("Red")] }, "Anorak Cap"],
    [{ minPrice: "20", maxPrice: "90" }, "Anorak Cap"],
    [{ maxPrice: "19.99" }, "Beanie"],
    [{ minPrice: "0", currency: "JPY" }, "Decal"],
    [{ search: "fjlel", tags: ["rain"] }, "Anorak"],
  ])("lists and counts by %j", async (filter, titles) => {
    expect(await titlesOf(filter)).toEqual({ titles, totalCount: titles.split(" ").length });
  });

  it("keeps the price bounds under a price sort", async () => {
    expect(await listed({ minPrice: "20" }, "PRICE_ASC")).toBe("Cap Anorak");
    expect(await listed({ maxPrice: "20" }, "PRICE_DESC")).toBe("Cap Beanie");
  });

  it.each([
    [{ minPrice: "-1" }, ["minPrice"]],
    [{ maxPrice: "1.5", currency: "JPY" }, ["maxPrice"]],
    [{ minPrice: "2", maxPrice: "1" }, ["maxPrice"]],
    [{ minPrice: "2", currency: "ZZZ" }, ["currency"]],
    [{ vendors: ["a\0"] }, ["vendors", "0"]],
    [{ options: [..."abcdefghijk"].map((name) => ({ name, value: "1" })) }, ["options"]],
  ])("refuses %j, and names the field", async (filter, path) => {
    expect((await shop.graphql(query("nodes { id }"), { filter })).errors).toMatchObject([
      { extensions: { code: "BAD_USER_INPUT", userErrors: [{ field: ["filter", ...path] }] } },
    ]);
  });
});

describe("facets", () => {
  it("count products, not variants, and only those that the caller sees", async () => {
    expect(await facetsOf({})).toEqual({
      vendors: "Fjell 2, O'Dale 1",
      productTypes: "Hat 2, Coat 1",
      tags: 'sale 2, a,"b" 1, rain 1',
      Size: "M 2, L 1, S 1",
      Colour: "Red 2, Blue 1",
      prices: ["10.00-19.99 1", "20.00-49.99 1", "50.00-99.99 1"],
    });
    expect((await facetsOf({}, shop.staffToken)).vendors).toBe("Fjell 2, O'Dale 1, Secret 1");
  });

  it.each([
    [
      { vendors: ["O'Dale", "Gone"] },
      { vendors: "Fjell 2, *O'Dale 1, *Gone 0", productTypes: "Hat 1" },
    ],
    [{ productTypes: ["Coat"] }, { productTypes: "Hat 2, *Coat 1", vendors: "Fjell 1" }],
    [{ tags: ["rain"] }, { tags: 'sale 2, a,"b" 1, *rain 1', Colour: "Red 1" }],
    [{ options: [size("L")] }, { Size: "M 2, *L 1, S 1", Colour: "Red 1" }],
    [{ options: [size("M"), colour("Blue")] }, { Size: "*M 1", Colour: "*Blue 1, Red 1" }],
    [
      { maxPrice: "19.99", productTypes: ["Hat"] },
      { prices: ["10.00-19.99 1", "20.00-49.99 1"], vendors: "Fjell 1" },
    ],
    [{ search: "baenie" }, { vendors: "Fjell 1", tags: "sale 1" }],
  ])("are narrowed by all of %j but their own part", async (filter, facets) => {
    expect(await facetsOf(filter)).toMatchObject(facets);
  });

  it("cost a statement each, and none unless selected", async () => {
    async function statementsFor(selection: string) {
      const start = shop.logs.length;
      await shop.field(query(`nodes { id } ${selection}`));
      return shop.logs.slice(start).filter(({ sql, requestId }) => sql && requestId).length;
    }
    expect(await statementsFor("")).toBe(2);
    expect(await statementsFor("facets { tags { count } again: tags { value } }")).toBe(3);
  });

  it("count a collection's own page", async () => {
    const productIds = [products.Cap.id, products.Draft.id];
    await staff().createCollection({ collection: { title: "Picks", productIds } });
    const collection = await shop.field(`{
      collection(handle: "picks") { products { totalCount facets { vendors { value } } } }
    }`);
    expect(collection.products).toEqual({
      totalCount: 1,
      facets: { vendors: [{ value: "O'Dale" }] },
    });
  });
});

describe("replicas", () => {
  const countOf = async (table: string) =>
    (await shop.sql("catalog", `select count(*)::integer from ${table}`))[0].count;

  async function handled(publish: () => Promise<void>) {
    const before = await countOf("inbox");
    await publish();
    await expect.poll(() => countOf("inbox")).toBe(before + 1);
  }

  const stock = (variantId: string, version: number, inStock: boolean) =>
    handled(() =>
      shop.publish(StockChangedSchema, variantId, { stock: { variantId, inStock }, version }),
    );
  const rate = (productId: string, rating: object) =>
    handled(() => shop.publish(RatingChangedSchema, productId, { productId, ...rating }));

  it("sell a product until its last variant is out, whatever the order of events", async () => {
    const [small, medium] = products.Anorak.variants;
    await stock(small.id, 1, false);
    expect(await listed({ inStock: true })).toBe("Anorak Beanie Cap Decal");
    await stock(medium.id, 3, false);
    await stock(medium.id, 2, true);
    expect(await listed({ inStock: true })).toBe("Beanie Cap Decal");
    expect(await listed({ inStock: false })).toBe("Anorak");
    const selection = "facets { availability { inStock outOfStock } }";
    const { facets } = await shop.field(query(selection), {
      filter: { inStock: true, tags: ["sale"] },
    });
    expect(facets.availability).toEqual({ inStock: 1, outOfStock: 1 });
    await stock(medium.id, 4, true);
    expect(await listed({ inStock: false })).toBe("");
  });

  it("keep stock that came before its variant", async () => {
    await stock("variant_early", 1, false);
    const { id } = products.Decal;
    const [variant] = products.Decal.variants;
    const rename = "replace(variant_list::text, $1, 'variant_early')::json";
    await shop.sql("catalog", `update products set variant_list = ${rename}`, [variant.id]);
    await staff().setProductPublished({ id, published: true });
    expect(await listed({ inStock: false })).toBe("Decal");
  });

  it("sort by average, then by count, with the unrated last", async () => {
    await rate(products.Anorak.id, { version: 2, count: 2, sum: 8 });
    await rate(products.Anorak.id, { version: 1, count: 1, sum: 5 });
    await rate(products.Beanie.id, { version: 1, count: 2, sum: 9 });
    await rate(products.Cap.id, { version: 1, count: 1, sum: 4 });
    await rate("product_unknown", { version: 1, count: 1, sum: 5 });
    await staff().setProductPublished({ id: products.Beanie.id, published: true });
    expect(await listed({}, "RATING")).toBe("Beanie Anorak Cap Decal");
    await rate(products.Beanie.id, { version: 2, count: 0, sum: 0 });
    expect(await listed({}, "RATING")).toBe("Anorak Cap Decal Beanie");
  });

  it("neither wait for a write to the catalog nor announce one", async () => {
    const { id, variants } = products.Cap;
    const versions = () => shop.sql("catalog", "select id, version from products order by id");
    const before = await versions();
    const blocker = new pg.Client(shop.environment.STOA_CATALOG_DATABASE_URL);
    await blocker.connect();
    try {
      await blocker.query(`
        begin;
        select pg_advisory_xact_lock(hashtext('catalog writes'));
        select from products, variants, listings for update;
        lock table outbox in share mode;
      `);
      await stock(variants[0].id, 1, false);
      await rate(id, { version: 2, count: 1, sum: 5 });
    } finally {
      await blocker.end();
    }
    expect(await listed({ inStock: false }, "RATING")).toBe("Cap Decal");
    expect(await versions()).toEqual(before);
  });
});
