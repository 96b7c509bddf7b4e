import { pipeline } from "node:stream/promises";
import pg from "pg";
import { from as copyFrom } from "pg-copy-streams";
import type { Archive } from "./archive.js";
import { copyTarget, quoteAll } from "./connection.js";
import type { DatabaseContents } from "./manifest.js";

/** Builds and fills an empty database, in a transaction that the caller commits. */
export async function loadDatabase(
  client: pg.Client,
  source: { contents: DatabaseContents; schema: string[]; archive: Archive; signal: AbortSignal },
): Promise<void> {
  const { contents, schema, archive, signal } = source;
  const names = contents.tables.map(({ name }) => name);
  await client.query("begin");
  if (names.length === 0) {
    return;
  }
  await runAll(client, schema);
  // A migration may have inserted rows, and the backup has them too.
  await client.query(`truncate ${quoteAll(names)}`);
  const resumeRules = await suspendRules(client, names);
  for (const table of contents.tables) {
    const copy = client.query(copyFrom(`copy ${copyTarget(table)} from stdin`));
    await pipeline(archive.nextSection(), copy, { signal });
  }
  await resumeRules();
  for (const { name, lastValue } of contents.sequences) {
    await client.query("select setval(quote_ident($1), $2)", [name, lastValue]);
  }
  await replayEvents(client, names);
  await client.query(`analyze ${quoteAll(names)}`);
}

/** Tables load in any order, and no trigger acts twice. Adding a foreign key back checks it. */
async function suspendRules(client: pg.Client, names: string[]): Promise<() => Promise<void>> {
  const { rows: keys } = await client.query<{ drop: string; add: string }>(`
    select format('alter table %s drop constraint %I', conrelid::regclass, conname) as drop,
           format('alter table %s add constraint %I %s',
                  conrelid::regclass, conname, pg_get_constraintdef(oid)) as add
    from pg_constraint
    where contype = 'f' and connamespace = 'public'::regnamespace
  `);
  const switchTriggers = (verb: string) =>
    names.map((name) => `alter table ${pg.escapeIdentifier(name)} ${verb} trigger user`);
  await runAll(client, [...keys.map(({ drop }) => drop), ...switchTriggers("disable")]);
  return () => runAll(client, [...keys.map(({ add }) => add), ...switchTriggers("enable")]);
}

/**
 * An event that was in NATS and not yet handled is in no inbox, so every retained one is published
 * again. The inboxes turn away the rest, and must not be pruned first, however old the backup is.
 */
async function replayEvents(client: pg.Client, tables: string[]): Promise<void> {
  if (tables.includes("outbox")) {
    await client.query("update outbox set published_at = null where published_at is not null");
  }
  if (tables.includes("inbox")) {
    await client.query("update inbox set handled_at = now()");
  }
}

async function runAll(client: pg.Client, statements: string[]): Promise<void> {
  for (const statement of statements) {
    await client.query(statement);
  }
}
