import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { PasswordResetRequestedSchema } from "#proto/customers/v1/customers_pb";
import { userErrors } from "#test/graphql";
import { address, startReceiver } from "#test/notifications";
import { type Shop, startShop } from "#test/shop";
import { type Smtp, startSmtp } from "#test/smtp";

let shop: Shop;
let smtp: Smtp;

beforeAll(async () => {
  smtp = await startSmtp();
  shop = await startShop({
    components: ["catalog", "inventory", "carts", "pricing", "shipping", "payments", "orders"],
    apart: ["customers", "notifications"],
    environment: { STOA_SMTP_URL: smtp.url, STOA_PASSWORD_RESET_URL: "https://shop.test/reset" },
  });
});
afterAll(async () => {
  await shop.dispose();
  await smtp.dispose();
});

const password = "correct horse battery";

function mutate(call: string, selection = "", token = shop.staffToken) {
  return shop.mutate(`mutation { ${call} { ${selection} ${userErrors} } }`, {}, token);
}

async function register() {
  const email = `${randomUUID()}@buyer.test`;
  const input = `{ email: "${email}", password: "${password}", name: "Ana" }`;
  const session = await mutate(`register(input: ${input})`, "accessToken customer { id }", "");
  return { email, id: session.customer.id, token: session.accessToken };
}

async function createVariant() {
  const prices = 'prices: [{ amount: "19.99", currency: "USD" }]';
  await mutate(`createShippingMethod(input: { name: "Post", ${prices} })`);
  const create = `createProduct(input: { title: "Mug", variants: [{ ${prices} }] })`;
  return (await mutate(create, "product { variants { id } }")).product.variants[0].id;
}

async function buy(variantId: string, { email, token }) {
  const { cart } = await mutate("createCart", "cart { id }", token);
  await mutate(`addToCart(cartId: "${cart.id}", variantId: "${variantId}")`, "", token);
  const checkout = `mutation ($input: CheckoutInput!) {
    checkout(input: $input) { order { id number } ${userErrors} } }`;
  const payment = { provider: "test", token: "ok" };
  const input = {
    cartId: cart.id,
    idempotencyKey: randomUUID(),
    shippingAddress: address,
    payment,
  };
  const { order } = await shop.mutate(checkout, { input }, token);
  await smtp.waitForMail(email, new RegExp(`${order.number} is confirmed`));
  return order.id;
}

describe("with the other domains", () => {
  it("tells a buyer of their orders, exports that, and forgets it", async () => {
    const [buyer, variantId] = [await register(), await createVariant()];
    const shipped = `orderId: "${await buy(variantId, buyer)}", idempotencyKey: "once"`;
    await mutate(`shipOrder(input: { ${shipped}, trackingNumber: "ZX9" })`);
    expect((await smtp.waitForMail(buyer.email, /on its way/)).text).toMatch(/1 × Mug.*ZX9/s);
    await mutate(`refundOrder(input: { ${shipped} })`);
    expect((await smtp.waitForMail(buyer.email, /refund/)).text).toContain("refunded 39.98 USD");
    await mutate(`cancelOrder(id: "${await buy(variantId, buyer)}")`);
    expect((await smtp.waitForMail(buyer.email, /cancelled/)).text).toContain("39.98 USD");

    const query = `{ me { unreadNotificationCount notifications(first: 1) { nodes { kind } } }
      myData { notifications { email mail { kind } } } }`;
    expect((await shop.graphql(query, {}, buyer.token)).data).toMatchObject({
      me: { unreadNotificationCount: 5, notifications: { nodes: [{ kind: "ORDER_CANCELLED" }] } },
      myData: { notifications: { email: buyer.email, mail: { length: 5 } } },
    });

    await mutate(`eraseCustomer(id: "${buyer.id}")`);
    const mail = "select id from mail_messages where recipient = $1";
    await expect.poll(() => shop.sql("notifications", mail, [buyer.email])).toEqual([]);
  });

  it("mails a reset link that works, and keeps no copy of its token", async () => {
    const { email } = await register();
    await mutate(`requestPasswordReset(email: "${email}")`, "", "");
    const { text, html } = await smtp.waitForMail(email, /Reset your password/);
    const [link, token] = /https:\/\/shop\.test\/reset\?token=(\S+)/.exec(text);
    expect(html).toContain(`href="${link}"`);
    const sent = "select * from mail_messages where recipient = $1 and status = 'SENT'";
    await expect.poll(() => shop.sql("notifications", sent, [email])).toHaveLength(1);
    const kept = [await shop.sql("notifications", sent, [email]), shop.logs];
    expect(JSON.stringify(kept)).not.toContain(token);
    const reset = `resetPassword(token: "${token}", password: "another long password")`;
    expect(await mutate(reset, "customer { email }", "")).toMatchObject({ customer: { email } });
  });

  it("holds a reset mail while customers is down, and drops one that is over", async () => {
    const reset = { resetId: "expired", customerId: "someone" };
    const query = "select status, last_error from mail_messages where reset_id = 'expired'";
    const mail = () => shop.sql("notifications", query);
    await shop.stop("customers");
    await shop.publish(PasswordResetRequestedSchema, "someone", reset);
    await shop.publish(PasswordResetRequestedSchema, "someone", reset);
    const waiting = { status: "PENDING", last_error: expect.stringContaining("unavailable") };
    await expect.poll(mail).toEqual([waiting]);
    await shop.start("customers");
    await expect.poll(mail).toEqual([{ status: "DROPPED", last_error: null }]);
  });

  it("by default neither saves nor calls a private webhook endpoint", async () => {
    const receiver = await startReceiver();
    onTestFinished(receiver.dispose);
    const create = `createWebhookEndpoint(input: {
      url: "${receiver.url}", topics: ["customer.updated"] })`;
    await expect(mutate(create)).rejects.toThrow(/"input","url".*not a public address/);

    const savedEarlier = `insert into webhook_endpoints (id, url, topics, active, secret)
      values ('earlier', $1, '{customer.updated}', true, $2)`;
    await shop.sql("notifications", savedEarlier, [receiver.url, `whsec_${"A".repeat(32)}`]);
    await register();
    const log = "{ webhookDeliveries { nodes { attempts { error } } } }";
    await expect
      .poll(async () => (await shop.field(log, {}, shop.staffToken)).nodes[0].attempts[0].error)
      .toMatch(/not a public address/);
    expect(receiver.connections).toBe(0);
  });
});
