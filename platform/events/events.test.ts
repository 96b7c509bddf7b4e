import { readFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { create, toBinary } from "@bufbuild/protobuf";
import { sql } from "kysely";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { MoneySchema } from "#proto/common/v1/money_pb";
import { type Infrastructure, startInfrastructure } from "#test/infrastructure";
import { type Database, openDatabase } from "../db/database.js";
import { migrate } from "../db/migrate.js";
import { createLog } from "../telemetry/log.js";
import type { Bus } from "./bus.js";
import { consumer } from "./consumer.js";
import { createNatsBus } from "./nats-bus.js";
import { openEventOperations } from "./nats-operations.js";
import { connect, ensureStream } from "./nats-stream.js";
import { appendToOutbox, forgetEvents, readUnpublished } from "./outbox.js";
import { createRelay } from "./relay.js";

const log = createLog("silent");
const handled = [];
let infrastructure: Infrastructure;
let database: Database<object>;
let bus: Bus;
let stopConsuming: () => Promise<void>;
let failuresLeft = 0;
let offer = (_rows) => {};

const notes = consumer({
  name: "notes",
  event: MoneySchema,
  async handle({ afterCommit }, { currency }) {
    if (failuresLeft-- > 0) {
      throw new Error("Not yet.");
    }
    afterCommit(() => handled.push(currency));
  },
});

beforeAll(async () => {
  infrastructure = await startInfrastructure(["sample"]);
  const {
    STOA_SAMPLE_DATABASE_URL: url,
    STOA_NATS_URL,
    STOA_DATA_DIR,
  } = infrastructure.environment;
  database = openDatabase({ url, poolSize: 4, log, onEvents: (rows) => offer(rows) });
  await migrate(database.sql, pathToFileURL(`${STOA_DATA_DIR}/`));
  bus = createNatsBus({ url: STOA_NATS_URL, log });
  stopConsuming = bus.consume({ ...notes, handle: (event) => notes.receive(database, event) });
});
afterAll(async () => {
  await stopConsuming();
  await bus.dispose();
  await database.sql.destroy();
  await infrastructure.dispose();
});

const write = (currency: string) =>
  database.transaction(async ({ emit }) => emit(MoneySchema, "entity", { currency }));

const countUnpublished = async () =>
  (await sql`select from outbox where published_at is null`.execute(database.sql)).rows.length;

async function relay() {
  const stop = createRelay({ db: () => database.sql, bus, source: "sample", log }).worker.start(
    log,
  );
  await expect.poll(countUnpublished).toBe(0).finally(stop);
}

it("publishes an event if and only if its transaction commits", async () => {
  const rolledBack = database.transaction(async ({ emit }) => {
    emit(MoneySchema, "entity", { currency: "rolled back" });
    throw new Error("No.");
  });
  await expect(rolledBack).rejects.toThrow("No.");
  await write("committed");
  await relay();
  await expect.poll(() => handled).toContain("committed");
  expect(handled).not.toContain("rolled back");
});

it("publishes an event that commits after a later one has gone out", async () => {
  await database.sql.transaction().execute(async (slow) => {
    const message = { $typeName: MoneySchema.typeName, minorUnits: 0n, currency: "slow" };
    await appendToOutbox(slow, [{ schema: MoneySchema, entityId: "entity", message }]);
    await write("quick");
    await relay();
  });
  await relay();
  await expect.poll(() => handled.slice(-2)).toEqual(["quick", "slow"]);
});

it("keeps events while NATS is down", async () => {
  await infrastructure.stopNats();
  await write("patient");
  await Promise.all([relay(), infrastructure.startNats()]);
  await expect.poll(() => handled).toContain("patient");
});

it("handles an event once, after failures and however often it comes", async () => {
  failuresLeft = 2;
  await write("once");
  await relay();
  await expect.poll(() => handled).toContain("once");
  const { rows } = await sql`select event_id as id, data from outbox`.execute(database.sql);
  await Promise.all([...rows, ...rows].map((event) => notes.receive(database, event)));
  expect(handled).toEqual([...new Set(handled)]);
});

it("handles a batch in one transaction, and lets only its bad event fail", async () => {
  await sql`create table seen (currency text, transaction_id bigint)`.execute(database.sql);
  const batched = consumer({
    name: "batched",
    event: MoneySchema,
    isBatched: true,
    async handle({ sql: db }, { currency }) {
      await sql`insert into seen values (${currency}, txid_current())`.execute(db);
      if (currency === "poison") {
        throw new Error("Never.");
      }
    },
  });
  const receive = (id: string) => {
    const data = toBinary(MoneySchema, create(MoneySchema, { currency: id }));
    return batched.receive(database, { id, data, time: new Date() });
  };
  const transactions = async () => {
    const groups = sql`
      select string_agg(currency, '' order by currency) as ids
      from seen group by transaction_id order by 1
    `;
    return (await groups.execute(database.sql)).rows.map(({ ids }) => ids);
  };

  await Promise.all(["a", "b", "c", "c", "a", "d"].map(receive));
  expect(await transactions()).toEqual(["a", "bcd"]);

  const outcomes = await Promise.allSettled(["e", "f", "poison", "g"].map(receive));
  expect(outcomes.map(({ status }) => status === "rejected")).toEqual([false, false, true, false]);
  expect(await transactions()).toEqual(["a", "bcd", "e", "f", "g"]);
});

it("relays what it is offered, what it is not, and what came while NATS was down", async () => {
  const running = createRelay({ db: () => database.sql, bus, source: "sample", log });
  onTestFinished(running.worker.start(log));
  await write("not offered");
  await expect.poll(() => handled).toContain("not offered");
  offer = running.offer;
  await write("offered");
  await expect.poll(() => handled).toContain("offered");
  await infrastructure.stopNats();
  await write("offered in vain");
  await infrastructure.startNats();
  await expect.poll(() => handled).toContain("offered in vain");
  await expect.poll(countUnpublished).toBe(0);
  expect(handled).toEqual([...new Set(handled)]);
});

async function manage() {
  const connection = await connect(infrastructure.environment.STOA_NATS_URL);
  onTestFinished(() => connection.close());
  return { connection, streams: (await connection.jetstreamManager()).streams };
}

/** Events that no consumer follows. */
function writeLarge(count: number, bytes: number) {
  return sql`
    insert into outbox (type, entity_id, data)
    select 'stoa.Large', 'large', repeat('x', ${bytes})::bytea from generate_series(1, ${count})
  `.execute(database.sql);
}

it("passes over events that NATS will not take, and publishes them once it will", async () => {
  const { streams } = await manage();
  await streams.update("STOA", { max_msg_size: 1000 });
  await writeLarge(250, 2000);
  await writeLarge(1, 9 * 2 ** 20);
  const watched = { ...log, warn() {}, error: vi.fn() };
  const running = createRelay({ db: () => database.sql, bus, source: "sample", log: watched });
  onTestFinished(running.worker.start(log));
  await write("small");
  await expect.poll(() => handled).toContain("small");
  await expect.poll(countUnpublished).toBe(251);
  expect(watched.error).toHaveBeenCalledWith(
    expect.objectContaining({ type: "stoa.Large", entityId: "large", bytes: 9 * 2 ** 20 }),
    expect.stringContaining("max_payload"),
  );

  await streams.update("STOA", { max_msg_size: -1 });
  await infrastructure.stopNats();
  await expect.poll(bus.streamId).toBeUndefined();
  running.worker.wake();
  await infrastructure.startNats();
  await expect.poll(countUnpublished).toBe(1);
  await sql`delete from outbox where type = 'stoa.Large'`.execute(database.sql);
});

it("holds only a few large events in memory at once", async () => {
  await writeLarge(6, 4 * 2 ** 20);
  const { rows, hasMore } = await readUnpublished(database.sql, []);
  expect([rows.length, hasMore]).toEqual([4, true]);
  await relay();
});

it("is not cut off when it pulls a backlog of large events", async () => {
  const event = { type: "stoa.Backlog", source: "sample", entityId: "a", time: new Date() };
  const data = new Uint8Array(4 * 2 ** 20);
  for (let count = 0; count < 40; count++) {
    await bus.publish({ ...event, id: `backlog-${count}`, data });
  }
  const handle = async () => {};
  onTestFinished(bus.consume({ name: "backlog", type: event.type, concurrency: 64, handle }));
  await expect.poll(async () => (await bus.countBacklog()).get("backlog")).toBe(0);
  const logFile = `${infrastructure.environment.STOA_DATA_DIR}/logs/nats.log`;
  expect(await readFile(logFile, "utf8")).not.toContain("Slow Consumer");
});

it("goes on hearing after a listener has thrown", async () => {
  const heard = [];
  const stop = bus.hear("topic", ([byte]) => {
    heard.push(byte);
    throw new Error("Unreadable.");
  });
  onTestFinished(stop);
  bus.broadcast("topic", Uint8Array.of(1));
  bus.broadcast("topic", Uint8Array.of(2));
  await expect.poll(() => heard).toEqual([1, 2]);
});

it("keeps the dead letters of a stream and of its successor, and replays each once", async () => {
  const { connection, streams } = await manage();
  const operations = await openEventOperations(infrastructure.environment.STOA_NATS_URL);
  onTestFinished(operations.dispose);
  const letters = async () => (await operations.listDeadLetters(9)).map(({ eventId }) => eventId);
  const event = { type: "stoa.Bad", source: "sample", entityId: "a", time: new Date() };
  const handle = () => Promise.reject(new Error("Never."));
  for (const id of ["first", "second"]) {
    await streams.delete("STOA");
    await ensureStream(connection);
    await bus.publish({ ...event, id, data: Uint8Array.of() });
    const stop = bus.consume({ name: "bad", type: event.type, handle, givesUp: async () => true });
    await expect.poll(letters).toContain(id).finally(stop);
  }
  await Promise.all([operations.replay({}), operations.replay({})]);
  expect(await letters()).toEqual([]);
  expect((await bus.countBacklog()).get("bad")).toBe(2);
});

it("forgets an entity's events without reading the whole outbox", async () => {
  await writeLarge(2000, 100);
  await sql`analyze outbox`.execute(database.sql);
  const scans = sql`select seq_scan from pg_stat_xact_user_tables where relname = 'outbox'`;
  await database.transaction(async ({ sql: db }) => {
    const before = await scans.execute(db);
    await forgetEvents(db, MoneySchema, ["entity"]);
    expect(await scans.execute(db)).toEqual(before);
  });
  const left = await sql`select distinct entity_id from outbox`.execute(database.sql);
  expect(left.rows).toEqual([{ entityId: "large" }]);
});
