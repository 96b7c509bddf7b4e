import { fromBinary } from "@bufbuild/protobuf";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { CatalogService, ProductChangedSchema } from "#proto/catalog/v1/catalog_pb";
import { graphqlClient, userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;

beforeAll(async () => {
  shop = await startShop({ components: ["catalog"] });
});
afterAll(() => shop.dispose());

const payload = `{
  product {
    id handle title descriptionHtml published vendor productType tags
    images { url alt width height }
    options { name values }
    priceRange { min { amount } max { amount } }
    variants {
      id sku title weightGrams requiresShipping taxable image { url } imageUrl
      price { amount currency } compareAtPrice { amount } product { id }
    }
  }
  ${userErrors}
}`;

const usd = (amount: string) => ({ amount, currency: "USD" });
const size = (value: string) => [{ name: "Size", value }];
const plain = { title: "Plain", variants: [{ prices: [usd("1")] }] };
const asStaff = (query: string, variables?: object) =>
  shop.field(query, variables, shop.staffToken);

const creation = `mutation ($input: ProductInput!) { createProduct(input: $input) ${payload} }`;
const tryCreate = (input: object) => asStaff(creation, { input: { ...plain, ...input } });

async function create(input: object) {
  return (await shop.mutate(creation, { input: { ...plain, ...input } }, shop.staffToken)).product;
}

function update(id: string, input: object) {
  const query = `mutation ($id: ID!, $input: ProductInput!) {
    updateProduct(id: $id, input: $input) ${payload}
  }`;
  return asStaff(query, { id, input: { ...plain, ...input } });
}

const fullInput = (sku: string) => ({
  title: "Wool <b>Hat</b>",
  descriptionHtml: '<p onclick="steal()">Warm</p><script>steal()</script>',
  vendor: "Fell",
  productType: "Hats",
  tags: ["wool", "winter", "wool"],
  images: [{ url: "https://example.com/a b.png", alt: "A hat", width: 800, height: 600 }],
  variants: [
    {
      sku,
      options: size("S"),
      prices: [usd("19.99"), { amount: "3000", currency: "jpy" }],
      compareAtPrices: [usd("25")],
      weightGrams: 90,
      taxable: false,
      image: { url: "https://example.com/s.png" },
    },
    { options: size("M"), prices: [usd("21")] },
  ],
});

describe("createProduct", () => {
  it("keeps what it is given, sanitizes the description and fills in defaults", async () => {
    expect(await create(fullInput("HAT-S"))).toMatchObject({
      handle: "wool-b-hat-b",
      title: "Wool <b>Hat</b>",
      descriptionHtml: "<p>Warm</p>",
      published: true,
      tags: ["wool", "winter"],
      images: [{ url: "https://example.com/a%20b.png", alt: "A hat", width: 800, height: 600 }],
      options: [{ name: "Size", values: ["S", "M"] }],
      priceRange: { min: { amount: "19.99" }, max: { amount: "21.00" } },
      variants: [
        { sku: "HAT-S", title: "S", price: usd("19.99"), compareAtPrice: { amount: "25.00" } },
        { sku: null, weightGrams: 0, requiresShipping: true, taxable: true, image: null },
      ],
    });
  });

  it("gives other domains its variants, with the product's image where they have none", async () => {
    const { variants } = await create({ ...fullInput("CAP-S"), title: "Cap" });
    const ids = [variants[1].id, "unknown"];
    expect((await shop.rpc(CatalogService).batchGetVariants({ ids })).variants).toMatchObject([
      {
        productTitle: "Cap",
        title: "M",
        prices: [{ minorUnits: 2100n, currency: "USD" }],
        imageUrl: "https://example.com/a%20b.png",
      },
    ]);
  });

  const variant = (fields: object) => ({ variants: [{ prices: [], ...fields }] });
  const twice = (fields: object) => ({ variants: Array(2).fill({ prices: [], ...fields }) });
  it.each([
    ["title", { title: " " }],
    ["title", { title: "a\0b" }],
    ["handle", { handle: "a/b" }],
    ["tags.0", { tags: [""] }],
    ["images.0.url", { images: [{ url: "javascript:alert(1)" }] }],
    ["images.0.url", { images: [{ url: "" }] }],
    ["images.0.width", { images: [{ url: "https://example.com/a", width: 0 }] }],
    ["variants", { variants: [] }],
    ["variants.0.prices.0.amount", variant({ prices: [usd("1.005")] })],
    ["variants.0.prices.0.currency", variant({ prices: [{ amount: "1", currency: "ZZZ" }] })],
    ["variants.0.prices.1.currency", variant({ prices: [usd("1"), usd("2")] })],
    ["variants.0.compareAtPrices.0.amount", variant({ compareAtPrices: [usd("-1")] })],
    ["variants.0.weightGrams", variant({ weightGrams: -1 })],
    ["variants.0.image.url", variant({ image: { url: "data:image/png;base64,AA" } })],
    ["variants.0.options.1.name", variant({ options: [...size("S"), ...size("M")] })],
    ["variants.1.options", twice({ options: size("S") })],
    ["variants.1.options", twice({})],
    ["variants.1.id", twice({ id: "same" })],
  ])("refuses a bad %s", async (path, input) => {
    expect(await tryCreate(input)).toMatchObject({
      product: null,
      userErrors: [{ code: "INVALID", field: ["input", ...path.split(".")] }],
    });
  });

  it("refuses a product whose event would be too large to publish", async () => {
    const images = [{ url: `https://example.com/${"a".repeat(2000)}` }];
    const variants = Array.from({ length: 2500 }, (_, n) => ({ sku: `BIG-${n}`, prices: [] }));
    const { userErrors } = await tryCreate({ images, variants });
    expect(userErrors).toMatchObject([{ message: expect.stringContaining("4 MB") }]);
    expect((await create({ variants })).variants).toHaveLength(2500);
  });

  it("gives racing products of one title a handle each", async () => {
    const products = await Promise.all([1, 2, 3, 4].map(() => create({ title: "茶碗" })));
    const handles = products.map(({ handle }) => handle).sort();
    expect(handles).toEqual(["茶碗", "茶碗-2", "茶碗-3", "茶碗-4"]);
  });

  it.each([
    ["handle", { handle: "Wanted" }],
    ["variants.0.sku", variant({ sku: "WANTED" })],
  ])("lets one of several racers have a %s", async (path, input) => {
    const results = await Promise.all([1, 2, 3, 4].map(() => tryCreate(input)));
    const taken = { code: "TAKEN", field: ["input", ...path.split(".")] };
    expect(results.flatMap(({ userErrors }) => userErrors)).toMatchObject([taken, taken, taken]);
  });
});

describe("updateProduct", () => {
  it("leaves alone what is left out, and keeps the variants' ids", async () => {
    const before = await create(fullInput("KEPT"));
    const variants = [
      { sku: "KEPT", prices: [usd("19.99")] },
      { options: size("M"), prices: [usd("21")] },
    ];
    const { product } = await update(before.id, { title: "Renamed", variants });
    expect(product).toEqual({ ...before, title: "Renamed" });
  });

  it("clears with blank text or an empty list", async () => {
    const { id, variants } = await create(fullInput("CLEARED"));
    const blank = { sku: "", options: [], compareAtPrices: [], image: { url: "" }, prices: [] };
    const fields = { descriptionHtml: "", tags: [], images: [] };
    await update(id, { ...fields, vendor: "", variants: [{ ...blank, id: variants[0].id }] });
    expect(await asStaff(`{ product(id: "${id}") { vendor } }`)).toEqual({ vendor: null });
    expect((await update(id, { variants: [{ prices: [] }] })).product).toMatchObject({
      ...fields,
      priceRange: null,
      variants: [{ id: variants[0].id, sku: null, compareAtPrice: null, imageUrl: null }],
    });
  });

  it("lets two variants swap SKUs", async () => {
    const variants = ["LEFT", "RIGHT"].map((sku) => ({ sku, prices: [] }));
    const before = await create({ variants });
    const swapped = before.variants.map(({ id }, n) => ({ id, sku: variants[1 - n].sku }));
    const input = { variants: swapped.map((variant) => ({ ...variant, prices: [] })) };
    expect((await update(before.id, input)).product.variants).toMatchObject(swapped);
  });

  it("refuses another product's handle, SKU or variant", async () => {
    const other = await create({ variants: [{ sku: "OTHERS", prices: [] }] });
    const { id } = await create({});
    expect((await update(id, { handle: other.handle })).userErrors).toMatchObject([
      { code: "TAKEN", field: ["input", "handle"] },
    ]);
    const variants = [{ id: other.variants[0].id, sku: "OTHERS", prices: [] }];
    expect((await update(id, { variants })).userErrors).toMatchObject([
      { code: "NOT_FOUND", field: ["input", "variants", "0", "id"] },
      { code: "TAKEN", field: ["input", "variants", "0", "sku"] },
    ]);
  });
});

it("replaces one variant's prices, and reads them by currency", async () => {
  const { variants } = await create(fullInput("PRICED"));
  const { variant } = await asStaff(`mutation {
    setVariantPrices(variantId: "${variants[0].id}", prices: { amount: "5", currency: "KWD" }) {
      variant {
        price { amount } dinars: price(currency: "kwd") { amount } compareAtPrices { amount }
        product { priceRange(currency: "USD") { min { amount } } }
      }
    }
  }`);
  expect(variant).toEqual({
    price: null,
    dinars: { amount: "5.000" },
    compareAtPrices: [{ amount: "25.00" }],
    product: { priceRange: { min: { amount: "21.00" } } },
  });
});

it("gives a deleted product as it was, and announces each version", async () => {
  const product = await create({ ...fullInput("GONE"), published: false });
  const { id } = product;
  await asStaff(`mutation { setProductPublished(id: "${id}", published: true) { ${userErrors} } }`);
  const deletion = `mutation { deleteProduct(id: "${id}") ${payload} }`;
  expect((await asStaff(deletion)).product).toEqual({ ...product, published: true });
  expect((await asStaff(deletion)).userErrors).toMatchObject([{ code: "NOT_FOUND" }]);
  expect(await asStaff(`{ variant(id: "${product.variants[0].id}") { id } }`)).toBeNull();

  const outbox = "select data from outbox where entity_id = $1 order by position";
  const rows = await shop.sql("catalog", outbox, [id]);
  expect(rows.map(({ data }) => fromBinary(ProductChangedSchema, data))).toMatchObject([
    { version: 1, deleted: false, product: { published: false } },
    { version: 2, deleted: false, product: { published: true } },
    { version: 3, deleted: true, product: { variants: [{ sku: "GONE" }, {}] } },
  ]);
});

it("shows an unpublished product to staff alone, by every path", async () => {
  const { id, variants } = await create({ title: "Secret", published: false });
  const query = `{
    byId: product(id: "${id}") { id }
    byHandle: product(handle: "Secret") { id }
    variant(id: "${variants[0].id}") { product { id } }
    products(filter: { search: "secret", published: false }) { nodes { id } }
    _entities(representations: [
      { __typename: "Product", id: "${id}" }
      { __typename: "Variant", id: "${variants[0].id}" }
    ]) { ... on Product { title } ... on Variant { title } }
  }`;
  const subgraph = graphqlClient(shop.urlOf("catalog"));
  for (const token of [undefined, await shop.tokenFor("customer", "ana")]) {
    const nothing = { byId: null, byHandle: null, variant: null, products: { nodes: [] } };
    const result = await subgraph.graphql(query, {}, token);
    expect(result).toEqual({ data: { ...nothing, _entities: [null, null] } });
  }
  expect((await subgraph.graphql(query, {}, shop.staffToken)).data).toEqual({
    byId: { id },
    byHandle: { id },
    variant: { product: { id } },
    products: { nodes: [{ id }] },
    _entities: [{ title: "Secret" }, { title: "Secret" }],
  });
});

it.each([
  'createProduct(input: { title: "A", variants: [] })',
  'updateProduct(id: "a", input: { title: "A", variants: [] })',
  'setProductPublished(id: "a", published: true)',
  'setVariantPrices(variantId: "a", prices: [])',
  'deleteProduct(id: "a")',
  'createCollection(input: { title: "A" })',
  'updateCollection(id: "a", input: { title: "A" })',
  'deleteCollection(id: "a")',
])("keeps %s for staff", async (field) => {
  const token = await shop.tokenFor("customer", "ana");
  const { errors } = await shop.graphql(`mutation { ${field} { ${userErrors} } }`, {}, token);
  expect(errors).toMatchObject([{ extensions: { code: "FORBIDDEN" } }]);
});

it.each([
  "product { id }",
  'product(id: "a", handle: "b") { id }',
  "collection { id }",
  'product(handle: "cap") { priceRange(currency: "dollars") { min { amount } } }',
])("answers %s with BAD_USER_INPUT", async (selection) => {
  const { errors } = await shop.graphql(`{ ${selection} }`);
  expect(errors).toMatchObject([{ extensions: { code: "BAD_USER_INPUT" } }]);
});
