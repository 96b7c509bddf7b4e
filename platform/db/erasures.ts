import { type Kysely, sql } from "kysely";
import { lockKey } from "./locks.js";

/**
 * Ask before storing anything under a person's id: their token, or a late event, can outlive their
 * erasure. It also locks the id, so an erasure waits for the caller's transaction and misses nothing.
 */
export async function isErased<Tables>(db: Kysely<Tables>, id: string): Promise<boolean> {
  await lockKey(db, id);
  const { rows } = await sql`select from erasures where id = ${id}`.execute(db);
  return rows.length > 0;
}

/** Comes first in the transaction that removes a person's data. */
export async function recordErasure<Tables>(db: Kysely<Tables>, id: string): Promise<void> {
  await lockKey(db, id);
  await sql`insert into erasures (id) values (${id}) on conflict do nothing`.execute(db);
}
