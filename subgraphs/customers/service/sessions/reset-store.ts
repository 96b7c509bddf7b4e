import { now, secondsFromNow } from "#platform/db/expressions";
import { newId, newSecretId } from "#platform/validation/ids";
import { hashOf } from "../secrets.js";
import type { Db } from "../tables.js";

export function listOpenResets(db: Db, accountId: string) {
  return selectOpenResets(db).where("accountId", "=", accountId).execute();
}

export function findOpenReset(db: Db, id: string) {
  return selectOpenResets(db).where("id", "=", id).executeTakeFirst();
}

export function findOpenResetOf(db: Db, token: string) {
  const resetId = db
    .selectFrom("passwordResetTokens")
    .select("resetId")
    .where("hash", "=", hashOf(token));
  return selectOpenResets(db).where("id", "=", resetId).executeTakeFirst();
}

export async function insertReset(db: Db, accountId: string, lifeSeconds: number): Promise<string> {
  const id = newId("reset");
  await db
    .insertInto("passwordResets")
    .values({ id, accountId, expiresAt: secondsFromNow(lifeSeconds) })
    .execute();
  return id;
}

export async function insertResetToken(db: Db, resetId: string): Promise<string> {
  const token = newSecretId("reset");
  await db
    .insertInto("passwordResetTokens")
    .values({ hash: hashOf(token), resetId })
    .execute();
  return token;
}

export async function deleteResets(db: Db, accountId: string): Promise<void> {
  await db.deleteFrom("passwordResets").where("accountId", "=", accountId).execute();
}

function selectOpenResets(db: Db) {
  return db.selectFrom("passwordResets").selectAll().where("expiresAt", ">", now);
}
