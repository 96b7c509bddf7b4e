import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, it } from "vitest";
import { commerce, times } from "#test/commerce";
import { userErrors } from "#test/graphql";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;
let store: ReturnType<typeof commerce>;

beforeAll(async () => {
  shop = await startShop({ components: ["carts", "catalog"], apart: ["pricing"] });
  store = commerce(shop);
});
afterAll(() => shop.dispose());

function send(name: string, given: object, token?: string) {
  const pairs = Object.entries(given).map(([key, value]) => `${key}: ${JSON.stringify(value)}`);
  const selection = `cart { id itemCount discountCode } ${userErrors}`;
  return shop.field(`mutation { ${name}(${pairs}) { ${selection} } }`, {}, token);
}

const conflict = { cart: null, userErrors: [{ code: "CONFLICT", field: ["idempotencyKey"] }] };

it("makes one cart for a key, even when it is sent many times at once", async () => {
  const idempotencyKey = randomUUID();
  const payloads = await times(5, () => send("createCart", { idempotencyKey }));
  expect(new Set(payloads.map(({ cart }) => cart.id)).size).toBe(1);
  expect(await send("createCart", { idempotencyKey, currency: "JPY" })).toMatchObject(conflict);
  expect(JSON.stringify(await shop.sql("carts", "select * from carts"))).not.toContain(
    idempotencyKey,
  );
});

it.each(["1", "my-first-cart-on-this-phone-0000000001", "00000000-0000-4000-8000-000000000001"])(
  "makes no cart for the guessable key %s",
  async (idempotencyKey) => {
    expect(await send("createCart", { idempotencyKey })).toMatchObject({
      cart: null,
      userErrors: [{ code: "INVALID", field: ["idempotencyKey"] }],
    });
  },
);

it("neither shows a customer's cart for its key, nor makes a merged cart again", async () => {
  const token = await shop.tokenFor("customer", "customer_replaying");
  const [own, guest] = [{ idempotencyKey: randomUUID() }, { idempotencyKey: randomUUID() }];
  await send("createCart", own, token);
  expect(await send("createCart", own)).toMatchObject(conflict);
  await send("mergeCart", { guestCartId: (await send("createCart", guest)).cart.id }, token);
  expect(await send("createCart", guest)).toMatchObject(conflict);
  expect(await send("createCart", guest, token)).toMatchObject(conflict);
});

it("does not let a late repeat of a quantity undo what came after it", async () => {
  const item = await store.variant();
  const cartId = await store.cart([[item, 2]]);
  const removal = { cartId, variantId: item.id, quantity: 0, idempotencyKey: "remove" };
  const three = { ...removal, quantity: 3, idempotencyKey: "three" };
  expect((await send("setCartVariantQuantity", removal)).cart.itemCount).toBe(0);
  expect((await send("setCartVariantQuantity", three)).userErrors).toMatchObject([
    { code: "NOT_FOUND", field: ["variantId"] },
  ]);
  await store.addToCart(cartId, item);
  expect((await send("setCartVariantQuantity", three)).cart.itemCount).toBe(3);
  expect((await send("setCartVariantQuantity", removal)).cart.itemCount).toBe(3);
  expect(await send("setCartVariantQuantity", { ...three, quantity: 4 })).toMatchObject(conflict);
});

it("applies and removes a code once for each key, and replays without pricing", async () => {
  const [cartId, code] = [await store.cart([]), await store.discount({ percentOff: "10" })];
  const application = { cartId, code, idempotencyKey: "apply" };
  const removal = { cartId, idempotencyKey: "remove" };
  await send("applyDiscountCode", application);
  await send("removeDiscountCode", removal);
  expect((await send("applyDiscountCode", application)).cart.discountCode).toBeNull();
  await send("applyDiscountCode", { cartId, code });
  await shop.stop("pricing");
  expect((await send("removeDiscountCode", removal)).cart.discountCode).toBe(code);
  expect((await send("applyDiscountCode", application)).userErrors).toEqual([]);
});
