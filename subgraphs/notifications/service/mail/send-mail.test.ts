import { timestampFromMs, timestampNow } from "@bufbuild/protobuf/wkt";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { OrderStatus } from "#proto/orders/v1/order_pb";
import { userErrors } from "#test/graphql";
import { aCustomer, address, anOrder, aRefund, aShipment, eventsFor } from "#test/notifications";
import { type Shop, startShop } from "#test/shop";
import { type Smtp, startSmtp } from "#test/smtp";

let shop: Shop;
let smtp: Smtp;
let events: ReturnType<typeof eventsFor>;

beforeAll(async () => {
  smtp = await startSmtp();
  const environment = {
    STOA_SMTP_URL: smtp.url,
    STOA_MAIL_FROM: "hello@shop.test",
    STOA_SHOP_NAME: "Pots & Pans, Ltd",
  };
  shop = await startShop({ components: ["notifications"], environment });
  events = eventsFor(shop);
});
afterAll(async () => {
  await shop.dispose();
  await smtp.dispose();
});

const list = `query ($id: ID, $status: MailStatus) { mailMessages(filter: { orderId: $id, status: $status }) {
  nodes { id kind body status attemptCount lastError } } }`;
const retry = `mutation ($id: ID!) { retryMailMessage(id: $id) { ${userErrors} } }`;

const mailOf = async ({ id }, status?) =>
  (await shop.field(list, { id, status }, shop.staffToken)).nodes.toReversed();
const kindsOf = async (order) => (await mailOf(order)).map(({ kind }) => kind);

/** Publishes these versions of one order, and gives its mail. */
async function mailAfter(...versions) {
  const order = anOrder();
  for (const changes of versions) {
    await events.order({ ...order, ...changes });
  }
  return mailOf(order);
}

const pending = { version: 1, status: OrderStatus.PENDING, confirmedAt: undefined };
const waiting = { ...pending, version: 2, status: OrderStatus.AWAITING_PAYMENT };
const failed = { ...pending, version: 3, status: OrderStatus.FAILED };
const cancelled = { version: 5, status: OrderStatus.CANCELLED };
const about = (kind, words = "") => ({ kind, body: expect.stringContaining(words) });

describe("a buyer hears", () => {
  it("of a confirmation once, though versions repeat and come late", async () => {
    const late = { ...waiting, paymentInstructions: "Pay" };
    const mail = await mailAfter({ version: 3 }, { version: 3 }, late, { version: 9 });
    expect(mail).toMatchObject([about("ORDER_CONFIRMED")]);
  });

  it("where to send a transfer, but nothing of a card challenge", async () => {
    const paymentDueAt = timestampFromMs(Date.UTC(2030, 0, 31, 9));
    const [mail] = await mailAfter({ ...waiting, paymentDueAt, paymentInstructions: "IBAN X1" });
    expect(mail.body).toMatch(/44\.98 USD.*IBAN X1.*31 January 2030, 09:00 UTC/s);
    expect(await mailAfter(pending, waiting)).toEqual([]);
  });

  it("of a failure only after being left waiting", async () => {
    const longAgo = { placedAt: timestampFromMs(Date.now() - 3_600_000) };
    const justNow = { placedAt: timestampFromMs(Date.now() + 3_600_000) };
    const told = [about("ORDER_FAILED")];
    expect(await mailAfter(pending, { ...failed, ...justNow })).toEqual([]);
    expect(await mailAfter(waiting, failed)).toMatchObject(told);
    expect(await mailAfter(failed, waiting)).toMatchObject(told);
    expect(await mailAfter({ ...failed, ...longAgo })).toMatchObject(told);
  });

  it("of each refund when it is complete", async () => {
    const [first, second] = [aRefund(1999), aRefund(500)];
    const mail = await mailAfter(
      { version: 3, refunds: [first, { ...second, completedAt: undefined }] },
      { version: 4, refunds: [first, second] },
    );
    expect(mail.slice(1)).toMatchObject([
      about("REFUND_COMPLETED", "have refunded 19.99 USD"),
      about("REFUND_COMPLETED", "have refunded 5.00 USD"),
    ]);
  });

  it("of a cancellation and its refund in one mail", async () => {
    const [earlier, rest] = [aRefund(500), aRefund(3998)];
    const mail = await mailAfter(
      { version: 3, refunds: [earlier] },
      { ...cancelled, refunds: [earlier, { ...rest, completedAt: undefined }] },
      { ...cancelled, version: 6, refunds: [earlier, rest] },
    );
    expect(mail.slice(2)).toMatchObject([about("ORDER_CANCELLED", "are refunding 39.98 USD")]);
  });

  it("of no confirmation after a cancellation", async () => {
    const mail = await mailAfter(cancelled, { version: 2 }, { ...cancelled, version: 6 });
    expect(mail).toMatchObject([about("ORDER_CANCELLED")]);
  });

  it("of each address hold once", async () => {
    const held = { addressHold: { newerAddress: { ...address, line1: "2 New Rd" } } };
    const mail = await mailAfter(
      { ...held, version: 3 },
      { ...held, version: 4 },
      { version: 5 },
      { ...held, version: 4 },
      { ...held, version: 6 },
    );
    const hold = about("ADDRESS_HOLD", "2 New Rd");
    expect(mail).toMatchObject([about("ORDER_CONFIRMED"), hold, hold]);
  });

  it("of a shipment that came before its order, of later tracking, and of delivery", async () => {
    const order = anOrder();
    const shipment = aShipment(order);
    const tracked = { ...shipment, version: 2, trackingNumber: "ZX9" };
    await events.shipment(shipment);
    expect(await kindsOf(order)).toEqual([]);
    await events.order(order);
    await events.shipment(tracked);
    await events.shipment({ ...tracked, version: 3, carrier: "Post" });
    await events.shipment({ ...tracked, version: 5, deliveredAt: timestampNow() });
    await events.shipment({ ...tracked, version: 4 });
    expect(await mailOf(order)).toMatchObject([
      about("ORDER_CONFIRMED"),
      about("SHIPMENT_SENT", "1 × Mug (Blue)"),
      about("SHIPMENT_SENT", "Tracking number: ZX9"),
      about("SHIPMENT_DELIVERED"),
    ]);
  });

  it("of every shipment that races its order", async () => {
    const orders = Array.from({ length: 10 }, () => anOrder());
    await events.race(orders.map((order) => ({ order, shipment: aShipment(order) })));
    for (const order of orders) {
      expect(await kindsOf(order)).toEqual(["ORDER_CONFIRMED", "SHIPMENT_SENT"]);
    }
  });
});

describe("a mail", () => {
  it("goes to the order's address, in text and HTML, from the shop", async () => {
    const customer = aCustomer({ name: "Zoë 李" });
    const order = anOrder({ customerId: customer.id });
    await events.customer(customer);
    await events.order(order);
    const message = await smtp.waitForMail(order.email);
    expect(message).toMatchObject({
      subject: "Pots & Pans, Ltd: Order 1001 is confirmed",
      from: { value: [{ name: "Pots & Pans, Ltd", address: "hello@shop.test" }] },
      messageId: `<${(await mailOf(order))[0].id}@shop.test>`,
    });
    for (const part of [message.text, message.html]) {
      expect(part).toMatch(/Hello Zoë 李,.*2 × Mug \(Blue\) at 19\.99 USD.*Total: 44\.98 USD/s);
    }
  });

  it.each([
    [1000n, "JPY", "1000 JPY"],
    [5000n, "KWD", "5.000 KWD"],
    [3_000_000_000n, "VND", "3000000000 VND"],
  ])("writes %s %s as %s", async (minorUnits, currency, written) => {
    const mail = await mailAfter({ totals: { total: { minorUnits, currency } } });
    expect(mail).toMatchObject([about("ORDER_CONFIRMED", `Total: ${written}`)]);
  });

  it("keeps people's text out of its markup and headers", async () => {
    const words = '<b>"Al"</b>, other@else.test\r\nBcc: other@else.test';
    const customer = aCustomer({ name: words });
    const order = anOrder({ customerId: customer.id, number: words });
    await events.customer(customer);
    await events.order(order);
    await events.shipment(aShipment(order, { carrier: words, trackingUrl: "javascript:go()" }));
    const message = await smtp.waitForMail(order.email, /on its way/);
    expect(message.recipients).toEqual([order.email]);
    expect(message.to.value).toMatchObject([{ address: order.email }]);
    expect(message.headers.has("bcc")).toBe(false);
    expect(message.html).not.toMatch(/<b>|href/);
    expect(message.html).toContain("Carrier: &#60;b&#62;&#34;Al&#34;");
    expect(message.text).toContain('Carrier: <b>"Al"</b>');
  });

  it("waits while the server is down, and goes once when it is back", async () => {
    const order = anOrder();
    await smtp.stop();
    await events.order(order);
    const lastError = expect.stringContaining("ECONNREFUSED");
    await expect.poll(() => mailOf(order)).toMatchObject([{ status: "PENDING", lastError }]);
    await smtp.start();
    await expect.poll(() => mailOf(order)).toMatchObject([{ status: "SENT", lastError: null }]);
    expect(smtp.mailTo(order.email)).toHaveLength(1);
  });

  it("waits after a 4xx, gives up after a 5xx, and goes when staff retry it", async () => {
    const order = anOrder();
    smtp.refusals.set(order.email, 451);
    await events.order(order);
    const failedWith = (code) => [{ lastError: expect.stringContaining(code) }];
    await expect.poll(() => mailOf(order, "PENDING")).toMatchObject(failedWith("451"));
    const [{ id }] = await mailOf(order);
    smtp.refusals.set(order.email, 550);
    await shop.mutate(retry, { id }, shop.staffToken);
    await expect.poll(() => mailOf(order, "FAILED")).toMatchObject(failedWith("550"));

    smtp.refusals.clear();
    await shop.mutate(retry, { id }, shop.staffToken);
    await expect.poll(() => mailOf(order, "SENT")).toHaveLength(1);
    expect(smtp.mailTo(order.email)).toMatchObject([{ messageId: `<${id}@shop.test>` }]);
    const again = await shop.field(retry, { id }, shop.staffToken);
    expect(again.userErrors).toMatchObject([{ code: "CONFLICT", field: ["id"] }]);
  });

  it("is left to the sender that holds it, until the lease runs out", async () => {
    const [held, next] = [anOrder(), anOrder()];
    await events.order(held);
    await expect.poll(() => mailOf(held, "SENT")).toHaveLength(1);
    const lease = `update mail_messages set status = 'PENDING', leased_until = $2
      where order_id = $1`;
    await shop.sql("notifications", lease, [held.id, "infinity"]);
    await events.order(next);
    await smtp.waitForMail(next.email);
    expect(smtp.mailTo(held.email)).toHaveLength(1);

    await shop.sql("notifications", lease, [held.id, "-infinity"]);
    await expect.poll(() => smtp.mailTo(held.email)).toHaveLength(2);
    const [first, second] = smtp.mailTo(held.email);
    expect(second.messageId).toBe(first.messageId);
  });

  it("is listed and retried by staff alone", async () => {
    const token = await shop.tokenFor("customer", "ana");
    for (const query of [list, retry]) {
      const { errors } = await shop.graphql(query, { id: "x" }, token);
      expect(errors[0].extensions.code).toBe("FORBIDDEN");
    }
  });
});
