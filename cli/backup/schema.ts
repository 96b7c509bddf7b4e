import { existsSync, readFileSync } from "node:fs";
import { SetupError } from "#platform/config/setup-error";
import { migrationFolders } from "#platform/db/migrate";
import { type DomainEntry, domains, type Language } from "../../subgraphs/registry.js";
import type { DatabaseContents } from "./manifest.js";

interface Migrator {
  /** From the domain's service/ folder. */
  folder(domain: string): string;
  /** The table of applied migrations, as the service itself would make it. */
  historyColumns: string;
}

const migrators: Record<Language | "typescript", Migrator> = {
  typescript: {
    folder: () => "migrations/",
    historyColumns: "name varchar(255) primary key, timestamp varchar(255) not null",
  },
  go: {
    folder: () => "migrations/",
    historyColumns: `name text collate "C" primary key, applied_at timestamptz not null default now()`,
  },
  python: {
    folder: (domain) => `${domain}/migrations/`,
    historyColumns: "name text primary key",
  },
};

/**
 * The SQL that builds a database as it was at the backup: the migrations that it had had, and no
 * later one. The domain applies those when it starts, as after any upgrade.
 */
export function schemaOf({ domain, migrations }: DatabaseContents, file: string): string[] {
  const newer = (what: string) =>
    new SetupError(
      `${file} was written by a newer Stoa: this release lacks ${what}. Upgrade Stoa to restore it.`,
    );
  const entry = domains.find(({ name }) => name === domain);
  if (!entry) {
    throw newer(`the domain ${domain}`);
  }
  const { historyColumns } = migrators[entry.backend ?? "typescript"];
  return Object.entries(migrationFolders(migrationsOf(entry))).flatMap(([table, folder]) => {
    const scripts = migrations[table]?.map((name) => {
      const path = new URL(`${encodeURIComponent(name.replace(/\.sql$/, ""))}.sql`, folder);
      if (!existsSync(path)) {
        throw newer(`the migration ${name} of ${domain}`);
      }
      return readFileSync(path, "utf8");
    });
    return scripts ? [`create table ${table} (${historyColumns})`, ...scripts] : [];
  });
}

export function migrationsOf({ name, backend }: DomainEntry): URL {
  const folder = migrators[backend ?? "typescript"].folder(name);
  return new URL(`../../subgraphs/${name}/service/${folder}`, import.meta.url);
}
