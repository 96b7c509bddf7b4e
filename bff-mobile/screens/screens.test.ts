import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { commerce, london } from "#test/commerce";
import { graphqlClient } from "#test/graphql";
import { mobileApp } from "#test/mobile";
import { type Shop, startShop } from "#test/shop";

let shop: Shop;
let store: ReturnType<typeof commerce>;
let app: ReturnType<typeof mobileApp>;
let item: { id: string };
let buyer: { token: string };
const orders: { id: string }[] = [];

const picture = (width: number) => ({
  url: `https://images.example/${width}.jpg`,
  alt: "A lamp",
  width,
  height: width,
});

beforeAll(async () => {
  shop = await startShop({
    components: ["bff-mobile", "carts", "pricing", "orders"],
    apart: [
      "customers",
      "loyalty",
      "notifications",
      "inventory",
      "shipping",
      "payments",
      "catalog",
    ],
  });
  store = commerce(shop);
  app = mobileApp(shop.urlOf("bff-mobile"));
  await store.openForBusiness();
  const prices = [
    { amount: "19.90", currency: "USD" },
    { amount: "999999999.990", currency: "KWD" },
  ];
  const variants = [{ prices, options: [{ name: "Size", value: "S" }] }];
  const input = { title: "Lamp", images: [1600, 200, 500].map(picture), variants };
  [item] = (
    await store.asStaff("createProduct", "ProductInput", input, "product { variants { id } }")
  ).product.variants;
  buyer = await store.customer();
  while (orders.length < 6) {
    orders.unshift(await store.buy([[item, 1]], { token: buyer.token }));
  }
});
afterAll(() => shop.dispose());

async function stopForTest(...names: string[]) {
  for (const name of names) {
    await shop.stop(name);
    onTestFinished(() => shop.start(name));
  }
}

// This shop runs without reviews and recommendations.
const home = () => app("Home", {}, buyer.token);

it("shows five recent orders, points and unread notifications at home", async () => {
  await expect.poll(home).toMatchObject({
    name: "Test Buyer",
    unreadNotificationCount: 6,
    points: "114",
    degraded: ["RECOMMENDATIONS"],
  });
  const screen = await home();
  expect(screen.orders.map(({ id }) => id)).toEqual(orders.slice(0, 5).map(({ id }) => id));
  const ids = screen.notifications.map(({ id }) => id);
  expect(await app("MarkNotificationsRead", { ids }, buyer.token)).toEqual({
    unreadCount: 1,
    userErrors: [],
  });
  expect((await home()).notifications).toHaveLength(1);
  expect(await app("Home")).toMatchObject({ name: null, orders: [], notifications: [] });
});

it("searches, sorts and pages the feed", async () => {
  const collection = { title: "Lights", productIds: [] };
  for (let price = 1; price <= 13; price += 1) {
    collection.productIds.push((await store.variant({ price: String(price) })).productId);
  }
  await store.asStaff("createCollection", "CollectionInput", collection);
  const choice = { filter: { collection: "lights" }, sort: "PRICE_DESC" };
  const first = await app("Feed", choice);
  expect([first.currency, first.nodes.length, first.nodes[0].price]).toEqual(["USD", 12, "13.00"]);
  expect(await app("Feed", { ...choice, after: first.pageInfo.endCursor })).toMatchObject({
    nodes: [{ price: "1.00" }],
    pageInfo: { hasNextPage: false },
  });
  expect((await app("Feed", { filter: { search: "lamp" }, width: 150 })).nodes).toMatchObject([
    { title: "Lamp", image: picture(200).url },
  ]);
});

it("takes a null page size for the screen's own default", async () => {
  const { feed } = (
    await graphqlClient(shop.urlOf("bff-mobile")).graphql("{ feed(first: null) { nodes { id } } }")
  ).data;
  expect(feed.nodes).toHaveLength(12);
});

it("counts what a feed can be narrowed by, and narrows it", async () => {
  const filter = { options: [{ name: "Size", value: "S" }] };
  const screen = await app("Filters", { filter });
  expect(screen).toMatchObject({
    totalCount: 1,
    currency: "USD",
    options: [{ name: "Size", values: [{ value: "S", count: 1, selected: true }] }],
    prices: [{ count: 1 }],
  });
  const [{ min: minPrice, max: maxPrice }] = screen.prices;
  const { nodes } = await app("Feed", {
    filter: { ...filter, minPrice, maxPrice },
    sort: "RATING",
  });
  expect(nodes).toMatchObject([{ title: "Lamp" }]);
});

it("shows a product with one image, and amounts with their every digit", async () => {
  expect(await app("Product", { handle: "lamp", currency: "KWD" })).toMatchObject({
    image: picture(500).url,
    currency: "KWD",
    optionNames: ["Size"],
    recommendations: null,
    degraded: ["RECOMMENDATIONS", "REVIEWS"],
    variants: [{ optionValues: ["S"], price: "999999999.990", inStock: true }],
  });
  expect(await app("Product", { handle: "nothing" })).toBeNull();
});

it("shows an order and the history to their customer alone", async () => {
  const { id } = orders[0];
  expect(await app("Order", { id }, buyer.token)).toMatchObject({
    total: "24.90",
    lines: [{ title: "Lamp", total: "19.90", image: picture(500).url }],
    payment: { status: "CAPTURED" },
    degraded: [],
  });
  expect((await app("Orders", {}, buyer.token)).nodes).toHaveLength(6);
  expect(await app("Order", { id }, (await store.customer(null)).token)).toBeNull();
  await expect(app("Orders")).rejects.toMatchObject({ code: "UNAUTHENTICATED" });
});

it("names a screen's own argument when it is at fault", async () => {
  const cartId = await store.cart([[item, 1]]);
  expect((await app("Checkout", { cartId })).problems).toMatchObject([
    { field: ["shippingAddress"] },
  ]);
  await expect(
    app("Checkout", { cartId, shippingAddress: { ...london, postalCode: "?" } }),
  ).rejects.toMatchObject({
    code: "BAD_USER_INPUT",
    userErrors: [{ field: ["shippingAddress", "postalCode"] }],
  });
  await expect(app("Feed", { filter: { currency: "money" } })).rejects.toMatchObject({
    userErrors: [{ field: ["filter", "currency"] }],
  });
});

describe("in an outage", () => {
  it("leaves out ratings and reviews", async () => {
    const { id: productId } = await app("Product", { handle: "lamp" });
    expect(await app("Reviews", { productId })).toEqual({
      nodes: null,
      pageInfo: null,
      degraded: ["REVIEWS"],
    });
    expect((await app("Feed")).degraded).toEqual(["REVIEWS"]);
  });

  it("leaves out points and notifications", async () => {
    await stopForTest("loyalty", "notifications");
    const screen = await home();
    expect(screen).toMatchObject({
      points: null,
      notifications: null,
      degraded: ["NOTIFICATIONS", "POINTS", "RECOMMENDATIONS"],
    });
    expect(screen.orders).toHaveLength(5);
  });

  it("leaves out stock, payment and shipments", async () => {
    await stopForTest("inventory", "payments", "shipping");
    const product = await app("Product", { handle: "lamp" });
    expect(product.variants).toMatchObject([{ price: "19.90", inStock: null }]);
    expect(product.degraded).toContain("STOCK");
    expect(await app("Order", { id: orders[0].id }, buyer.token)).toMatchObject({
      status: "CONFIRMED",
      payment: null,
      degraded: ["PAYMENT", "SHIPMENTS"],
    });
  });

  it("changes a cart and shows an order without the catalog, but fails the feed", async () => {
    const cartId = await store.cart([[item, 1]]);
    await stopForTest("catalog");
    const { cart } = await app("SetCartVariantQuantity", {
      cartId,
      variantId: item.id,
      quantity: 2,
    });
    expect(cart).toMatchObject({ lines: [{ quantity: 2, title: null }], total: null });
    expect(cart.degraded).toEqual(expect.arrayContaining(["CATALOG", "CART_TOTALS"]));
    const { lines } = await app("Order", { id: orders[0].id }, buyer.token);
    expect(lines).toMatchObject([{ image: picture(1600).url }]);
    await expect(app("Feed")).rejects.toMatchObject({ code: "UNAVAILABLE" });
  });

  it("checks out with customers down", async () => {
    const cartId = await store.cart([[item, 1]], { token: buyer.token });
    await stopForTest("customers");
    expect(await app("Checkout", { cartId }, buyer.token)).toMatchObject({
      shippingAddress: { city: "London" },
      total: "24.90",
      savedAddresses: null,
      degraded: ["ACCOUNT"],
    });
    const payment = { provider: "test", token: "ok" };
    const { order } = await app("PlaceOrder", { cartId, payment }, buyer.token);
    expect(await store.until(order.id, ({ status }) => status === "CONFIRMED")).toBeDefined();
    const screen = await home();
    expect(screen.orders[0].id).toBe(order.id);
    expect(screen.degraded).toEqual(["ACCOUNT", "NOTIFICATIONS", "POINTS", "RECOMMENDATIONS"]);
  });
});
