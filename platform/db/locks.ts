import { type Kysely, sql } from "kysely";
import { deferred } from "./connection.js";

/**
 * Holds a key from before the transaction's next statement until its end. Unlike a row's lock, it
 * works before the row exists.
 */
export async function lockKey<Tables>(db: Kysely<Tables>, key: string): Promise<void> {
  const lock = sql`select pg_advisory_xact_lock(hashtextextended(${key}, 0))`;
  await db.executeQuery(deferred(lock.compile(db)));
}
