import type { Db, Tables } from "./tables.js";

export function findAddition(db: Db, cartId: string, idempotencyKey: string) {
  return db
    .selectFrom("additions")
    .select(["variantId", "quantity"])
    .where("cartId", "=", cartId)
    .where("idempotencyKey", "=", idempotencyKey)
    .executeTakeFirst();
}

export async function insertAddition(db: Db, addition: Tables["additions"]): Promise<void> {
  await db.insertInto("additions").values(addition).execute();
}

export function findEdit(db: Db, cartId: string, idempotencyKey: string) {
  return db
    .selectFrom("edits")
    .select("request")
    .where("cartId", "=", cartId)
    .where("idempotencyKey", "=", idempotencyKey)
    .executeTakeFirst();
}

export async function insertEdit(db: Db, edit: Tables["edits"]): Promise<void> {
  await db.insertInto("edits").values(edit).execute();
}
