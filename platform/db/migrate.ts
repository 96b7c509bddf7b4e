import { readdir, readFile } from "node:fs/promises";
import { type Kysely, type Migration, Migrator, sql } from "kysely";
import { SetupError } from "../config/setup-error.js";
import { liftSqlLimit } from "../resilience/sql-limit.js";

const platformFolder = new URL("migrations/", import.meta.url);

/**
 * Applies the .sql files that a database has not had yet, in name order: the platform's, then the
 * domain's. Each set runs in one transaction under a lock, so instances may start together.
 */
export async function migrate<Tables>(db: Kysely<Tables>, domainFolder: URL): Promise<void> {
  await applyFolder(db, platformFolder, "platform_migrations");
  await applyFolder(db, domainFolder, "migrations");
}

async function applyFolder<Tables>(db: Kysely<Tables>, folder: URL, table: string): Promise<void> {
  const migrator = new Migrator({
    db,
    provider: { getMigrations: () => readMigrations(folder) },
    migrationTableName: table,
    migrationLockTableName: `${table}_lock`,
    migrationTableSchema: "public",
  });
  const { error } = await migrator.migrateToLatest();
  if (error instanceof Error && /previously executed migration .* is missing/.test(error.message)) {
    throw new SetupError("This data was written by a newer Stoa. Upgrade Stoa to open it.");
  }
  if (error) {
    throw error;
  }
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
