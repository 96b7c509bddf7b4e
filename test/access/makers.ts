import { randomUUID } from "node:crypto";
import { CustomersService } from "#proto/customers/v1/customers_pb";
import { from, newAddress } from "#test/clients";
import { commerce, leeds, password } from "#test/commerce";

/** Each makes something that a row may use up. What belongs to a customer is the owner's. */
export function createMakers({ shop, owner, variant }) {
  const store = commerce(shop);
  const { token } = owner;
  const customers = shop.rpc(CustomersService, shop.serviceToken);
  const newEmail = () => `${randomUUID()}@example.com`;
  const newCode = () => `C${randomUUID().slice(0, 8)}`;
  const newUrl = () => `${new URL("/health", shop.urlOf("gateway"))}?${randomUUID()}`;
  const prices = [{ amount: "5.00", currency: "USD" }];

  /** `create("Discount", input)` sends createDiscount, and gives the new object's id. */
  async function create(
    type: string,
    input: object,
    field = type[0].toLowerCase() + type.slice(1),
  ) {
    return (await store.asStaff(`create${type}`, `${type}Input`, input, `${field} { id }`))[field]
      .id;
  }

  async function newCart() {
    const id = await store.cart([[variant, 1]], { token });
    const { lines } = await shop.field(`{ cart(id: "${id}") { lines { id } } }`, {}, token);
    return { id, lineId: lines[0].id };
  }

  async function awaitingPayment(payment: object) {
    const { order, orderToken } = await store.checkout((await newCart()).id, { token, payment });
    await store.until(order.id, ({ status }) => status === "AWAITING_PAYMENT");
    return { id: order.id, orderToken };
  }

  async function newAccount() {
    const { session } = await customers.register({ email: newEmail(), password, name: "Someone" });
    return { ...session.customer, refreshToken: session.refreshToken };
  }

  async function newReset() {
    const { id, email } = await newAccount();
    await customers.requestPasswordReset({ email }, { headers: from(newAddress()) });
    const select = "select id from password_resets where account_id = $1";
    const [reset] = await shop.sql("customers", select, [id]);
    return {
      ...reset,
      token: (await customers.issuePasswordResetToken({ resetId: reset.id })).token,
    };
  }

  async function newKey() {
    const input = { name: "Warehouse", roles: ["VIEWER"] };
    const { apiKey, secret } = await store.asStaff(
      "createApiKey",
      "ApiKeyInput",
      input,
      "apiKey { id } secret",
    );
    return { ...apiKey, secret };
  }

  async function newDraft() {
    const input = { title: `Draft ${randomUUID()}`, published: false, variants: [{ prices }] };
    const { product } = await store.asStaff(
      "createProduct",
      "ProductInput",
      input,
      "product { id variants { id } }",
    );
    const handle = randomUUID();
    const collectionId = await create("Collection", {
      title: handle,
      handle,
      productIds: [product.id],
    });
    return {
      id: product.id,
      variantId: product.variants[0].id,
      collectionId,
      collectionHandle: handle,
    };
  }

  async function newRefund() {
    const { id } = await store.buy([[variant, 1]], { token });
    await store.refund(id);
    await store.until(id, ({ refunds }) => refunds[0]?.completedAt);
    return (await store.order(id, "payment { refunds { id } }")).payment.refunds[0].id;
  }

  async function newReview() {
    const { productId } = await store.variant();
    const input = { productId, rating: 5 };
    const { review } = await store.send(
      "writeReview",
      "ReviewInput",
      input,
      "review { id }",
      token,
    );
    return { id: review.id, productId };
  }

  async function newHiddenReview() {
    const review = await newReview();
    const hide = `mutation { hideReview(id: "${review.id}") { userErrors { message } } }`;
    await shop.mutate(hide, {}, shop.staffToken);
    return review;
  }

  return {
    newReview,
    newHiddenReview,
    newText: randomUUID,
    newEmail,
    newCode,
    newUrl,
    newCart,
    newAccount,
    newReset,
    newKey,
    newDraft,
    newRefund,
    newGuestCart: () => store.cart([[variant, 1]]),
    newAddress: () => store.saveAddress(token, leeds),
    newStaff: () =>
      create("StaffAccount", { email: newEmail(), password, name: "Sam" }, "customer"),
    newVariant: () => store.variant({ stock: 77 }),
    newDiscount: () => create("Discount", { code: newCode(), percentOff: "5" }),
    newTaxRate: () =>
      store
        .asStaff("setTaxRate", "TaxRateInput", { country: "DK", percent: "25" })
        .then(() => "DK"),
    newMethod: () => create("ShippingMethod", { name: randomUUID(), prices }),
    newZone: () => create("ShippingZone", { name: randomUUID(), countries: [{ country: "DK" }] }),
    newEndpoint: () => create("WebhookEndpoint", { url: newUrl(), topics: ["shipment.created"] }),
    newOrder: () => store.buy([[variant, 1]], { token }),
    newChallenge: () => awaitingPayment({ provider: "test", token: "challenge" }),
    newTransfer: () => awaitingPayment({ provider: "manual" }),
  };
}
