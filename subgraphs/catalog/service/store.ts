import type { Kysely } from "kysely";
import type { Database, Transaction } from "#platform/db/database";
import { lockKey } from "#platform/db/locks";
import type { Tables } from "./tables.js";

export type Db = Kysely<Tables>;

/**
 * Writes to the catalog take turns, so a handle, SKU or product that one has checked stays as it
 * was until it commits, and no two can deadlock. They are few and short, and reads take no lock.
 */
export function withCatalogLock<Result>(
  database: Database<Tables>,
  work: (transaction: Transaction<Tables>) => Promise<Result>,
): Promise<Result> {
  return database.transaction(async (transaction) => {
    await lockKey(transaction.sql, "catalog writes");
    return work(transaction);
  });
}

/** The handles in use that are this stem, or go on from it with a hyphen. */
export async function findHandlesFrom(db: Db, table: "products" | "collections", stem: string) {
  const rows = await db
    .selectFrom(table)
    .select("handle")
    .where("handle", ">=", stem)
    // A full stop is the character after a hyphen.
    .where("handle", "<", `${stem}.`)
    .execute();
  return new Set(rows.map(({ handle }) => handle));
}
