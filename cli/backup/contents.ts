import pg from "pg";
import type { Connection } from "./connection.js";
import type { DatabaseContents, Table } from "./manifest.js";

const historyTables = ["platform_migrations", "migrations"];

/** Kysely makes these for itself, and they hold nothing. */
const lockTables = historyTables.map((table) => `${table}_lock`);

export async function describeDatabase({ domain, client }: Connection): Promise<DatabaseContents> {
  const tables = await listTables(client);
  const migrations: DatabaseContents["migrations"] = {};
  for (const { name } of tables.filter((table) => historyTables.includes(table.name))) {
    const applied = await client.query<{ name: string }>(
      `select name from ${pg.escapeIdentifier(name)}`,
    );
    migrations[name] = applied.rows.map((row) => row.name).sort();
  }
  // Sequences know no snapshots. A later value only leaves a gap.
  const sequences = await client.query<DatabaseContents["sequences"][number]>(`
    select sequencename as name, last_value::text as "lastValue"
    from pg_sequences
    where schemaname = 'public' and last_value is not null
  `);
  return { domain, tables, migrations, sequences: sequences.rows };
}

export async function listTables(client: pg.Client): Promise<Table[]> {
  const { rows } = await client.query<Table>(
    `
    select relname as name, array_agg(attname::text order by attnum) as columns
    from pg_class
    join pg_attribute on attrelid = pg_class.oid
    where relnamespace = 'public'::regnamespace
      and relkind = 'r'
      and relname <> all($1)
      and attnum > 0
      and not attisdropped
      and attgenerated = ''
    group by relname
    order by relname
    `,
    [lockTables],
  );
  return rows;
}
