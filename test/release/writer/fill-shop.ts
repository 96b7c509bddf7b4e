import { expect } from "vitest";
import { leeds, password } from "#test/commerce";
import { userErrors } from "#test/graphql";

const usd = (amount: string) => ({ amount, currency: "USD" });

/** The settled part of the data set: something in every domain, and nothing that time will change. */
export async function fillShop(shop) {
  await setUpCheckout(shop);
  const { mug, tea } = await stockShelves(shop);
  const buyer = await shop.customer();
  await shop.saveAddress(buyer.token, leeds);
  const orderIds = await placeOrders(shop, { mug, tea, token: buyer.token });
  const review = { productId: mug.productId, rating: 4, title: "Holds tea", body: "And 茶, too." };
  const written = await shop.send("writeReview", "ReviewInput", review, "", buyer.token);
  expect(written.userErrors).toEqual([]);
  await shop.cart([[tea, 1]], { token: buyer.token });
  const apiKey = await giveAccess(shop);
  return { customer: { email: buyer.email, password }, apiKey, orderIds, mug };
}

async function setUpCheckout({ asStaff }) {
  const zone = { name: "Britain", countries: [{ country: "GB" }] };
  const made = await asStaff(
    "createShippingZone",
    "ShippingZoneInput",
    zone,
    "shippingZone { id }",
  );
  await asStaff("createShippingMethod", "ShippingMethodInput", {
    name: "Post",
    zoneId: made.shippingZone.id,
    prices: [usd("5.00")],
    freeAbove: [usd("100.00")],
    minDays: 2,
    maxDays: 4,
  });
  await asStaff("setTaxRate", "TaxRateInput", { country: "GB", percent: "20", name: "VAT" });
}

async function stockShelves(shop) {
  const mug = await stockProduct(shop, {
    title: "Enamel mug 🍵",
    descriptionHtml: "<p>A tab\t, a backslash \\ and <b>bold</b>.</p>",
    vendor: "Example Works",
    tags: ["kitchen"],
    images: [{ url: "https://example.com/mug.png", alt: "A mug" }],
    variants: ["Red", "Blue"].map((value) => ({
      sku: `MUG-${value}`,
      options: [{ name: "Colour", value }],
      prices: [usd("12.99"), { amount: "1900", currency: "JPY" }],
      compareAtPrices: [usd("15.00")],
      weightGrams: 300,
    })),
  });
  const tea = await stockProduct(shop, { title: "Tea", variants: [{ prices: [usd("3.33")] }] });
  const collection = { title: "Kitchen", productIds: [mug.productId, tea.productId] };
  await shop.asStaff("createCollection", "CollectionInput", collection);
  return { mug, tea };
}

async function stockProduct({ asStaff, mutate, staffToken }, input: object) {
  const selection = "product { id variants { id } }";
  const { product } = await asStaff("createProduct", "ProductInput", input, selection);
  const { id } = product.variants[0];
  const count = `mutation { setStock(variantId: "${id}", onHand: 50) { ${userErrors} } }`;
  await mutate(count, {}, staffToken);
  return { id, productId: product.id };
}

/** One in each status that an order can rest in. */
async function placeOrders(shop, { mug, tea, token }): Promise<string[]> {
  const lines = [
    [mug, 1],
    [tea, 3],
  ];
  const code = await shop.discount({ percentOff: "10", usageLimit: 5 });
  const confirmed = await shop.buy(lines, { token, code });
  const partlyShipped = await shop.buy(lines, { token });
  const shipped = await shop.buy(lines);
  const delivered = await shop.buy(lines, { token });
  const cancelled = await shop.buy(lines, { token });
  const oneTea = (order) => ({ lines: [{ lineId: order.lines[1].id, quantity: 1 }] });

  await shop.ship(partlyShipped.id, oneTea(partlyShipped));
  await shop.ship(shipped.id, { carrier: "Example Post", trackingNumber: "EX123" });
  await shop.ship(delivered.id);
  await deliver(shop, delivered.id);
  await shop.refund(delivered.id, { ...oneTea(delivered), restock: true });
  await shop.until(delivered.id, ({ refunds }) => refunds[0]?.completedAt);
  await shop.cancel(cancelled.id, token);
  await shop.checkout(await shop.cart(lines), { pay: "decline" });

  const list = "{ orders { nodes { id status } } }";
  const orders = async () => (await shop.field(list, {}, shop.staffToken)).nodes;
  await expect
    .poll(async () => (await orders()).map(({ status }) => status).sort())
    .toEqual(["CANCELLED", "CONFIRMED", "DELIVERED", "FAILED", "PARTIALLY_SHIPPED", "SHIPPED"]);
  expect(await shop.order(confirmed.id, "discountCode")).toEqual({ discountCode: code });
  return (await orders()).map(({ id }) => id);
}

async function deliver(shop, orderId: string) {
  await shop.until(orderId, ({ status }) => status === "SHIPPED");
  const [{ id }] = (await shop.order(orderId, "shipments { id }")).shipments;
  const query = `mutation { markShipmentDelivered(id: "${id}") { ${userErrors} } }`;
  await shop.mutate(query, {}, shop.staffToken);
}

/** Gives the API key. Nobody is ever erased here, so the endpoint is never called. */
async function giveAccess({ asStaff }): Promise<string> {
  const staff = { email: "clerk@example.com", name: "Test Clerk", password, roles: ["SUPPORT"] };
  await asStaff("createStaffAccount", "StaffAccountInput", staff);
  const endpoint = { url: "http://127.0.0.1/never-called", topics: ["customer.erased"] };
  await asStaff("createWebhookEndpoint", "WebhookEndpointInput", endpoint);
  const key = { name: "A test key", roles: ["VIEWER"] };
  return (await asStaff("createApiKey", "ApiKeyInput", key, "secret")).secret;
}
