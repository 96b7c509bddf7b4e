import { sql } from "kysely";
import type { Database } from "#platform/db/database";
import { secondsFromNow } from "#platform/db/expressions";
import { createWorker, type Worker } from "#platform/runtime/worker";
import { repeatWindowSeconds } from "./sessions/refresh-session.js";
import type { Db, Tables } from "./tables.js";

const expiringTables = [
  "sessions",
  "refreshTokens",
  "passwordResets",
  "addressSaves",
  "knownClients",
] as const;
const batchSize = 1000;

export function createPruner(database: Database<Tables>): Worker {
  return createWorker({
    name: "prune-expired",
    intervalMs: 600_000,
    async run() {
      const counts: bigint[] = [];
      for (const table of expiringTables) {
        counts.push(await deleteExpired(database.sql, table));
      }
      return counts.some((count) => count >= batchSize);
    },
  });
}

/** It lags by the repeat window, since a token spent in its last second may still be repeated. */
async function deleteExpired(db: Db, table: (typeof expiringTables)[number]) {
  const { numAffectedRows = 0n } = await sql`
    delete from ${sql.table(table)}
    where ctid = any(array(
      select ctid
      from ${sql.table(table)}
      where expires_at < ${secondsFromNow(-repeatWindowSeconds)}
      limit ${batchSize}
      for update skip locked
    ))
  `.execute(db);
  return numAffectedRows;
}
