import { timestampFromDate, timestampNow } from "@bufbuild/protobuf/wkt";
import { Webhook } from "standardwebhooks";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { OrderStatus } from "#proto/orders/v1/order_pb";
import { userErrors } from "#test/graphql";
import {
  aCustomer,
  anOrder,
  aRefund,
  aShipment,
  eventsFor,
  startReceiver,
} from "#test/notifications";
import { type Shop, startShop } from "#test/shop";
import { topics as allTopics } from "./topics.js";

let shop: Shop;
let events: ReturnType<typeof eventsFor>;

beforeAll(async () => {
  const environment = { STOA_WEBHOOK_ALLOW_PRIVATE: "true", STOA_WEBHOOK_TIMEOUT_SECONDS: "600" };
  shop = await startShop({ components: [], apart: ["notifications"], environment });
  events = eventsFor(shop);
});
afterAll(() => shop.dispose());

const endpoint = `webhookEndpoint { id url topics active } ${userErrors}`;
const create = `mutation ($input: WebhookEndpointInput!) {
  createWebhookEndpoint(input: $input) { secret ${endpoint} } }`;
const update = `mutation ($id: ID!, $input: WebhookEndpointInput!) {
  updateWebhookEndpoint(id: $id, input: $input) { ${endpoint} } }`;
const remove = `mutation ($id: ID!) { deleteWebhookEndpoint(id: $id) { ${endpoint} } }`;
const rotate = `mutation ($id: ID!, $key: String) {
  rotateWebhookSecret(id: $id, idempotencyKey: $key) { secret ${userErrors} } }`;
const retry = `mutation ($id: ID!) { retryWebhookDelivery(id: $id) { ${userErrors} } }`;
const read = "query ($id: ID!) { webhookEndpoint(id: $id) { url topics active } }";
const list = "{ webhookEndpoints { nodes { id } } }";
const log = `query ($id: ID, $status: WebhookDeliveryStatus) {
  webhookDeliveries(filter: { endpointId: $id, status: $status }) {
    nodes { id topic status nextAttemptAt attempts { at responseStatus responseBody error } } } }`;

const asStaff = (query, variables?) => shop.field(query, variables, shop.staffToken);
const logOf = async (id, status?) => (await asStaff(log, { id, status })).nodes.toReversed();
const topicsSentTo = async (id) => (await logOf(id)).map(({ topic }) => topic);

async function subscribe(topics = ["order.confirmed"]) {
  const receiver = await startReceiver();
  const input = { url: receiver.url, topics };
  const { secret, webhookEndpoint } = await shop.mutate(create, { input }, shop.staffToken);
  const { id } = webhookEndpoint;
  onTestFinished(() => asStaff(remove, { id }).then(receiver.dispose));
  async function verified(index: number, key = secret) {
    await expect.poll(() => receiver.requests[index]).toBeDefined();
    const { body, headers } = receiver.requests[index];
    return new Webhook(key).verify(body, headers);
  }
  return { id, input, receiver, verified };
}

describe("a webhook", () => {
  it("is signed, and has exact decimal money and null for what is absent", async () => {
    const { verified } = await subscribe();
    const placedAt = timestampFromDate(new Date("2030-01-31T09:00:00Z"));
    const totals = { total: { minorUnits: 9_007_199_254_740_993n, currency: "KWD" } };
    const order = anOrder({ placedAt, totals });
    await events.order(order);
    expect(await verified(0)).toMatchObject({
      type: "order.confirmed",
      timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
      data: {
        order: {
          id: order.id,
          status: "CONFIRMED",
          placedAt: "2030-01-31T09:00:00.000Z",
          customerId: null,
          lines: [{ quantity: 2, sku: null, unitPrice: { amount: "19.99", currency: "USD" } }],
          totals: { total: { amount: "9007199254740.993", currency: "KWD" } },
          shippingAddress: { city: "Doha", postalCode: null },
        },
      },
    });
  });

  it("tells of each thing once, though versions repeat, skip and come late", async () => {
    const { id } = await subscribe([...allTopics]);
    const order = anOrder();
    const cancelled = { ...order, status: OrderStatus.CANCELLED, refunds: [aRefund(4498)] };
    for (const state of [{ ...cancelled, version: 5 }, order, { ...cancelled, version: 5 }]) {
      await events.order(state);
    }
    await events.order({ ...cancelled, version: 6 });
    const shipment = aShipment(anOrder());
    const delivered = { ...shipment, version: 2, deliveredAt: timestampNow() };
    for (const state of [delivered, shipment, { ...delivered, version: 3 }]) {
      await events.shipment(state);
    }
    const customer = aCustomer({ version: 2 });
    await events.customer(customer);
    await events.customer({ ...customer, version: 1 });
    expect(await topicsSentTo(id)).toEqual([
      ...["order.updated", "order.confirmed", "order.cancelled", "order.refunded", "order.updated"],
      ...["shipment.created", "shipment.delivered", "shipment.updated", "customer.updated"],
    ]);
  });

  it("is tried 11 times under one id, and once more when staff ask", async () => {
    const { id, receiver } = await subscribe();
    receiver.answer = (response) => response.writeHead(503).end("busy");
    await events.order(anOrder());
    await expect.poll(async () => (await logOf(id))[0].attempts[0]).toBeDefined();
    const [delivery] = await logOf(id);
    expect(delivery.attempts[0]).toMatchObject({ responseStatus: 503, responseBody: "busy" });
    const wait = Date.parse(delivery.nextAttemptAt) - Date.parse(delivery.attempts[0].at);
    expect(wait).toBeGreaterThanOrEqual(5000);

    const skipWait = "update webhook_deliveries set next_attempt_at = now() where id = $1";
    await expect
      .poll(() =>
        shop.sql("notifications", skipWait, [delivery.id]).then(() => logOf(id, "FAILED")),
      )
      .toMatchObject([{ nextAttemptAt: null, attempts: { length: 11 } }]);

    receiver.answer = (response) => response.end();
    await shop.mutate(retry, { id: delivery.id }, shop.staffToken);
    await expect.poll(() => logOf(id, "DELIVERED")).toMatchObject([{ attempts: { length: 12 } }]);
    const ids = receiver.requests.map(({ headers }) => headers["webhook-id"]);
    expect(ids).toEqual(Array(12).fill(delivery.id));
  });

  it("is not held up by another endpoint, and survives a restart", async () => {
    const [slow, quick] = [await subscribe(), await subscribe()];
    slow.receiver.answer = () => {};
    for (let count = 0; count < 3; count++) {
      await events.order(anOrder());
    }
    await expect.poll(() => logOf(quick.id, "DELIVERED")).toHaveLength(3);
    expect(slow.receiver.requests).toHaveLength(1);

    await shop.stop("notifications");
    slow.receiver.answer = (response) => response.end();
    await shop.start("notifications");
    await expect.poll(() => logOf(slow.id, "DELIVERED")).toHaveLength(3);
  });

  it("verifies with the old secret too for a day after a rotation", async () => {
    const { id, verified } = await subscribe();
    const { secret } = await asStaff(rotate, { id, key: "first" });
    expect((await asStaff(rotate, { id, key: "first" })).secret).toBe(secret);
    await events.order(anOrder());
    expect(await verified(0, secret)).toEqual(await verified(0));

    await shop.sql("notifications", "update webhook_endpoints set previous_secret_until = now()");
    await events.order(anOrder());
    expect(await verified(1, secret)).toMatchObject({ type: "order.confirmed" });
    await expect(verified(1)).rejects.toThrow(/signature/);
  });
});

describe("an endpoint", () => {
  it("is sent nothing while it is not active, and takes its log with it", async () => {
    const { id, input, verified } = await subscribe();
    await events.order(anOrder());
    await verified(0);
    await asStaff(update, { id, input: { ...input, active: false } });
    expect(await asStaff(read, { id })).toEqual({ ...input, active: false });
    await events.order(anOrder());
    const deliveries = await logOf(id);
    expect(deliveries).toHaveLength(1);
    expect((await asStaff(retry, deliveries[0])).userErrors).toMatchObject([{ code: "CONFLICT" }]);

    expect(await asStaff(list)).toEqual({ nodes: [{ id }] });
    await shop.mutate(remove, { id }, shop.staffToken);
    expect([await asStaff(read, { id }), await logOf(id)]).toEqual([null, []]);
  });

  it("names the field at fault", async () => {
    const { input } = await subscribe();
    const other = await subscribe();
    for (const [query, variables, code, field] of [
      [create, { input }, "TAKEN", "input.url"],
      [update, { id: other.id, input }, "TAKEN", "input.url"],
      [create, { input: { ...input, url: "hook" } }, "INVALID", "input.url"],
      [create, { input: { ...input, topics: [] } }, "INVALID", "input.topics"],
      [create, { input: { ...input, topics: ["order.paid"] } }, "INVALID", "input.topics.0"],
      ...[update, remove, rotate, retry].map((each) => [
        each,
        { id: "x", input },
        "NOT_FOUND",
        "id",
      ]),
    ]) {
      const payload = await asStaff(query, variables);
      expect(payload.userErrors).toMatchObject([{ code, field: field.split(".") }]);
    }
  });

  it("is for staff alone, as is the log", async () => {
    const { id, input } = await subscribe();
    const token = await shop.tokenFor("customer", "ana");
    for (const query of [create, update, remove, rotate, retry, read, list, log]) {
      const { errors } = await shop.graphql(query, { id, input }, token);
      expect(errors[0].extensions.code).toBe("FORBIDDEN");
    }
  });
});
