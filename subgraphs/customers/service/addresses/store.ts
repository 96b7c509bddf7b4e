import { secondsFromNow } from "#platform/db/expressions";
import type { Db, Tables } from "../tables.js";

// Long enough for a phone that was offline to replay its queue.
const keyLifeSeconds = 30 * 86_400;

export function findAddressSave(db: Db, accountId: string, idempotencyKey: string) {
  return db
    .selectFrom("addressSaves")
    .select(["requestHash", "addressId"])
    .where("accountId", "=", accountId)
    .where("idempotencyKey", "=", idempotencyKey)
    .executeTakeFirst();
}

export async function insertAddressSave(db: Db, save: Omit<Tables["addressSaves"], "expiresAt">) {
  await db
    .insertInto("addressSaves")
    .values({ ...save, expiresAt: secondsFromNow(keyLifeSeconds) })
    .execute();
}
