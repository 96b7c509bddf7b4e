import { CompiledQuery, sql } from "kysely";
import pg from "pg";
import {
  afterAll,
  afterEach,
  beforeAll,
  beforeEach,
  describe,
  expect,
  inject,
  it,
  onTestFinished,
  vi,
} from "vitest";
import { type Infrastructure, startInfrastructure } from "#test/infrastructure";
import { createLog } from "../telemetry/log.js";
import { compileOnce, deferredWrite } from "./compile-once.js";
import { type Database, openDatabase } from "./database.js";
import { isDatabaseOutage } from "./errors.js";
import { mostRuns, mostStatementsPerConnection, planEachTime } from "./prepared-statements.js";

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
const prepared = (db, columns = sql`statement`) =>
  rowsOf(db, sql`select ${columns} from pg_prepared_statements ${planEachTime}`);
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
    const { sql: db } = open();
    for (let count = 0; count < 2 * mostStatementsPerConnection + 5; count++) {
      const rows = await rowsOf(db, sql`select ${sql.lit(count)} + ${1} as sum`);
      expect(rows).toEqual([{ sum: count + 1 }]);
    }
    await readNote(db);
    const statements = await prepared(db);
    expect(statements).toHaveLength(mostStatementsPerConnection);
    expect(statements).toContainEqual({ statement: "select * from notes where id = $1" });
  });

  it("are planned anew from time to time, as their tables grow", async () => {
    const { sql: db } = open();
    for (let count = 0; count < mostRuns + 3; count++) {
      await readNote(db);
    }
    expect(await prepared(db, sql`generic_plans + custom_plans as runs`)).toEqual([{ runs: 3n }]);
  });

  it("work after a first run that failed", async () => {
    const { sql: db } = open();
    await expect(readNote(db, "no number")).rejects.toThrow("invalid input syntax");
    expect(await readNote(db)).toEqual([{ id: 1, fullText: "one" }]);
  });

  it.each([
    ["add column extra integer default 7", { id: 1, fullText: "one", extra: 7 }],
    ["rename column full_text to body", { id: 1, body: "one" }],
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

describe.each([true, false])("a transaction, with preparesStatements %s,", (preparesStatements) => {
  const addNote = deferredWrite(
    (_db, given) => sql`insert into notes values (${given("id")}, 'new')`,
  );
  const countNotes = async () => (await rowsOf(other.sql, sql`select from notes`)).length;
  let database: Database<object>;
  beforeEach(() => {
    database = open({ preparesStatements });
  });

  it("runs deferred writes before what follows them, and commits the last ones", async () => {
    await database.transaction(async ({ sql: db }) => {
      await addNote(db, { id: 3 });
      expect(await readNote(db, 3)).toEqual([{ id: 3, fullText: "new" }]);
      await addNote(db, { id: 4 });
      await addNote(db, { id: 5 });
      expect(await countNotes()).toBe(2);
    });
    expect(await countNotes()).toBe(5);
  });

  it("commits nothing if a deferred write fails", async () => {
    const committed = vi.fn();
    const write = database.transaction(async ({ sql: db, afterCommit }) => {
      afterCommit(committed);
      for (const id of [3, 1, 4]) {
        await addNote(db, { id });
      }
    });
    await expect(write).rejects.toMatchObject({ constraint: "notes_pkey" });
    expect(committed).not.toHaveBeenCalled();
    expect(await countNotes()).toBe(2);
    await addNote(database.sql, { id: 3 });
    expect(await countNotes()).toBe(3);
  });

  it("cannot commit after an error that was swallowed", async () => {
    const write = database.transaction(async ({ sql: db }) => {
      await addNote(db, { id: 3 });
      await readNote(db, "no number").catch(() => {});
    });
    await expect(write).rejects.toThrow("invalid input syntax");
    expect(await countNotes()).toBe(2);
  });

  it("runs statements that start together in order, in one round trip", async () => {
    const bump = compileOnce(() => sql`update notes set id = id * 2 where id > 1 returning id`);
    await readNote(database.sql);
    const query = vi.spyOn(pg.Client.prototype, "query");
    onTestFinished(() => query.mockRestore());
    await database.transaction(async ({ sql: db }) => {
      const replies = await Promise.all([bump(db, {}), bump(db, {}), bump(db, {})]);
      expect(replies.flat()).toEqual([{ id: 4 }, { id: 8 }, { id: 16 }]);
      expect(query).toHaveBeenCalledOnce();
    });
  });

  it("drops deferred writes when it fails, and refuses a statement that comes late", async () => {
    let leaked = database.sql;
    const write = database.transaction(async ({ sql: db }) => {
      leaked = db;
      await addNote(db, { id: 3 });
      throw new Error("No.");
    });
    await expect(write).rejects.toThrow("No.");
    await expect(addNote(leaked, { id: 4 })).rejects.toThrow("has ended");
    await database.transaction(({ sql: db }) => readNote(db));
    expect(await countNotes()).toBe(2);
  });
});

describe("on somebody else's server,", () => {
  const setDefault = (setting: string) => change(`alter role current_user set ${setting}`);
  const resetDefaults = () => change("alter role current_user reset all");
  afterEach(resetDefaults);

  it("times and backslashes mean the same, whatever its defaults", async () => {
    await setDefault("datestyle = 'SQL, DMY'");
    await setDefault("timezone = 'Europe/London'");
    await setDefault("standard_conforming_strings = off");
    const beforeClocksChange = new Date("2026-03-28T12:00:00Z");
    const query = sql`
      select ${beforeClocksChange}::timestamptz + interval '1 day' as time, 'a\\n' as text
    `;
    expect(await rowsOf(open().sql, query)).toEqual([
      { time: new Date("2026-03-29T12:00:00Z"), text: "a\\n" },
    ]);
  });

  it("a transaction sees what was committed while it waited for a lock", async () => {
    await setDefault("default_transaction_isolation = 'repeatable read'");
    const notes = await open().transaction(async ({ sql: db }) => {
      await readNote(db);
      await change("update notes set full_text = 'changed'");
      return readNote(db);
    });
    expect(notes).toEqual([{ id: 1, fullText: "changed" }]);
  });

  it("a connection that has become read-only, as after a failover, is replaced", async () => {
    await setDefault("default_transaction_read_only = on");
    const database = open();
    const remove = (db) => rowsOf(db, sql`delete from notes where id = 1 returning id`);
    const inTransaction = () => database.transaction(({ sql: db }) => remove(db));
    await expect(remove(database.sql)).rejects.toSatisfy(isDatabaseOutage);
    await expect(inTransaction()).rejects.toSatisfy(isDatabaseOutage);
    await resetDefaults();
    expect(await inTransaction()).toEqual([{ id: 1 }]);
  });

  it.each(["57P05", "25P04", "55P03", "53100", "40P01"])("%s is an outage", async (code) => {
    const raised = change(`do $$ begin raise using errcode = '${code}'; end $$`);
    await expect(raised).rejects.toSatisfy(isDatabaseOutage);
  });

  it("a database that cannot hold Unicode is refused", async () => {
    const url = new URL(inject("postgresAdminUrl"));
    const admin = new pg.Client(url.href);
    const name = `latin_${process.pid}`;
    await admin.connect();
    onTestFinished(() => admin.query(`drop database ${name} (force)`).then(() => admin.end()));
    await admin.query(`
      create database ${name} template template0 encoding LATIN1 locale 'C' locale_provider libc
    `);
    url.pathname = name;
    await expect(readNote(open({ url: url.href }).sql)).rejects.toThrow("encoding LATIN1");
  });
});

it("runs the loser of a deadlock again, and commits it once", async () => {
  const database = open({ poolSize: 2 });
  const committed = vi.fn();
  let holders = 0;
  const mark = (first: number, second: number) =>
    database.transaction(async ({ sql: db, afterCommit }) => {
      const append = (id) =>
        sql`update notes set full_text = full_text || '!' where id = ${id}`.execute(db);
      afterCommit(committed);
      await append(first);
      holders += 1;
      await expect.poll(() => holders).toBeGreaterThanOrEqual(2);
      await append(second);
    });
  await Promise.all([mark(1, 2), mark(2, 1)]);
  expect(await readNote(other.sql)).toEqual([{ id: 1, fullText: "one!!" }]);
  expect(committed).toHaveBeenCalledTimes(2);
});

it("does not repeat a transaction whose connection was lost: it may have committed", async () => {
  const work = vi.fn(({ sql: db }) =>
    rowsOf(db, sql`select pg_terminate_backend(pg_backend_pid())`),
  );
  await expect(open().transaction(work)).rejects.toSatisfy(isDatabaseOutage);
  expect(work).toHaveBeenCalledOnce();
});

it("does not mistake too many parameters for an outage", async () => {
  const query = CompiledQuery.raw("select 1", Array(65_536).fill(1));
  await expect(open().sql.executeQuery(query)).rejects.toThrow("Expected at most 65535 parameters");
});
