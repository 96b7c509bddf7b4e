import { pathToFileURL } from "node:url";
import { create, toBinary } from "@bufbuild/protobuf";
import { sql } from "kysely";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { MoneySchema } from "#proto/common/v1/money_pb";
import { type Infrastructure, startInfrastructure } from "#test/infrastructure";
import { type Database, openDatabase } from "../db/database.js";
import { migrate } from "../db/migrate.js";
import { createLog } from "../telemetry/log.js";
import type { Bus } from "./bus.js";
import { consumer } from "./consumer.js";
import { createNatsBus } from "./nats-bus.js";
import { appendToOutbox, relayOutbox } from "./outbox.js";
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

const relay = () => expect.poll(() => relayOutbox(database.sql, bus, "sample")).toBe(false);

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
  await expect(relayOutbox(database.sql, bus, "sample")).rejects.toThrow();
  await infrastructure.startNats();
  await relay();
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
  const unpublished = sql`select from outbox where published_at is null`;
  await expect.poll(async () => (await unpublished.execute(database.sql)).rows).toEqual([]);
  expect(handled).toEqual([...new Set(handled)]);
});
