import { randomUUID } from "node:crypto";
import { type GraphqlClient, userErrors } from "./graphql.js";

export const london = {
  name: "Test Buyer",
  line1: "1 Example Street",
  city: "London",
  postalCode: "SW1A 1AA",
  country: "GB",
};

export const leeds = { ...london, line1: "2 Sample Road", city: "Leeds", postalCode: "LS1 1UR" };

export const password = "a long test password";

const orderFields = `
  id number version status closingReason email
  totals {
    subtotal { amount } discount { amount } shipping { amount } tax { amount }
    total { amount currency }
  }
  lines { id title quantity total { amount } shippedQuantity unshippedQuantity }
  refunds { amount { amount } completedAt }
  shippingAddress { city }
  addressHold { newerAddress { city } }
`;

const paymentFields = "payment { status captured { amount } refunded { amount } }";

export type Commerce = ReturnType<typeof commerce>;

/** What staff and shoppers do, through the gateway. Each thing that it makes is new. */
export function commerce(shop: GraphqlClient & { staffToken: string }) {
  const { field, mutate, staffToken } = shop;

  /** Sends a mutation that takes one `input`, and gives its payload, userErrors and all. */
  function send(name: string, type: string, input: object, selection: string, token?: string) {
    const query = `mutation ($input: ${type}!) {
      ${name}(input: $input) { ${selection} ${userErrors} }
    }`;
    return field(query, { input }, token);
  }

  async function asStaff(name: string, type: string, input: object, selection = "") {
    const payload = await send(name, type, input, selection, staffToken);
    if (payload.userErrors.length > 0) {
      throw new Error(`Expected ${name} to work, but got ${JSON.stringify(payload.userErrors)}`);
    }
    return payload;
  }

  async function variant({ price = "10.00", currency = "USD", stock = undefined } = {}) {
    const title = `Item ${randomUUID()}`;
    const input = { title, variants: [{ prices: [{ amount: price, currency }] }] };
    const selection = "product { id variants { id } }";
    const { product } = await asStaff("createProduct", "ProductInput", input, selection);
    const { id } = product.variants[0];
    if (stock !== undefined) {
      const query = `mutation ($id: ID!, $stock: Int!) {
        setStock(variantId: $id, onHand: $stock) { ${userErrors} }
      }`;
      await mutate(query, { id, stock }, staffToken);
    }
    return { id, title, productId: product.id };
  }

  function stockOf({ id }) {
    const query = "query ($id: ID!) { variant(id: $id) { stock { available onHand reserved } } }";
    return field(query, { id }, staffToken).then(({ stock }) => stock);
  }

  async function discount(terms: object) {
    const code = `CODE${randomUUID().slice(0, 8)}`.toUpperCase();
    await asStaff("createDiscount", "DiscountInput", { code, ...terms });
    return code;
  }

  function addToCart(cartId: string, { id }, quantity = 1, token = undefined) {
    const query = `mutation ($cartId: ID!, $id: ID!, $quantity: Int!) {
      addToCart(cartId: $cartId, variantId: $id, quantity: $quantity) { ${userErrors} }
    }`;
    return field(query, { cartId, id, quantity }, token);
  }

  /** Takes `[variant, quantity]` pairs. */
  async function cart(lines, { currency = "USD", code = undefined, token = undefined } = {}) {
    const create = `mutation ($currency: String) {
      createCart(currency: $currency) { cart { id } ${userErrors} }
    }`;
    const cartId = (await mutate(create, { currency }, token)).cart.id;
    for (const [item, quantity] of lines) {
      const { userErrors: problems } = await addToCart(cartId, item, quantity, token);
      if (problems.length > 0) {
        throw new Error(`Expected to add to the cart, but got ${JSON.stringify(problems)}`);
      }
    }
    if (code) {
      const apply = `mutation ($cartId: ID!, $code: String!) {
        applyDiscountCode(cartId: $cartId, code: $code) { ${userErrors} }
      }`;
      await mutate(apply, { cartId, code }, token);
    }
    return cartId;
  }

  function cartLines(id: string, token?: string) {
    const query = "query ($id: ID!) { cart(id: $id) { lines { variantId quantity } } }";
    return field(query, { id }, token).then(({ lines }) => lines);
  }

  /** A guest gets an email and an address unless `input` says otherwise; a customer does not. */
  function checkout(cartId: string, { token = undefined, pay = "ok", ...input } = {}) {
    const guest = token ? {} : { email: "guest@example.com", shippingAddress: london };
    const payment = { provider: "test", token: pay };
    const whole = { cartId, idempotencyKey: randomUUID(), payment, ...guest, ...input };
    return send("checkout", "CheckoutInput", whole, `order { ${orderFields} } orderToken`, token);
  }

  function order(id: string, selection = `${orderFields} ${paymentFields}`, token = staffToken) {
    return field(`query ($id: ID!) { order(id: $id) { ${selection} } }`, { id }, token);
  }

  /** Checks out, and gives the order once it is paid for. */
  async function buy(lines, { currency = "USD", code = undefined, ...input } = {}) {
    const payload = await checkout(
      await cart(lines, { currency, code, token: input.token }),
      input,
    );
    if (!payload.order) {
      throw new Error(`Expected an order, but got ${JSON.stringify(payload.userErrors)}`);
    }
    const isPaid = ({ status, payment }) =>
      status === "CONFIRMED" && (payment === null || payment.status === "CAPTURED");
    return { ...(await until(payload.order.id, isPaid)), orderToken: payload.orderToken };
  }

  /** Follows an order until it passes the test. */
  async function until(id: string, passes) {
    const query = `subscription ($id: ID!) { orderUpdated(id: $id) { ${orderFields} ${paymentFields} } }`;
    const updates = shop.subscribe(query, { id }, staffToken);
    return updates.until(passes).finally(updates.close);
  }

  function staffCommand(name: string, type: string) {
    return (orderId: string, input: object = {}) => {
      const whole = { orderId, idempotencyKey: randomUUID(), ...input };
      return send(name, type, whole, `order { ${orderFields} }`, staffToken);
    };
  }

  function cancel(id: string, token = staffToken) {
    const query = `mutation ($id: ID!) { cancelOrder(id: $id) { order { ${orderFields} } ${userErrors} } }`;
    return field(query, { id }, token);
  }

  function answerChallenge({ order: { id }, orderToken }, approve = true) {
    const query = `mutation ($id: ID!, $approve: Boolean!) {
      completeTestChallenge(orderId: $id, approve: $approve) { ${userErrors} }
    }`;
    return field(query, { id, approve }, orderToken);
  }

  async function saveAddress(token: string, input: object, id?: string) {
    const query = `mutation ($id: ID, $input: AddressInput!) {
      saveAddress(id: $id, input: $input) { savedAddress { id } ${userErrors} }
    }`;
    return (await mutate(query, { id, input }, token)).savedAddress.id;
  }

  async function customer(address: object | null = london) {
    const email = `${randomUUID()}@example.com`;
    const input = { email, password, name: "Test Buyer" };
    const session = await send("register", "RegisterInput", input, "accessToken customer { id }");
    const token = session.accessToken;
    const addressId = address && (await saveAddress(token, address));
    return { id: session.customer.id, email, token, addressId };
  }

  function preview(input: object, token?: string) {
    const query = `query ($input: CheckoutPreviewInput!) {
      checkoutPreview(input: $input) {
        shippingAddress { city }
        shippingOptions { method { id name } price { amount } }
        totals { total { amount currency } }
        problems { code field }
      }
    }`;
    return field(query, { input }, token);
  }

  /** One method that goes everywhere: 5.00 in USD, and free in the other currencies. */
  function openForBusiness() {
    const free = ["JPY", "KWD", "VND"].map((currency) => ({ amount: "0", currency }));
    const input = { name: "Post", prices: [{ amount: "5.00", currency: "USD" }, ...free] };
    return asStaff("createShippingMethod", "ShippingMethodInput", input);
  }

  return {
    send,
    asStaff,
    openForBusiness,
    variant,
    stockOf,
    discount,
    cart,
    addToCart,
    cartLines,
    preview,
    checkout,
    buy,
    order,
    until,
    cancel,
    answerChallenge,
    ship: staffCommand("shipOrder", "ShipOrderInput"),
    refund: staffCommand("refundOrder", "RefundOrderInput"),
    customer,
    saveAddress,
  };
}

export function times<Value>(count: number, make: (index: number) => Promise<Value>) {
  return Promise.all(Array.from({ length: count }, (_item, index) => make(index)));
}
