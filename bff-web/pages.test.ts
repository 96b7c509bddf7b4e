import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { buildSchema } from "graphql";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { type Commerce, commerce, leeds, london, password } from "#test/commerce";
import { type Shop, startShop } from "#test/shop";
import { browser } from "#test/web";

const apart = ["catalog", "customers", "inventory", "shipping", "loyalty", "notifications"];
let shop: Shop;
let store: Commerce;

beforeAll(async () => {
  const components = ["carts", "pricing", "orders", "payments", "bff-web"];
  shop = await startShop({ components, apart });
  store = commerce(shop);
  const prices = [{ amount: "5.00", currency: "USD" }];
  const method = { name: "Post", prices, minDays: 2, maxDays: 4 };
  await store.asStaff("createShippingMethod", "ShippingMethodInput", method);
});
afterAll(() => shop?.dispose());

const visit = (headers = {}) => browser(shop.urlOf("bff-web"), { headers });
const usd = (amount: string) => [{ amount, currency: "USD" }];

async function withCart({ signedIn = false, stock = undefined } = {}) {
  const tab = visit();
  const item = await store.variant({ stock });
  const customer = signedIn ? await store.customer() : undefined;
  await (customer && tab.signIn(customer));
  const { cart } = await tab.ask("addToCart", { variantId: item.id, quantity: 2 });
  return { tab, item, cart, customer };
}

async function withOrder({ signedIn = false } = {}) {
  const { tab, ...rest } = await withCart({ signedIn });
  const { id } = (await tab.checkout()).order;
  await store.until(id, ({ payment }) => payment?.status === "CAPTURED");
  return { tab, id, ...rest };
}

async function stop(...names: string[]) {
  await Promise.all(names.map(shop.stop));
  onTestFinished(async () => void (await Promise.all(names.map((name) => shop.start(name)))));
}

async function product(input: object) {
  const whole = { title: `Lamp ${randomUUID()}`, variants: [{ prices: usd("10") }], ...input };
  const selection = "product { id handle title }";
  return (await store.asStaff("createProduct", "ProductInput", whole, selection)).product;
}

describe("browsing", () => {
  it("shows a product on the front page and on its own, priced for the locale", async () => {
    const size = (value) => [{ name: "Size", value }];
    const { handle } = await product({
      variants: [
        { options: size("L"), prices: usd("2000") },
        { options: size("S"), prices: usd("1234.5"), compareAtPrices: usd("1500") },
      ],
    });
    const tab = visit({ "accept-language": "de-DE,en;q=0.5" });
    expect((await tab.ask("homePage")).newArrivals[0]).toMatchObject({
      handle,
      price: { amount: "1234.50", currency: "USD", formatted: "1.234,50\u00a0$" },
      compareAtPrice: { amount: "1500.00" },
      priceVaries: true,
      inStock: true,
    });
    expect(await tab.ask("productPage", { handle })).toMatchObject({
      product: { options: [{ name: "Size", values: ["L", "S"] }] },
    });
    expect(await tab.ask("productPage", { handle: "no-such-thing" })).toBeNull();
    expect(tab.setCookies).toEqual([]);
  });

  it("pages through a sorted collection, and searches", async () => {
    const dear = await product({ variants: [{ prices: usd("30") }] });
    const cheap = await product({});
    const input = { title: "Lights", productIds: [dear.id, cheap.id] };
    await store.asStaff("createCollection", "CollectionInput", input);
    const list = (variables) => visit().ask("listingPage", variables);
    const page = { filter: { collection: "lights" }, sort: "PRICE_ASC", first: 1 };
    const first = await list(page);
    expect(first).toMatchObject({ collection: { title: "Lights" }, nodes: [cheap] });
    expect(await list({ ...page, after: first.pageInfo.endCursor })).toMatchObject({
      nodes: [dear],
      pageInfo: { hasNextPage: false },
    });
    expect((await list({ filter: { search: dear.title } })).nodes).toMatchObject([dear]);
    expect(await list({ filter: { collection: "no-such-thing" } })).toBeNull();
  });

  it("narrows a listing by its facets", async () => {
    const tags = ["lighting"];
    const wanted = await product({ tags, vendor: "North" });
    await product({ tags, vendor: "South" });
    const page = await visit().ask("listingPage", { filter: { tags, vendors: ["North"] } });
    expect(page).toMatchObject({ nodes: [wanted], totalCount: 1 });
    expect(page.facets).toMatchObject({
      vendors: [
        { value: "North", count: 1, selected: true },
        { value: "South", count: 1, selected: false },
      ],
      prices: [{ min: { formatted: "$10.00" }, count: 1 }],
    });
  });

  it("shows staff neither unpublished products nor other people's orders", async () => {
    const { handle } = await product({ published: false });
    await withOrder();
    const email = `${randomUUID()}@example.com`;
    await store.asStaff("createStaffAccount", "StaffAccountInput", { email, password, name: "S" });
    const tab = visit();
    expect((await tab.signIn({ email })).viewer.profile.isStaff).toBe(true);
    expect(await tab.ask("productPage", { handle })).toBeNull();
    expect((await tab.ask("accountPage")).orders.nodes).toEqual([]);
  });

  it("lists countries in the reader's language, with what their addresses need", async () => {
    const countries = await visit({ "x-locale": "fr" }).ask("countries");
    expect(countries.filter(({ code }) => ["US", "QA", "DE"].includes(code))).toMatchObject([
      { name: "Allemagne", needsPostalCode: true, needsRegion: false },
      { name: "États-Unis", needsRegion: true },
      { name: "Qatar", needsPostalCode: false },
    ]);
  });
});

describe("the cart", () => {
  it("is made by the first add, and then changed without an id", async () => {
    expect(await visit().ask("cartPage")).toMatchObject({ cart: null, degraded: [] });
    const { tab, item, cart } = await withCart();
    const [{ id: lineId }] = cart.lines;
    await tab.ask("setCartLineQuantity", { lineId, quantity: 3 });
    await tab.ask("applyDiscountCode", { code: await store.discount({ percentOff: "10" }) });
    expect((await tab.ask("cartPage")).cart).toMatchObject({
      lines: [{ item: { title: item.title, variantId: item.id }, total: { formatted: "$30.00" } }],
      totals: { total: { formatted: "$27.00" } },
    });
    expect((await tab.ask("viewer")).cartItemCount).toBe(3);
    expect((await tab.ask("removeDiscountCode")).cart.discountCode).toBeNull();
    expect((await tab.ask("removeCartLine", { lineId })).cart.lines).toEqual([]);
    expect(await tab.ask("checkoutPage")).toBeNull();
    expect(tab.setCookies).toHaveLength(1);
  });

  it("is replaced once it has expired", async () => {
    const { tab, item } = await withCart();
    await shop.sql("carts", "update carts set expires_at = now() - interval '1 second'");
    expect((await tab.ask("cartPage")).cart).toBeNull();
    expect((await tab.checkout()).userErrors).toMatchObject([{ code: "NOT_FOUND", field: null }]);
    await tab.ask("addToCart", { variantId: item.id });
    expect((await tab.ask("cartPage")).cart.itemCount).toBe(1);
  });

  it("is merged at sign-in, and follows the customer to a browser that had none", async () => {
    const customer = await store.customer();
    const phone = visit();
    await phone.signIn(customer);
    const saved = await store.cart([[await store.variant(), 1]], { token: customer.token });
    const { tab } = await withCart();
    expect((await tab.signIn(customer)).viewer.cartItemCount).toBe(3);
    expect(await store.cartLines(saved, customer.token)).toHaveLength(2);
    expect((await phone.ask("cartPage")).cart.itemCount).toBe(3);
  });

  it("names this schema's arguments in its errors", async () => {
    const { tab, item } = await withCart();
    const fieldsOf = ({ userErrors }) => userErrors.map(({ field }) => field);
    const add = (variables) => tab.ask("addToCart", variables).then(fieldsOf);
    expect(await add({ variantId: item.id, quantity: 0 })).toEqual([["quantity"]]);
    expect(await add({ variantId: "nothing" })).toEqual([["variantId"]]);
    expect(fieldsOf(await tab.ask("applyDiscountCode", { code: "NOPE" }))).toEqual([["code"]]);
    const unknown = await visit().ask("addToCart", { variantId: item.id, currency: "ZZZ" });
    expect(fieldsOf(unknown)).toEqual([["currency"]]);
    const shippingAddress = { ...london, postalCode: "?" };
    const postalCode = ["input", "shippingAddress", "postalCode"];
    expect(fieldsOf(await tab.checkout("ok", { shippingAddress }))).toEqual([postalCode]);
    expect(await tab.ask("checkoutPage", { input: { shippingAddress } })).toMatchObject({
      problems: [{ code: "INVALID", field: postalCode }],
      totals: { subtotal: { amount: "20.00" } },
    });
    expect((await tab.ask("checkoutPage")).problems).toMatchObject([
      { field: ["input", "shippingAddress"] },
    ]);
    const { tab: late } = await withCart({ stock: 1 });
    expect((await late.checkout()).userErrors).toMatchObject([
      { code: "OUT_OF_STOCK", field: null },
    ]);
  });
});

describe("orders", () => {
  it("lets a guest pass a challenge after a decline, and cancel", async () => {
    const { tab } = await withCart();
    expect((await tab.checkout("decline")).userErrors[0].code).toBe("PAYMENT_DECLINED");
    const { id } = (await tab.checkout("challenge")).order;
    expect((await tab.ask("orderPage", { id })).order.payment.action.kind).toBe("CHALLENGE");
    expect(await visit().ask("orderPage", { id })).toBeNull();
    expect(await tab.ask("completeTestChallenge", { orderId: id })).toEqual({ userErrors: [] });
    await store.until(id, ({ payment }) => payment.status === "CAPTURED");
    await tab.signIn(await store.customer());
    expect((await tab.ask("viewer")).guestOrderIds).toEqual([id]);
    expect((await tab.ask("cancelOrder", { id })).order.status).toBe("CANCELLED");
  });

  it("gives a repeated checkout the same order", async () => {
    const { tab } = await withCart();
    const idempotencyKey = randomUUID();
    const { id } = (await tab.checkout("ok", { idempotencyKey })).order;
    await expect.poll(async () => (await tab.ask("viewer")).cartItemCount).toBe(0);
    expect((await tab.checkout("ok", { idempotencyKey })).order.id).toBe(id);
    expect((await tab.ask("viewer")).guestOrderIds).toEqual([id]);
  });

  it("shows an address hold, and ends it", async () => {
    const { tab, id } = await withOrder({ signedIn: true });
    const hold = `update orders set state = state || '{"addressHold": {}}' where id = $1`;
    await shop.sql("orders", hold, [id]);
    expect((await tab.ask("accountPage")).orders.nodes[0].addressHeld).toBe(true);
    const { order } = await tab.ask("confirmShippingAddress", { orderId: id, address: leeds });
    expect(order).toMatchObject({ addressHold: null, shippingAddress: leeds });
  });
});

describe("the account", () => {
  it("has orders with tracking, spending, points and notifications", async () => {
    expect(await visit().ask("accountPage")).toBeNull();
    const { tab, id } = await withOrder({ signedIn: true });
    await store.ship(id, { carrier: "UPS", trackingNumber: "1Z9" });
    const shipment = { trackingNumber: "1Z9", formattedEstimate: expect.stringContaining("–") };
    await expect
      .poll(() => tab.ask("accountPage"))
      .toMatchObject({
        orders: { nodes: [{ id, total: { formatted: "$25.00" }, shipments: [shipment] }] },
        spending: [{ total: { amount: "25.00" }, orderCount: 1 }],
        loyalty: { points: "20", formattedPoints: "20" },
        notifications: { nodes: [{ orderId: id }, { orderId: id }] },
        unreadNotificationCount: 2,
        degraded: [],
      });
    expect((await tab.ask("markNotificationsRead")).unreadCount).toBe(0);
  });

  it("pages each list by its own arguments, under any alias", async () => {
    const { tab, id: older, item } = await withOrder({ signedIn: true });
    await tab.ask("addToCart", { variantId: item.id });
    const newer = (await tab.checkout()).order.id;
    const query = `query ($after: String) {
      accountPage { ...Next all: orders(first: null) { nodes { id } } }
    }
    fragment Next on AccountPage {
      orders(first: 1, after: $after) { nodes { id } pageInfo { endCursor } }
    }`;
    const read = async (after?: string) =>
      (await tab.post({ query, variables: { after } })).data.accountPage;
    const { orders, all } = await read();
    expect([orders.nodes, all.nodes]).toEqual([[{ id: newer }], [{ id: newer }, { id: older }]]);
    expect((await read(orders.pageInfo.endCursor)).orders.nodes).toEqual([{ id: older }]);
  });

  it("keeps an address book", async () => {
    const { tab, customer } = await withCart({ signedIn: true });
    const { id } = (await tab.ask("saveAddress", { input: leeds })).savedAddress;
    await tab.ask("setDefaultAddress", { id });
    expect(
      (await tab.ask("deleteAddress", { id: customer.addressId })).savedAddresses,
    ).toMatchObject([
      { id, isDefault: true, address: { city: "Leeds", countryName: "United Kingdom" } },
    ]);
  });

  it("exports every part of the customer's data, and erases it", async () => {
    const { tab, id, customer } = await withOrder({ signedIn: true });
    const otherBrowser = visit();
    await otherBrowser.signIn(customer);
    const data = JSON.parse((await tab.ask("exportMyData")).json);
    const gateway = buildSchema(readFileSync("gateway/schema.graphql", "utf8"));
    const parts = Object.keys(gateway.getType("PersonalData").getFields());
    expect(Object.keys(data).sort()).toEqual([...parts, "missing"].sort());
    expect(data).toMatchObject({ account: { email: customer.email }, orders: [{ id }] });
    const refused = await tab.ask("eraseMyAccount", { password: "not the password" });
    expect(refused).toMatchObject({ userErrors: [{ field: ["password"] }] });
    expect(refused.viewer.profile.email).toBe(customer.email);
    expect((await tab.ask("eraseMyAccount", { password })).viewer.profile).toBeNull();
    expect((await otherBrowser.ask("viewer")).profile).toBeNull();
    expect([tab.cookie, otherBrowser.cookie]).toEqual(["", ""]);
  });
});

describe("with a domain down", () => {
  it("names each missing section, and answers without an error", async () => {
    const { tab, id, item } = await withOrder({ signedIn: true });
    await stop("inventory", "shipping", "loyalty", "notifications");
    expect(await tab.ask("listingPage", { filter: { search: item.title } })).toMatchObject({
      nodes: [{ title: item.title, inStock: null }],
      degraded: expect.arrayContaining(["STOCK"]),
    });
    expect(await tab.ask("accountPage")).toMatchObject({
      orders: { nodes: [{ id, shipments: null }] },
      loyalty: null,
      notifications: null,
      degraded: ["NOTIFICATIONS", "POINTS", "SHIPMENTS"],
    });
    expect(await tab.ask("orderPage", { id })).toMatchObject({
      order: { payment: { status: "CAPTURED" }, shipments: null },
      degraded: ["POINTS", "SHIPMENTS"],
    });
    expect((await tab.ask("exportMyData")).missing).toContain("shipments");
  });

  it("shows a product and a cart without reviews and recommendations", async () => {
    const { tab } = await withCart({ signedIn: true });
    const { cart, ...cartPage } = await tab.ask("cartPage");
    expect(cartPage).toEqual({ recommendations: null, degraded: ["RECOMMENDATIONS"] });
    const degraded = ["RECOMMENDATIONS", "REVIEWS"];
    expect(await tab.ask("homePage")).toMatchObject({ bestSellers: null, degraded });
    expect(await tab.ask("productPage", { handle: cart.lines[0].item.handle })).toMatchObject({
      rating: null,
      reviews: null,
      recommendations: null,
      degraded,
    });
  });

  it("keeps the cart without the catalog, but fails a listing", async () => {
    const { tab } = await withCart();
    await stop("catalog");
    expect(await tab.ask("cartPage")).toMatchObject({
      cart: { lines: [{ quantity: 2, item: null }], totals: null },
      degraded: ["CART_TOTALS", "CATALOG", "RECOMMENDATIONS"],
    });
    expect((await tab.send("listingPage")).errors[0].extensions.code).toBe("UNAVAILABLE");
  });

  it("checks out to the saved address without customers", async () => {
    const { tab, customer } = await withCart({ signedIn: true });
    await expect
      .poll(() => tab.ask("checkoutPage"))
      .toMatchObject({ shippingAddress: london, savedAddresses: [{ address: london }] });
    await stop("customers");
    expect(await tab.ask("viewer")).toMatchObject({
      profile: { email: customer.email },
      cartItemCount: 2,
      degraded: ["ACCOUNT", "NOTIFICATIONS"],
    });
    expect(await tab.ask("checkoutPage")).toMatchObject({
      shippingAddress: london,
      savedAddresses: null,
      shippingOptions: [{ name: "Post", price: { formatted: "$5.00" } }],
      paymentProviders: expect.arrayContaining([{ name: "test", publishableKey: null }]),
      problems: [],
      degraded: ["ACCOUNT"],
    });
    const { order } = await tab.checkout("ok", { email: null, shippingAddress: null });
    expect((await tab.ask("accountPage")).orders.nodes).toMatchObject([{ id: order.id }]);
  });
});
