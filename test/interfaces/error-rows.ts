import { password } from "#test/commerce";

const prices = '[{ amount: "5.00", currency: "USD" }]';
const address =
  '{ name: "A", line1: "1 Road", city: "Leeds", postalCode: "LS1 1UR", country: "GB" }';
const product = `{ title: "Mug", variants: [{ prices: ${prices} }] }`;
const method = `{ name: "Post", prices: ${prices} }`;
const zone = '{ name: "North", countries: [{ country: "DK" }] }';
const endpoint = '{ url: "$url", topics: ["shipment.created"] }';

// Each is a path to a list. `$page` stands for its paging arguments.
export const lists = [
  "products($page)",
  "collections($page)",
  "customers($page)",
  "apiKeys($page)",
  "stockLevels($page)",
  'stockMovements(variantId: "$variant", $page)',
  "mailMessages($page)",
  "webhookEndpoints($page)",
  "webhookDeliveries($page)",
  "orders($page)",
  "payments($page)",
  "discounts($page)",
  "taxRates($page)",
  "reviews($page)",
  "shippingMethods($page)",
  "shippingZones($page)",
  "shipments($page)",
  'product(id: "$product") > reviews($page)',
  'collection(id: "$collection") > products($page)',
  "me > notifications($page)",
  "me > orders($page)",
  "me > loyalty > entries($page)",
];

// Each is a mutation, the field that `$id` is in, and what that id names.
export const changes = [
  ['addToCart(cartId: $id, variantId: "$variant")', "cartId", "cart"],
  ['addToCart(cartId: "$cart", variantId: $id)', "variantId", "variant"],
  ['setCartLineQuantity(cartId: $id, lineId: "a", quantity: 1)', "cartId", "cart"],
  ['setCartVariantQuantity(cartId: $id, variantId: "a", quantity: 1)', "cartId", "cart"],
  ['removeCartLine(cartId: $id, lineId: "a")', "cartId", "cart"],
  ['applyDiscountCode(cartId: $id, code: "A")', "cartId", "cart"],
  ["removeDiscountCode(cartId: $id)", "cartId", "cart"],
  ["deleteCart(id: $id)", "id", "cart"],
  ["mergeCart(guestCartId: $id)", "guestCartId", "cart"],
  [`updateProduct(id: $id, input: ${product})`, "id", "product"],
  ["setProductPublished(id: $id, published: true)", "id", "product"],
  [`setVariantPrices(variantId: $id, prices: ${prices})`, "variantId", "variant"],
  ["deleteProduct(id: $id)", "id", "product"],
  ['updateCollection(id: $id, input: { title: "Mugs" })', "id", "collection"],
  ["deleteCollection(id: $id)", "id", "collection"],
  [`saveAddress(id: $id, input: ${address})`, "id", "address"],
  ["setDefaultAddress(id: $id)", "id", "address"],
  ["deleteAddress(id: $id)", "id", "address"],
  ['updateCustomer(id: $id, input: { email: "a@example.com", name: "A" })', "id", "customer"],
  ["eraseCustomer(id: $id)", "id", "customer"],
  ["setStaffRoles(id: $id, roles: [VIEWER])", "id", "staff account"],
  ["revokeApiKey(id: $id)", "id", "API key"],
  ["setStock(variantId: $id, onHand: 1)", "variantId", "variant"],
  [
    'adjustStock(input: { variantId: $id, change: 1, idempotencyKey: "a" })',
    "input.variantId",
    "tracked variant",
  ],
  ["untrackStock(variantId: $id)", "variantId", "variant"],
  ["retryMailMessage(id: $id)", "id", "mail message"],
  [`updateWebhookEndpoint(id: $id, input: ${endpoint})`, "id", "webhook endpoint"],
  ["deleteWebhookEndpoint(id: $id)", "id", "webhook endpoint"],
  ["rotateWebhookSecret(id: $id)", "id", "webhook endpoint"],
  ["retryWebhookDelivery(id: $id)", "id", "webhook delivery"],
  [
    'checkout(input: { cartId: $id, idempotencyKey: "a", payment: { provider: "test" } })',
    "input.cartId",
    "cart",
  ],
  ["cancelOrder(id: $id)", "id", "order"],
  ["confirmShippingAddress(orderId: $id)", "orderId", "order"],
  ['shipOrder(input: { orderId: $id, idempotencyKey: "a" })', "input.orderId", "order"],
  ['refundOrder(input: { orderId: $id, idempotencyKey: "a" })', "input.orderId", "order"],
  ["retryOrder(id: $id)", "id", "order"],
  ["completeTestChallenge(orderId: $id)", "orderId", "payment"],
  ["markPaymentReceived(orderId: $id)", "orderId", "payment"],
  ["markRefundSent(refundId: $id)", "refundId", "refund"],
  ['updateDiscount(id: $id, input: { code: "A", percentOff: "5" })', "id", "discount"],
  ["deleteDiscount(id: $id)", "id", "discount"],
  ["writeReview(input: { productId: $id, rating: 5 })", "input.productId", "product"],
  ["deleteReview(id: $id)", "id", "review"],
  ["hideReview(id: $id)", "id", "review"],
  ["publishReview(id: $id)", "id", "review"],
  [`updateShippingMethod(id: $id, input: ${method})`, "id", "shipping method"],
  ["deleteShippingMethod(id: $id)", "id", "shipping method"],
  [`updateShippingZone(id: $id, input: ${zone})`, "id", "shipping zone"],
  ["deleteShippingZone(id: $id)", "id", "shipping zone"],
  ["updateShipment(id: $id, input: {})", "id", "shipment"],
  ["markShipmentDelivered(id: $id)", "id", "shipment"],
];

export const deletions = [
  ["deleteCart", "cart", (makers) => makers.newGuestCart()],
  ["deleteProduct", "product", async (makers) => (await makers.newDraft()).id],
  ["deleteCollection", "collection", async (makers) => (await makers.newDraft()).collectionId],
  ["deleteAddress", "address", (makers) => makers.newAddress()],
  ["deleteWebhookEndpoint", "webhook endpoint", (makers) => makers.newEndpoint()],
  ["deleteDiscount", "discount", (makers) => makers.newDiscount()],
  ["deleteTaxRate", "tax rate", (makers) => makers.newTaxRate(), "country"],
  ["deleteReview", "review", async (makers) => (await makers.newReview()).id],
  ["deleteShippingMethod", "shipping method", (makers) => makers.newMethod()],
  ["deleteShippingZone", "shipping zone", (makers) => makers.newZone()],
];

const account = `email: "$text@example.com", password: "${password}", name: "A"`;
export const duplicates = [
  [
    `createProduct(input: { title: "A", handle: "$text", variants: [{ prices: ${prices} }] })`,
    "input.handle",
    "product has this handle",
  ],
  [
    `createProduct(input: { title: "A", variants: [{ sku: "$text", prices: ${prices} }] })`,
    "input.variants.0.sku",
    "variant has this SKU",
  ],
  [
    'createCollection(input: { title: "A", handle: "$text" })',
    "input.handle",
    "collection has this handle",
  ],
  [`register(input: { ${account} })`, "input.email", "account has this email"],
  [`createStaffAccount(input: { ${account} })`, "input.email", "account has this email"],
  [`createWebhookEndpoint(input: ${endpoint})`, "input.url", "webhook endpoint has this URL"],
  [
    'createDiscount(input: { code: "$text", percentOff: "5" })',
    "input.code",
    "discount has this code",
  ],
];

export const creations = [
  ["Product", "product", product],
  ["Collection", "collection", '{ title: "Mugs" }'],
  ["ShippingMethod", "shipping method", method],
  ["ShippingZone", "shipping zone", zone],
  ["WebhookEndpoint", "webhook endpoint", endpoint],
];
