import { sql } from "kysely";
import pg from "pg";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { type Infrastructure, startInfrastructure } from "#test/infrastructure";
import { type Database, openDatabase } from "../db/database.js";
import { isDatabaseOutage } from "../db/errors.js";
import { createLog } from "../telemetry/log.js";
import { hitSqlLimit, withoutSqlLimit } from "./sql-limit.js";

let infrastructure: Infrastructure;
let database: Database<unknown>;
let other: pg.Client;

beforeAll(async () => {
  infrastructure = await startInfrastructure(["inventory"]);
  const url = infrastructure.environment.STOA_INVENTORY_DATABASE_URL;
  const log = createLog("silent");
  database = openDatabase({ url, poolSize: 1, timeoutSeconds: 1, log, onEvents() {} });
  other = new pg.Client(url);
  await other.connect();
  await other.query("create table counts as select 0 as count; create table held ()");
});

afterAll(async () => {
  await other?.end();
  await database?.sql.destroy();
  await infrastructure?.dispose();
});

const addOne = sql`update counts set count = count + 1`;
const readCount = async () => (await other.query("select count from counts for update")).rows;

it("lets upkeep run past the limit", async () => {
  const work = (inside) => sql`select 1 as done from pg_sleep(1.1)`.execute(inside);
  expect((await withoutSqlLimit(database.sql, work)).rows).toEqual([{ done: 1 }]);
});

it("rolls a write back whole when a statement of it waits too long", async () => {
  await other.query("begin; lock table held");
  onTestFinished(async () => void (await other.query("rollback")));
  const write = database.transaction(async (inside) => {
    await addOne.execute(inside.sql);
    await sql`select from held`.execute(inside.sql);
  });
  await expect(write).rejects.toSatisfy((error) => hitSqlLimit(error) && isDatabaseOutage(error));
  expect(await readCount()).toEqual([{ count: 0 }]);
});

it("frees the locks of a process that froze in a transaction, which then cannot commit", async () => {
  const write = database.transaction(async (inside) => {
    await addOne.execute(inside.sql);
    expect(await readCount()).toEqual([{ count: 0 }]);
  });
  await expect(write).rejects.toSatisfy(isDatabaseOutage);
  expect(await readCount()).toEqual([{ count: 0 }]);
});

it("goes on after the server has closed an idle connection", async () => {
  const pidOf = async () => (await sql`select pg_backend_pid() as pid`.execute(database.sql)).rows;
  const [{ pid }] = await pidOf();
  await other.query("select pg_terminate_backend($1, 60000)", [pid]);
  await expect.poll(pidOf).not.toEqual([{ pid }]);
});
