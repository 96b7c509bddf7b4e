import type { Database, Transaction } from "#platform/db/database";
import { lockKey } from "#platform/db/locks";
import type { Tables } from "./tables.js";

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
