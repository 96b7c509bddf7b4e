import { sql } from "kysely";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { type Infrastructure, startInfrastructure } from "#test/infrastructure";
import { createLog } from "../telemetry/log.js";
import { compileOnce } from "./compile-once.js";
import { type Database, openDatabase } from "./database.js";
import { mostStatementsPerConnection, planEachTime } from "./prepared-statements.js";

let infrastructure: Infrastructure;
let opened: Database<object>[] = [];
let other: Database<object>;

function open(options = {}) {
  const url = infrastructure.environment.STOA_SAMPLE_DATABASE_URL;
  const log = createLog("silent");
  const database = openDatabase({ url, poolSize: 1, log, onEvents() {}, ...options });
  opened.push(database);
  return database;
}

const rowsOf = async (db, query) => (await query.execute(db)).rows;
const prepared = (db) => rowsOf(db, sql`select statement from pg_prepared_statements`);
const readNote = (db, id = 1) => rowsOf(db, sql`select * from notes where id = ${id}`);
const change = (statement: string) => sql.raw(statement).execute(other.sql);

beforeAll(async () => {
  infrastructure = await startInfrastructure(["sample"]);
});
beforeEach(async () => {
  other = open();
  await change(`
    drop table if exists notes;
    create table notes (id integer primary key, full_text text);
    insert into notes values (1, 'one'), (2, 'two')
  `);
});
afterEach(async () => {
  await Promise.all(opened.map((database) => database.sql.destroy()));
  opened = [];
});
afterAll(() => infrastructure.dispose());

describe("prepared statements", () => {
  it("are parsed once for all values", async () => {
    const { sql: db } = open();
    expect(await readNote(db, 1)).toEqual([{ id: 1, fullText: "one" }]);
    expect(await readNote(db, 2)).toEqual([{ id: 2, fullText: "two" }]);
    expect(await prepared(db)).toEqual([{ statement: "select * from notes where id = $1" }]);
  });

  it("are not made when turned off, or for a query that opts out", async () => {
    const off = open({ preparesStatements: false }).sql;
    await readNote(off);
    expect(await prepared(off)).toEqual([]);
    const on = open().sql;
    await on.selectFrom("notes").selectAll().where("id", "=", 1).modifyEnd(planEachTime).execute();
    expect(await prepared(on)).toEqual([]);
  });

  it("are bounded on a connection, and later ones are still prepared", async () => {
    const database = open();
    await database.transaction(async ({ sql: db }) => {
      for (let count = 0; count < mostStatementsPerConnection + 5; count++) {
        await sql`select ${sql.lit(count)} + ${1}`.execute(db);
      }
      expect(await prepared(db)).toHaveLength(mostStatementsPerConnection);
    });
    await readNote(database.sql);
    expect(await prepared(database.sql)).toHaveLength(1);
  });

  it.each([
    ["add column extra integer default 7", { id: 1, fullText: "one", extra: 7 }],
    ["alter column id type text", { id: "1", fullText: "one" }],
  ])("survive another instance's migration: %s", async (alteration, note) => {
    const { sql: db } = open();
    await readNote(db);
    await change(`alter table notes ${alteration}`);
    expect(await readNote(db)).toEqual([note]);
  });

  it("start a transaction again after a migration, and commit it once", async () => {
    const database = open({ poolSize: 3 });
    await Promise.all([1, 2, 3].map(() => readNote(database.sql)));
    await change("alter table notes add column extra integer default 7");
    const committed = vi.fn();
    const notes = await database.transaction(async ({ sql: db, afterCommit }) => {
      afterCommit(committed);
      await sql`update notes set full_text = full_text || '!'`.execute(db);
      return readNote(db);
    });
    expect(notes).toEqual([{ id: 1, fullText: "one!", extra: 7 }]);
    expect(committed).toHaveBeenCalledOnce();
  });
});

it("builds a compiled query once, and gives each call its own values", async () => {
  const database = open();
  const build = vi.fn((db, given) =>
    db.selectFrom("notes").select("fullText").where("id", "=", given("id")).limit(5),
  );
  const selectNote = compileOnce(build);
  const inside = await database.transaction(({ sql: db }) => selectNote(db, { id: 1 }));
  expect(inside).toEqual([{ fullText: "one" }]);
  expect(await selectNote(database.sql, { id: 2 })).toEqual([{ fullText: "two" }]);
  expect(build).toHaveBeenCalledOnce();
});
