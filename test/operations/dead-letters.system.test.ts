import { randomUUID } from "node:crypto";
import type { JetStreamManager, NatsConnection } from "nats";
import pg from "pg";
import { afterAll, beforeAll, expect, inject, it, onTestFinished } from "vitest";
import { componentSetting } from "#platform/config/settings";
import { retentionSeconds } from "#platform/events/envelope";
import { type EventOperations, openEventOperations } from "#platform/events/nats-operations";
import { connect } from "#platform/events/nats-stream";
import { OrderChangedSchema } from "#proto/orders/v1/order_pb";
import { buildTimeoutMs, go } from "#test/go";
import { runStoa } from "#test/launcher";
import { skipsPython } from "#test/python";
import { type Shop, startShop } from "#test/shop";

// One consumer of OrderChanged in each language, and the column where it keeps an order's id.
const followers = [
  { domain: "loyalty", name: "loyalty-award-points", table: "orders", id: "id" },
  !skipsPython && {
    domain: "recommendations",
    name: "recommendations-orders",
    table: "orders",
    id: "id",
  },
  go && { domain: "reviews", name: "reviews-purchases", table: "purchases", id: "order_id" },
].filter(Boolean);
const names = followers.map(({ name }) => name);

let shop: Shop;
let connection: NatsConnection;
let manager: JetStreamManager;
let broker: EventOperations;

beforeAll(async () => {
  shop = await startShop({
    components: [],
    apart: followers.map(({ domain }) => domain),
    environment: { STOA_LOG_LEVEL: "silent" },
  });
  connection = await connect(shop.environment.STOA_NATS_URL);
  manager = await connection.jetstreamManager();
  broker = await openEventOperations(shop.environment.STOA_NATS_URL);
}, buildTimeoutMs);
afterAll(async () => {
  await connection?.close();
  await broker?.dispose();
  await shop?.dispose();
});

const each = (work) => Promise.all(followers.map(work));
const all = (value) => followers.map(() => value);
const stoa = (...args: string[]) => runStoa(["events", ...args], shop.environment);

function publishOrder(id: string) {
  return shop.publish(OrderChangedSchema, id, { order: { id, version: 1, customerId: "ana" } });
}

function whoHas(orderId: string) {
  return each(async ({ domain, table, id }) => {
    const rows = await shop.sql(domain, `select from ${table} where ${id} = $1`, [orderId]);
    return rows.length > 0;
  });
}

function deliveries() {
  return each(
    async ({ name }) => (await manager.consumers.info("STOA", name)).delivered.consumer_seq,
  );
}

async function untilEachHasTried(times: number, before: number[]) {
  const fewest = async () =>
    Math.min(...(await deliveries()).map((count, index) => count - before[index]));
  // The next delivery shows that this many have failed.
  await expect.poll(fewest).toBeGreaterThan(times);
}

async function lettersOf(entityId: string) {
  const letters = (await broker.listDeadLetters(100)).filter(
    (letter) => letter.entityId === entityId,
  );
  return letters.map(({ consumer }) => consumer).sort();
}

/** Makes each follower's database refuse one order with an SQLSTATE, until the result is called. */
async function refuse(orderId: string, code: string) {
  await each(({ domain, table, id }) =>
    shop.sql(
      domain,
      `create function refuse() returns trigger language plpgsql as $$
         begin raise E'Not\\r\\nthis \\x1b[31mone, née.' using errcode = '${code}'; end $$;
       create trigger refuse before insert on ${table}
         for each row when (new.${id} = '${orderId}') execute function refuse()`,
    ),
  );
  return () => each(({ domain }) => shop.sql(domain, "drop function refuse cascade"));
}

it("takes over a durable that an earlier release made", async () => {
  await expect.poll(deliveries).toHaveLength(followers.length);
  await each(async ({ domain, name }) => {
    await shop.stop(domain);
    const { config } = await manager.consumers.info("STOA", name);
    await manager.consumers.delete("STOA", name);
    const filter = { filter_subjects: undefined, filter_subject: "stoa.orders.v1.OrderChanged.*" };
    await manager.consumers.add("STOA", { ...config, ...filter });
    await shop.start(domain);
  });
  const subjects = () =>
    each(
      async ({ name }) => (await manager.consumers.info("STOA", name)).config.filter_subjects?.[1],
    );
  await expect.poll(subjects).toEqual(names.map((name) => `stoa.replay.${name}`));
});

it("sets aside what fails five times, and holds up nothing meanwhile", async () => {
  const accept = await refuse("refused", "23514");
  await publishOrder("refused");
  await connection.jetstream().publish("stoa.orders.v1.OrderChanged.x", Uint8Array.of(255));
  await publishOrder("good");
  await expect.poll(() => whoHas("good")).toEqual(all(true));
  await expect.poll(() => lettersOf("refused")).toEqual(names);
  await expect.poll(() => lettersOf("")).toEqual(names);
  await accept();
  const failures = await each(({ domain }) =>
    shop.sql(domain, "select distinct failures from event_failures"),
  );
  expect(failures).toEqual(all([{ failures: 5 }]));
  const { config } = await manager.streams.info("STOA_DEAD");
  expect(config.max_age).toBe(retentionSeconds * 1e9);
});

it("shows each consumer's dead letters as a gauge, and a zero where it has none", async () => {
  const text = await (await fetch(new URL("/metrics", shop.urlOf("loyalty")))).text();
  const series = [...text.matchAll(/^stoa_dead_letters\{consumer="(.+)"\} (\d+)$/gm)];
  const withLetters = series.filter(([, , count]) => count !== "0");
  expect(withLetters.map(([, name, count]) => [name, count]).sort()).toEqual(
    names.map((name) => [name, "2"]),
  );
  expect(series.length).toBeGreaterThan(withLetters.length);
});

it("shows lag and dead letters", async () => {
  await shop.stop("loyalty");
  await publishOrder("waiting");
  const { consumers, deadLetters } = JSON.parse((await stoa("--json")).stdout);
  const { stdout } = await stoa();
  await shop.start("loyalty");
  expect(consumers).toContainEqual(
    expect.objectContaining({ name: names[0], lag: 1, deadLetters: 2 }),
  );
  expect(deadLetters.filter(({ entityId }) => entityId === "refused")).toMatchObject(
    all({
      type: OrderChangedSchema.typeName,
      reason: expect.stringContaining("Not this  [31mone, n e."),
    }),
  );
  expect(stdout).toMatch(/loyalty-award-points .* refused +Not this/);
  await expect.poll(() => whoHas("waiting")).toEqual(all(true));
});

it("replays a dead letter to its own consumer alone", async () => {
  const { eventId } = (await broker.listDeadLetters(100)).find(
    ({ entityId }) => entityId === "refused",
  );
  for (const [turn, name] of names.entries()) {
    const before = await deliveries();
    const { stdout } = await stoa("replay", "--consumer", name, "--id", eventId, "--json");
    expect(JSON.parse(stdout)).toEqual({ replayed: 1 });
    await expect.poll(() => whoHas("refused")).toEqual(names.map((_name, index) => index <= turn));
    expect(await deliveries()).toEqual(
      before.map((count, index) => count + Number(index === turn)),
    );
    expect(await lettersOf("refused")).toEqual(names.slice(turn + 1));
  }
});

it("sets a replayed event aside again if it still fails", async () => {
  expect((await stoa("replay")).stdout).toBe(`Dead letters given back: ${names.length}.\n`);
  await expect.poll(() => lettersOf("")).toEqual(names);
});

it("refuses to replay what does not exist, and says when NATS is away", async () => {
  const refusal = (text: string) => ({ code: 1, stderr: expect.stringContaining(text) });
  expect(await stoa("replay", "--consumer", "*")).toMatchObject(refusal("--consumer is not valid"));
  expect(await stoa("replay", "--id", randomUUID())).toMatchObject(refusal("--id matches no"));
  const STOA_NATS_URL = `nats://127.0.0.1:${Number(shop.environment.STOA_PORT) + 49}`;
  expect(await runStoa(["events"], { STOA_NATS_URL })).toMatchObject(refusal("Cannot use NATS"));
});

it("never sets an event aside while its consumer's database is away", async () => {
  const admin = new pg.Client(inject("postgresAdminUrl"));
  await admin.connect();
  const databases = followers.map(({ domain }) =>
    new URL(shop.environment[componentSetting(domain, "DATABASE_URL")]).pathname.slice(1),
  );
  async function allowConnections(isAllowed: boolean) {
    for (const database of databases) {
      await admin.query(`alter database ${database} allow_connections ${isAllowed}`);
    }
  }
  try {
    await allowConnections(false);
    await admin.query(
      "select pg_terminate_backend(pid, 60000) from pg_stat_activity where datname = any($1)",
      [databases],
    );
    const before = await deliveries();
    await publishOrder("patient");
    await untilEachHasTried(5, before);
  } finally {
    await allowConnections(true);
    await admin.end();
  }
  await expect.poll(() => whoHas("patient")).toEqual(all(true));
  expect(await lettersOf("patient")).toEqual([]);
});

it("does not count a deadlock against an event", async () => {
  await each(({ domain }) => shop.sql(domain, "delete from event_failures"));
  const accept = await refuse("unlucky", "40P01");
  const before = await deliveries();
  await publishOrder("unlucky");
  await untilEachHasTried(2, before);
  await accept();
  await expect.poll(() => whoHas("unlucky")).toEqual(all(true));
  expect(await each(({ domain }) => shop.sql(domain, "table event_failures"))).toEqual(all([]));
});

it("leaves a durable's tuning alone", async () => {
  await each(async ({ domain, name }) => {
    await shop.stop(domain);
    await manager.consumers.update("STOA", name, { max_ack_pending: 77 });
    await shop.start(domain);
  });
  await publishOrder("tuned");
  await expect.poll(() => whoHas("tuned")).toEqual(all(true));
  const limits = await each(
    async ({ name }) => (await manager.consumers.info("STOA", name)).config.max_ack_pending,
  );
  expect(limits).toEqual(all(77));
});

it("makes a deleted durable again, even if pulls from it go unanswered", async () => {
  // While anybody listens to a subject, NATS does not report that it has no responder.
  const eavesdropper = connection.subscribe("$JS.API.CONSUMER.MSG.NEXT.>");
  onTestFinished(() => eavesdropper.unsubscribe());
  await connection.flush();
  await each(({ name }) => manager.consumers.delete("STOA", name));
  await publishOrder("orphan");
  await expect.poll(() => whoHas("orphan")).toEqual(all(true));
});

it("leaves connections that have become read-only, as after a failover", async () => {
  const admin = new pg.Client(inject("postgresAdminUrl"));
  await admin.connect();
  onTestFinished(() => admin.end());
  const roles = followers.map(
    ({ domain }) => new URL(shop.environment[componentSetting(domain, "DATABASE_URL")]).username,
  );
  const alterRoles = (how: string) =>
    admin.query(roles.map((role) => `alter role ${role} ${how};`).join(""));
  await alterRoles("set default_transaction_read_only = on");
  await admin.query(
    "select pg_terminate_backend(pid, 60000) from pg_stat_activity where usename = any($1)",
    [roles],
  );
  const before = await deliveries();
  await publishOrder("failed-over");
  await untilEachHasTried(2, before);
  await alterRoles("reset all");
  await expect.poll(() => whoHas("failed-over")).toEqual(all(true));
});
