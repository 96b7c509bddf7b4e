import { readdir, readFile } from "node:fs/promises";
import { type Kysely, type Migration, Migrator, sql } from "kysely";
import { SetupError } from "../config/setup-error.js";
import { liftSqlLimit } from "../resilience/sql-limit.js";

/** Each table of applied migrations, and the folder that holds their files. */
export function migrationFolders(domainFolder: URL): Record<string, URL> {
  return { platform_migrations: new URL("migrations/", import.meta.url), migrations: domainFolder };
}

/**
 * Applies the .sql files that a database has not had yet, in name order: the platform's, then the
 * domain's. Each set runs in one transaction under a lock, so instances may start together.
 */
export async function migrate<Tables>(db: Kysely<Tables>, domainFolder: URL): Promise<void> {
  await refuseNewerData(db, domainFolder);
  for (const [table, folder] of Object.entries(migrationFolders(domainFolder))) {
    const { error } = await createMigrator(db, folder, table).migrateToLatest();
    if (error) {
      // A newer instance may have taken the lock first.
      await refuseNewerData(db, domainFolder);
      throw error;
    }
  }
}

/**
 * Only a start is refused. An instance that is running goes on beside a newer one's migration,
 * which is what a rolling upgrade needs.
 */
export async function refuseNewerData<Tables>(
  db: Kysely<Tables>,
  domainFolder: URL,
): Promise<void> {
  for (const [table, folder] of Object.entries(migrationFolders(domainFolder))) {
    const known = await readMigrations(folder);
    const unknown = (await readHistory(db, table)).find(
      ({ name }) => !Object.hasOwn(known, name.replace(/\.sql$/, "")),
    );
    if (unknown) {
      throw new SetupError(
        `The database ${unknown.database} was written by a newer Stoa: this release lacks the ` +
          `migration ${unknown.name}. Upgrade Stoa, or restore a backup from before the upgrade.`,
      );
    }
  }
}

async function readHistory<Tables>(db: Kysely<Tables>, table: string) {
  const found = await sql`
    select 1 as found from pg_tables where schemaname = 'public' and tablename = ${table}
  `.execute(db);
  const history = sql<{ name: string; database: string }>`
    select name, current_database()::text as database from ${sql.id("public", table)} order by name
  `;
  return found.rows.length > 0 ? (await history.execute(db)).rows : [];
}

function createMigrator<Tables>(db: Kysely<Tables>, folder: URL, table: string): Migrator {
  return new Migrator({
    db,
    provider: { getMigrations: () => readMigrations(folder) },
    migrationTableName: table,
    migrationLockTableName: `${table}_lock`,
    migrationTableSchema: "public",
  });
}

async function readMigrations(folder: URL): Promise<Record<string, Migration>> {
  const migrations: Record<string, Migration> = {};
  for (const file of (await readdir(folder)).filter((name) => name.endsWith(".sql"))) {
    migrations[file.slice(0, -".sql".length)] = {
      async up(db) {
        await liftSqlLimit(db);
        await sql.raw(await readFile(new URL(file, folder), "utf8")).execute(db);
      },
    };
  }
  return migrations;
}
