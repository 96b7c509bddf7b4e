import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, it } from "vitest";
import { CatalogService } from "#proto/catalog/v1/catalog_pb";
import { userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;
let catalog: ReturnType<typeof shop.rpc<typeof CatalogService>>;

beforeAll(async () => {
  shop = await startShop({ environment: { STOA_LOG_LEVEL: "debug" } });
  catalog = shop.rpc(CatalogService, shop.staffToken);
});
afterAll(() => shop.dispose());

const prices = [
  { amount: "2", currency: "USD" },
  { amount: "1.105", currency: "KWD" },
];

/** A cart in dinars, with three of each of the product's variants. */
async function fillCart(variantCount = 1) {
  const variants = Array.from({ length: variantCount }, () => ({
    sku: randomUUID(),
    prices,
    requiresShipping: false,
  }));
  const { product } = await catalog.createProduct({ product: { title: "Map", variants } });
  const { cart } = await shop.field('mutation { createCart(currency: "KWD") { cart { id } } }');
  for (const { id } of product.variants) {
    await shop.mutate(`mutation {
      addToCart(cartId: "${cart.id}", variantId: "${id}", quantity: 3) { ${userErrors} }
    }`);
  }
  return { productId: product.id, cartId: cart.id };
}

async function linesOf(cartId: string) {
  const { lines } = await shop.field(`{
    cart(id: "${cartId}") {
      lines { variant { product { title } } unitPrice { amount } total { amount currency } }
    }
  }`);
  return lines;
}

it("prices a cart's lines in its currency, until the product is hidden", async () => {
  const { productId, cartId } = await fillCart();
  expect(await linesOf(cartId)).toEqual([
    {
      variant: { product: { title: "Map" } },
      unitPrice: { amount: "1.105" },
      total: { amount: "3.315", currency: "KWD" },
    },
  ]);
  await catalog.setProductPublished({ id: productId, published: false });
  expect(await linesOf(cartId)).toEqual([{ variant: null, unitPrice: null, total: null }]);
});

it("reads all of a cart's variants, and their products, in one call each", async () => {
  const { cartId } = await fillCart(5);
  const start = shop.logs.length;
  expect(await linesOf(cartId)).toHaveLength(5);
  const calls = shop.logs
    .slice(start)
    .filter(({ rpc, component }) => rpc && component === "catalog");
  expect(calls.map(({ rpc }) => rpc)).toEqual(["BatchGetVariants", "BatchGetProducts"]);
});

it("keeps an order's lines readable once the product is deleted", async () => {
  const { productId, cartId } = await fillCart();
  const payment = { provider: "test", token: "ok" };
  const input = { cartId, idempotencyKey: randomUUID(), email: "ana@example.com", payment };
  const { order, orderToken } = await shop.mutate(
    `mutation ($input: CheckoutInput!) {
      checkout(input: $input) { order { id } orderToken ${userErrors} }
    }`,
    { input },
  );
  const query = `{ order(id: "${order.id}") { lines { quantity variant { title } } } }`;
  const read = async () => (await shop.field(query, {}, orderToken)).lines;
  expect(await read()).toEqual([{ quantity: 3, variant: { title: "Map" } }]);
  await catalog.deleteProduct({ id: productId });
  expect(await read()).toEqual([{ quantity: 3, variant: null }]);
});
