import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, it } from "vitest";
import { commerce, leeds, london, password } from "#test/commerce";
import { mobileApp, restartMobile, sellingDomains } from "#test/mobile";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;
let store: ReturnType<typeof commerce>;
let app: ReturnType<typeof mobileApp>;

const payment = { provider: "test", token: "ok" };
const guest = { email: "guest@example.com", shippingAddress: london, payment };

beforeAll(async () => {
  shop = await startShop({ components: sellingDomains, apart: ["bff-mobile"] });
  store = commerce(shop);
  app = mobileApp(shop.urlOf("bff-mobile"));
  await store.openForBusiness();
});
afterAll(() => shop.dispose());

/** Gives each entry its key once. Entries take the cart's id from the first one's answer. */
function queueOf(entries: [string, object?][]) {
  const keyed = entries.map(([name, given]) => [name, { ...given, idempotencyKey: randomUUID() }]);
  return async (length = keyed.length) => {
    const payloads = [];
    for (const [name, given] of keyed.slice(0, length)) {
      payloads.push(await app(name, { ...given, cartId: payloads[0]?.cart.id }));
    }
    expect(payloads.flatMap(({ userErrors }) => userErrors)).toEqual([]);
    return { cartId: payloads[0].cart.id, last: payloads.at(-1) };
  };
}

it("buys once, and the right things, however often a queue is cut off and replayed", async () => {
  const [mug, cap] = [await store.variant({ stock: 10 }), await store.variant({ stock: 10 })];
  const code = await store.discount({ percentOff: "10", usageLimit: 1 });
  const entries = [
    ["CreateCart"],
    ["AddToCart", { variantId: mug.id }],
    ["SetCartVariantQuantity", { variantId: mug.id, quantity: 3 }],
    ["AddToCart", { variantId: mug.id }],
    ["AddToCart", { variantId: cap.id, quantity: 5 }],
    ["RemoveFromCart", { variantId: cap.id }],
    ["AddToCart", { variantId: cap.id }],
    ["RemoveDiscountCode"],
    ["ApplyDiscountCode", { code }],
    ["PlaceOrder", { ...guest, expectedTotal: { amount: "50.00", currency: "USD" } }],
  ];
  const replay = queueOf(entries);
  for (let length = 1; length < entries.length; length += 1) {
    await replay(length);
  }
  const first = await replay();
  await store.until(first.last.order.id, ({ payment }) => payment?.status === "CAPTURED");
  await expect.poll(() => store.cartLines(first.cartId)).toEqual([]);

  await restartMobile(shop);
  for (const again of await Promise.all([replay(), replay()])) {
    expect([again.cartId, again.last.order.id]).toEqual([first.cartId, first.last.order.id]);
  }
  expect(await app("Cart", { id: first.cartId })).toMatchObject({ lines: [], discountCode: null });
  expect([(await store.stockOf(mug)).available, (await store.stockOf(cap)).available]).toEqual([
    6, 9,
  ]);
});

it("signs in when a registration is replayed, but not with another password", async () => {
  const guestCartId = await store.cart([[await store.variant(), 1]]);
  const given = {
    idempotencyKey: randomUUID(),
    email: `${randomUUID()}@example.com`,
    password,
    name: "Ana",
    guestCartId,
  };
  await app("Register", given);
  const { accessToken, cartId } = await app("Register", given);
  expect(await app("Cart", {}, accessToken)).toMatchObject({ id: cartId, itemCount: 1 });
  expect((await app("MergeCart", { guestCartId }, accessToken)).cart).toEqual({
    id: cartId,
    itemCount: 1,
  });
  expect(await app("Register", { ...given, password: "another password" })).toMatchObject({
    accessToken: null,
    userErrors: [{ code: "TAKEN", field: ["email"] }],
  });
});

it("repeats a refresh and a sign-out", async () => {
  const { email } = await store.customer(null);
  const session = await app("SignIn", { email, password });
  const refresh = { idempotencyKey: randomUUID(), refreshToken: session.refreshToken };
  const { refreshToken } = await app("RefreshSession", refresh);
  expect(refreshToken).toEqual(expect.any(String));
  expect(await app("RefreshSession", refresh)).toMatchObject({ refreshToken });
  await app("SignOut", { refreshToken });
  expect(await app("SignOut", { refreshToken })).toEqual({ userErrors: [] });
  expect((await app("RefreshSession", { refreshToken })).userErrors).toMatchObject([
    { code: "BAD_CREDENTIALS" },
  ]);
});

it("saves an address once", async () => {
  const { token } = await store.customer(null);
  const given = { idempotencyKey: randomUUID(), input: leeds };
  await app("SaveAddress", given, token);
  const { id } = (await app("SaveAddress", given, token)).savedAddress;
  const cartId = await store.cart([], { token });
  expect((await app("Checkout", { cartId }, token)).savedAddresses).toMatchObject([{ id }]);
});

it("repeats a guest's challenge, confirmation and cancellation", async () => {
  const cartId = await store.cart([[await store.variant(), 1]]);
  const challenged = { ...guest, cartId, payment: { provider: "test", token: "challenge" } };
  const { order, orderToken } = await app("PlaceOrder", challenged);
  const screen = () => app("Order", { id: order.id }, orderToken);
  async function twice(name: string) {
    const given = { idempotencyKey: randomUUID(), id: order.id, orderId: order.id };
    const payloads = [await app(name, given, orderToken), await app(name, given, orderToken)];
    expect(payloads.flatMap(({ userErrors }) => userErrors)).toEqual([]);
    return payloads[1];
  }
  await expect.poll(screen).toMatchObject({ payment: { action: "CHALLENGE" } });
  await twice("CompleteTestChallenge");
  await expect.poll(screen).toMatchObject({ status: "CONFIRMED" });
  await twice("ConfirmShippingAddress");
  expect((await twice("CancelOrder")).order.status).toBe("CANCELLED");
});

it("gives UserErrors the paths of its own arguments", async () => {
  const { token } = await store.customer(null);
  const item = await store.variant();
  const cartId = await store.cart([[item, 1]]);
  const address = { ...london, postalCode: "?" };
  const cases = [
    ["CreateCart", { idempotencyKey: "1" }, ["idempotencyKey"]],
    ["SetCartVariantQuantity", { cartId, variantId: item.id, quantity: -1 }, ["quantity"]],
    ["ApplyDiscountCode", { cartId, code: "NONE" }, ["code"]],
    ["Register", { email: "a@example.com", name: "A", password: "short" }, ["password"]],
    ["SaveAddress", { input: address }, ["input", "postalCode"]],
    ["SaveAddress", { input: london, idempotencyKey: "" }, ["idempotencyKey"]],
    [
      "PlaceOrder",
      { ...guest, cartId, shippingAddress: address },
      ["shippingAddress", "postalCode"],
    ],
    ["PlaceOrder", { ...guest, cartId, idempotencyKey: "" }, ["idempotencyKey"]],
    [
      "PlaceOrder",
      { ...guest, cartId, expectedTotal: { amount: "1", currency: "USD" } },
      ["expectedTotal"],
    ],
    ["CancelOrder", { id: "none" }, ["id"]],
    ["ConfirmShippingAddress", { orderId: "none", address }, ["address", "postalCode"]],
  ];
  for (const [name, given, field] of cases) {
    expect((await app(name, given, token)).userErrors, name).toMatchObject([{ field }]);
  }
});

it("refuses an amount that has been through a float", async () => {
  const given = { ...guest, cartId: "any", expectedTotal: { amount: 15.1, currency: "USD" } };
  await expect(app("PlaceOrder", given)).rejects.toThrow("Write a decimal as a string");
});
