import { type Kysely, sql } from "kysely";

/** Holds a key until the transaction ends. Unlike a row's lock, it works before the row exists. */
export async function lockKey<Tables>(db: Kysely<Tables>, key: string): Promise<void> {
  await sql`select pg_advisory_xact_lock(hashtextextended(${key}, 0))`.execute(db);
}
