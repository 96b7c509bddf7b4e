import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { simpleParser } from "mailparser";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { NotificationsService } from "#proto/notifications/v1/notifications_pb";
import { graphqlClient, userErrors } from "#test/graphql";
import { aCustomer, anOrder, aShipment, eventsFor, startReceiver } from "#test/notifications";
import { type Shop, startShop } from "#test/shop";
import { topics } from "./webhooks/topics.js";

let shop: Shop;
let events: ReturnType<typeof eventsFor>;
let receiver: Awaited<ReturnType<typeof startReceiver>>;

beforeAll(async () => {
  const environment = { STOA_WEBHOOK_ALLOW_PRIVATE: "true" };
  shop = await startShop({ components: [], apart: ["notifications"], environment });
  events = eventsFor(shop);
  receiver = await startReceiver();
  const staff = shop.rpc(NotificationsService, shop.staffToken);
  await staff.createWebhookEndpoint({ webhookEndpoint: { url: receiver.url, topics } });
});
afterAll(async () => {
  await shop.dispose();
  await receiver.dispose();
});

const sql = (text, values?) => shop.sql("notifications", text, values);
const mailFolder = () => join(shop.environment.STOA_DATA_DIR, "mail");

async function entity(reference, selection: string, token?: string) {
  const query = `query ($references: [_Any!]!) {
    _entities(representations: $references) { ... on ${reference.__typename} { ${selection} } } }`;
  const subgraph = graphqlClient(shop.urlOf("notifications"));
  return (await subgraph.field(query, { references: [reference] }, token))[0];
}

/** A customer with one order and two entries in the inbox, whose mail has been written. */
async function buyer() {
  const customer = aCustomer();
  const order = anOrder({ customerId: customer.id });
  const shipment = aShipment(order, { trackingNumber: `parcel-${order.id}` });
  await events.customer(customer);
  await events.order(order);
  await events.shipment(shipment);
  const sent = () =>
    sql("select id from mail_messages where order_id = $1 and status = 'SENT'", [order.id]);
  await expect.poll(sent).toHaveLength(2);
  const files = (await sent()).map(({ id }) => `${id}.eml`).sort();
  const token = await shop.tokenFor("customer", customer.id);
  const read = (selection, as = token) =>
    entity({ __typename: "Customer", id: customer.id }, selection, as);
  return { customer, order, shipment, files, token, read };
}

/** The tables in which any row holds one of these texts. */
async function tablesWith(...texts: string[]) {
  const tables = await sql("select tablename from pg_tables where schemaname = 'public'");
  const forms = texts.flatMap((text) => [text, Buffer.from(text).toString("hex")]);
  const rowsOf = ({ tablename }) =>
    `select '${tablename}' as name from ${tablename} as row where row::text ~ $1`;
  const found = await sql(`${tables.map(rowsOf).join(" union ")} order by 1`, [forms.join("|")]);
  return found.map(({ name }) => name);
}

describe("an inbox", () => {
  const mark = `mutation ($ids: [ID!]) {
    markNotificationsRead(ids: $ids) { unreadCount ${userErrors} } }`;

  it("is paged newest first, and marked read in part or whole", async () => {
    const { order, token, read } = await buyer();
    const fields = "{ nodes { id kind title orderId readAt } pageInfo { hasNextPage endCursor } }";
    const { one, all } = await read(`one: notifications(first: 1) ${fields}
      all: notifications ${fields}`);
    const [sent, confirmed] = all.nodes;
    expect(one).toMatchObject({ nodes: [sent], pageInfo: { hasNextPage: true } });
    expect(confirmed).toMatchObject({ kind: "ORDER_CONFIRMED", orderId: order.id, readAt: null });
    const next = await read(`notifications(after: "${one.pageInfo.endCursor}") ${fields}`);
    expect(next.notifications.nodes).toEqual([confirmed]);

    expect((await shop.mutate(mark, { ids: [] }, token)).unreadCount).toBe(2);
    expect((await shop.mutate(mark, { ids: [sent.id] }, token)).unreadCount).toBe(1);
    expect(await read(`unreadNotificationCount notifications(unreadOnly: true) ${fields}`)).toEqual(
      {
        unreadNotificationCount: 1,
        notifications: next.notifications,
      },
    );
    const [{ readAt }] = (await read(`notifications ${fields}`)).notifications.nodes;
    expect((await shop.mutate(mark, {}, token)).unreadCount).toBe(0);
    const { notifications } = await read(`notifications ${fields}`);
    expect(notifications.nodes).toMatchObject([{ readAt }, { readAt: expect.any(String) }]);
  });

  it("is its customer's alone", async () => {
    const { read } = await buyer();
    const selection = "unreadNotificationCount notifications { nodes { id } }";
    const stranger = await shop.tokenFor("customer", "stranger");
    for (const token of [stranger, shop.staffToken, ""]) {
      const hidden = { unreadNotificationCount: null, notifications: null };
      expect(await read(selection, token)).toEqual(hidden);
    }
    const ids = (await read(selection)).notifications.nodes.map(({ id }) => id);
    await shop.mutate(mark, { ids }, stranger);
    expect((await read(selection)).unreadNotificationCount).toBe(2);
    expect((await shop.graphql(mark)).errors[0].extensions.code).toBe("UNAUTHENTICATED");
  });

  it("names a bad page size", async () => {
    const { read } = await buyer();
    await expect(read("notifications(first: 251) { nodes { id } }")).rejects.toThrow(/first: /);
  });
});

describe("a customer's data", () => {
  it("includes private .eml files when no SMTP server is set", async () => {
    const { order, files } = await buyer();
    const path = join(mailFolder(), files[0]);
    expect((await stat(path)).mode & 0o777).toBe(0o600);
    expect(await simpleParser(await readFile(path))).toMatchObject({
      subject: "Stoa: Order 1001 is confirmed",
      to: { value: [{ name: "Ana", address: order.email }] },
    });
  });

  it("is exported to that customer alone", async () => {
    const { customer, order, token } = await buyer();
    const reference = { __typename: "PersonalData", customerId: customer.id };
    const selection = "notifications { email inbox { kind } mail { recipient } webhookPayloads }";
    expect((await entity(reference, selection, token)).notifications).toMatchObject({
      email: customer.email,
      inbox: [{ kind: "SHIPMENT_SENT" }, { kind: "ORDER_CONFIRMED" }],
      mail: [{ recipient: order.email }, { recipient: order.email }],
      webhookPayloads: { length: 4 },
    });
    await expect(entity(reference, selection, shop.staffToken)).rejects.toThrow("FORBIDDEN");
  });

  it("is erased from every table and file, and late events do not bring it back", async () => {
    const { customer, order, shipment, files, read } = await buyer();
    const other = await buyer();
    const traces = [customer.email, order.email, shipment.trackingNumber];
    expect(await tablesWith(...traces)).toEqual([
      ...["contacts", "mail_messages", "notifications"],
      ...["orders", "shipments", "webhook_deliveries"],
    ]);
    await events.customer({ id: customer.id, version: 3, erased: true });
    await events.customer({ ...customer, version: 2 });
    await events.order({ ...order, version: 7 });
    await events.order(anOrder({ customerId: customer.id, email: order.email }));
    await events.shipment({ ...shipment, version: 2, customerId: undefined });

    expect(await tablesWith(...traces)).toEqual([]);
    expect(await read("unreadNotificationCount")).toEqual({ unreadNotificationCount: 0 });
    expect(await other.read("unreadNotificationCount")).toEqual({ unreadNotificationCount: 2 });
    const left = await readdir(mailFolder());
    expect([...files, ...other.files].filter((file) => left.includes(file))).toEqual(other.files);
    await expect
      .poll(() => receiver.requests.map(({ body }) => JSON.parse(body)))
      .toContainEqual({
        type: "customer.erased",
        timestamp: expect.any(String),
        data: { customer: { id: customer.id, version: 3 } },
      });
  });

  it("is erased when the erasure races an order", async () => {
    const groups = Array.from({ length: 15 }, () => {
      const customer = { id: aCustomer().id, version: 2, erased: true };
      return { order: anOrder({ customerId: customer.id }), customer };
    });
    await events.race(groups);
    expect(await tablesWith(...groups.map(({ order }) => order.email))).toEqual([]);
  });

  it("is erased for an order that loses its email", async () => {
    const order = anOrder();
    await events.order(order);
    await events.order({ ...order, version: 4, email: undefined, shippingAddress: undefined });
    await events.order({ ...order, version: 3 });
    expect(await tablesWith(order.email)).toEqual([]);
  });

  it("leaves the mail and webhook logs after 30 days, and is not sent again", async () => {
    const [old, recent] = [await buyer(), await buyer()];
    for (const table of ["mail_messages", "webhook_deliveries"]) {
      const age = `update ${table} set created_at = now() - $2::interval where order_id = $1`;
      await sql(age, [old.order.id, "31 days"]);
      await sql(age, [recent.order.id, "29 days"]);
    }
    await shop.stop("notifications");
    await shop.start("notifications");
    await expect.poll(() => tablesWith(old.order.email)).toEqual(["orders"]);
    expect(await readdir(mailFolder())).not.toContain(old.files[0]);
    const kept = ["mail_messages", "orders", "webhook_deliveries"];
    expect(await tablesWith(recent.order.email)).toEqual(kept);
    await events.order({ ...old.order, version: 3 });
    expect(await tablesWith(old.order.email)).not.toContain("mail_messages");
  });
});
