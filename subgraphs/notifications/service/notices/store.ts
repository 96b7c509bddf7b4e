import type { Db } from "../tables.js";

export async function findToldKeys(db: Db, orderId: string): Promise<Set<string>> {
  const rows = await db
    .selectFrom("noticeKeys")
    .select("key")
    .where("orderId", "=", orderId)
    .execute();
  return new Set(rows.map(({ key }) => key));
}

export async function recordToldKeys(db: Db, orderId: string, keys: string[]): Promise<void> {
  await db
    .insertInto("noticeKeys")
    .values(keys.map((key) => ({ orderId, key })))
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
