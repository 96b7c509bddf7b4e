import { rm } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { openEventOperations } from "#platform/events/nats-operations";
import { connect } from "#platform/events/nats-stream";
import { ReviewsService } from "#proto/reviews/v1/reviews_pb";
import { type Commerce, commerce, leeds } from "#test/commerce";
import { buildTimeoutMs, go } from "#test/go";
import { runStoa } from "#test/launcher";
import { startReceiver } from "#test/notifications";
import { skipsPython } from "#test/python";
import { type Shop, startShop } from "#test/shop";
import { republish } from "../../cli/republish.js";
import { reachServices, type ServiceAccess } from "../../cli/service-access.js";
import { verifyShop } from "../../cli/verify/verify-shop.js";

// One shop's story, in order.

const publishers = [
  "catalog",
  "customers",
  "inventory",
  "orders",
  "payments",
  "shipping",
  ...(go ? ["reviews"] : []),
];

// What each domain keeps of others, and a way to spoil it that leaves its versions as they are.
const replicas = [
  ["orders", "customer_replicas", "name = 'Wrong'"],
  ["catalog", "variant_stock", "in_stock = not in_stock"],
  ["loyalty", "orders", "points = 999"],
  ["notifications", "contacts", "name = 'Wrong'"],
  ["notifications", "orders", "state = state || '\\x120139'::bytea"],
  ["notifications", "shipments", "state = state || '\\xa2060139'::bytea"],
  ...(go
    ? [
        ["catalog", "ratings", "sum = 1"],
        ["reviews", "purchases", "product_ids = '{}'"],
      ]
    : []),
  ...(skipsPython ? [] : [["recommendations", "products", "hidden = true"]]),
];

let shop: Shop;
let store: Commerce;
let access: ServiceAccess;
let receiver: Awaited<ReturnType<typeof startReceiver>>;
let [item, buyer] = [];

beforeAll(async () => {
  receiver = await startReceiver();
  shop = await startShop({
    components: [...publishers, "carts", "pricing", ...(skipsPython ? [] : ["recommendations"])],
    apart: ["orders", "loyalty", "notifications"],
    environment: { STOA_WEBHOOK_ALLOW_PRIVATE: "true", STOA_LOG_LEVEL: "error" },
  });
  const { environment } = shop;
  access = await reachServices({ dataDir: environment.STOA_DATA_DIR, environment });
  store = commerce(shop);
  await store.openForBusiness();
  const topics = [
    "order.confirmed",
    "order.updated",
    "shipment.created",
    "shipment.updated",
    "customer.updated",
  ];
  await store.asStaff("createWebhookEndpoint", "WebhookEndpointInput", {
    url: receiver.url,
    topics,
  });
  [item, buyer] = [await store.variant({ stock: 10 }), await store.customer()];
  await store.ship((await buy()).id);
}, buildTimeoutMs);
afterAll(async () => {
  access?.dispose();
  await shop?.dispose();
  await receiver?.dispose();
});

const buy = () => store.buy([[item, 1]], { token: buyer.token });

async function count(domain: string, rows: string): Promise<number> {
  return (await shop.sql(domain, `select count(*)::integer from ${rows}`))[0].count;
}

async function unpublished() {
  const counts = await Promise.all(
    publishers.map((domain) => count(domain, "outbox where published_at is null")),
  );
  return Math.max(...counts);
}

async function lag() {
  const broker = await openEventOperations(shop.environment.STOA_NATS_URL);
  const consumers = await broker.listConsumers().finally(broker.dispose);
  return consumers.filter((consumer) => consumer.lag > 0 || consumer.deadLetters > 0);
}

async function settle() {
  await expect.poll(() => count("orders", "sagas")).toBe(0);
  await expect.poll(unpublished, { interval: 500 }).toBe(0);
  await expect.poll(lag, { interval: 500 }).toEqual([]);
}

async function faults(waitMs = 60_000) {
  return (await verifyShop(access, { waitMs })).checks.filter(({ state }) => state !== "passed");
}

const confirmations = () => count("notifications", "mail_messages where kind = 'ORDER_CONFIRMED'");

function sent() {
  const tables = ["mail_messages", "notifications", "webhook_deliveries"];
  return Promise.all(tables.map((table) => count("notifications", table)));
}

function readReplicas() {
  return Promise.all(
    replicas.map(([domain, table]) => shop.sql(domain, `select * from ${table} order by 1`)),
  );
}

async function republishAll() {
  for (const domain of publishers) {
    expect(await republish(access, domain, 1)).toBeGreaterThan(0);
  }
  await settle();
}

describe("losing events", () => {
  it("loses nothing with NATS's whole store, and tells nobody twice", async () => {
    await settle();
    await Promise.all([shop.stop("loyalty"), shop.stop("notifications")]);
    await buy();
    await store.saveAddress(buyer.token, leeds, buyer.addressId);
    if (go) {
      const review = { productId: item.productId, rating: 4, authorName: "Ana" };
      await shop.rpc(ReviewsService, buyer.token).writeReview(review);
      await expect.poll(() => count("catalog", "ratings")).toBe(1);
      await shop.sql(
        "catalog",
        "delete from ratings; delete from inbox where consumer = 'ratings'",
      );
    }
    await expect.poll(unpublished, { interval: 500 }).toBe(0);
    expect(await confirmations()).toBe(1);

    await shop.stopNats();
    await rm(join(shop.environment.STOA_DATA_DIR, "nats", "jetstream"), { recursive: true });
    await shop.startNats();
    await Promise.all([shop.start("loyalty"), shop.start("notifications")]);

    await expect.poll(confirmations).toBe(2);
    await expect.poll(() => count("catalog", "ratings")).toBe(go ? 1 : 0);
    expect(await faults()).toEqual([]);
    await settle();
    expect(await confirmations()).toBe(2);
    expect(await count("notifications", "webhook_deliveries where topic = 'order.confirmed'")).toBe(
      2,
    );
  });

  it("publishes nothing again after a restart that kept the store", async () => {
    const readMarks = () =>
      shop.sql("inventory", "select published_at from outbox order by position");
    const before = await readMarks();
    await shop.stopNats();
    await shop.startNats();
    await buy();
    await expect.poll(confirmations).toBe(3);
    await settle();
    expect((await readMarks()).slice(0, before.length)).toEqual(before);
  });

  it("recovers from a stream that is deleted under open connections", async () => {
    const connection = await connect(shop.environment.STOA_NATS_URL);
    await shop.stop("loyalty");
    await buy();
    await expect.poll(unpublished, { interval: 500 }).toBe(0);
    await (await connection.jetstreamManager()).streams.delete("STOA");
    await connection.close();
    await shop.start("loyalty");
    await store.customer();
    await buy();
    await expect.poll(confirmations).toBe(5);
    if (go) {
      await expect.poll(() => count("reviews", "purchases")).toBe(5);
    }
    if (!skipsPython) {
      await expect.poll(() => count("recommendations", "orders")).toBe(5);
    }
    expect(await faults()).toEqual([]);
  });
});

describe("republishing", () => {
  it("repairs replicas that have the right version and the wrong contents", async () => {
    await settle();
    const [sound, sentBefore] = [await readReplicas(), await sent()];
    for (const [domain, table, change] of replicas) {
      await shop.sql(domain, `update ${table} set ${change}`);
    }
    for (const [index, rows] of (await readReplicas()).entries()) {
      expect(rows).not.toEqual(sound[index]);
    }
    await republishAll();
    expect(await readReplicas()).toEqual(sound);
    expect(await sent()).toEqual(sentBefore);
    expect(await faults(0)).toEqual([]);
  });

  it("rebuilds replicas that are gone, and sends nothing then or later", async () => {
    const [sound, sentBefore] = [await readReplicas(), await sent()];
    for (const [domain, table] of [["notifications", "notice_keys"], ...replicas.toReversed()]) {
      await shop.sql(domain, `delete from ${table}`);
    }
    await republishAll();
    expect(await readReplicas()).toEqual(sound);
    expect(await sent()).toEqual(sentBefore);
    expect(await faults(0)).toEqual([]);

    const [{ id }] = await shop.sql("orders", "select id from orders where status = 'CONFIRMED'");
    await store.ship(id);
    await settle();
    expect((await sent())[0]).toBe(sentBefore[0] + 1);
  });

  it("is a command, which names the domains that have events", async () => {
    const stoa = (...args: string[]) => runStoa(["events", "republish", ...args], shop.environment);
    expect(await stoa("customers", "--json")).toMatchObject({
      code: 0,
      stdout: '{"republished":2}\n',
    });
    expect(await stoa("carts")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Use one of catalog, customers"),
    });
    await settle();
  });
});

describe("reconciling the customer replica", () => {
  beforeAll(async () => {
    await shop.stop("orders");
    shop.environment.STOA_REPLICA_RECONCILE_SECONDS = "1";
    await shop.start("orders");
  });

  it.each([
    "update customer_replicas set addresses = '[]', email = 'wrong@example.com'",
    "update customer_replicas set version = version - 1",
    "update customer_replicas set version = 99",
    "update customer_replicas set id = id || '_stray'",
    "delete from customer_replicas",
  ])("undoes: %s", async (statement) => {
    const read = () => shop.sql("orders", "select * from customer_replicas order by id");
    const sound = await read();
    expect(await shop.sql("orders", `${statement} returning id`)).toHaveLength(2);
    await expect.poll(read, { interval: 500 }).toEqual(sound);
  });
});

it("prunes old event records, but never an event that has not gone out", async () => {
  await shop.stop("loyalty");
  await shop.stopNats();
  await shop.sql(
    "loyalty",
    `insert into outbox (type, entity_id, data, created_at, published_at) values
       ('t', 'old', '', now() - interval '9 days', now() - interval '8 days'),
       ('t', 'recent', '', now() - interval '9 days', now() - interval '6 days'),
       ('t', 'waiting', '', now() - interval '9 days', null);
     insert into inbox values
       ('c', 'old', now() - interval '15 days'), ('c', 'recent', now() - interval '13 days');
     insert into event_failures values ('c', 'old', 1, now() - interval '8 days')`,
  );
  await shop.start("loyalty");
  await expect.poll(() => count("loyalty", "event_failures")).toBe(0);
  const kept = await shop.sql(
    "loyalty",
    "select entity_id as id from outbox union all select event_id from inbox where consumer = 'c' order by 1",
  );
  expect(kept.map(({ id }) => id)).toEqual(["recent", "recent", "waiting"]);
});
