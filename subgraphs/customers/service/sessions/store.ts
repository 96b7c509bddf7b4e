import { sql } from "kysely";
import { now, secondsFromNow } from "#platform/db/expressions";
import { newId, newSecretId } from "#platform/validation/ids";
import { hashOf, newSalt } from "../secrets.js";
import type { Db } from "../tables.js";

export interface RefreshToken {
  token: string;
  expiresAt: Date;
}

export async function insertSession(db: Db, accountId: string, lifeSeconds: number) {
  const session = await db
    .insertInto("sessions")
    .values({ id: newId("session"), accountId, expiresAt: secondsFromNow(lifeSeconds) })
    .returningAll()
    .executeTakeFirstOrThrow();
  return insertRefreshToken(db, session, newSecretId("refresh"));
}

/** Read the token only after this, since whoever held the lock may have spent it. */
export function lockSessionOf(db: Db, token: string) {
  return db
    .selectFrom("sessions")
    .select(["id", "accountId"])
    .where("id", "=", sessionIdOf(db, token))
    .forUpdate()
    .executeTakeFirst();
}

export function findRefreshToken(db: Db, token: string) {
  return db
    .selectFrom("refreshTokens")
    .select([
      "salt",
      "expiresAt",
      sql<boolean>`expires_at <= now()`.as("isExpired"),
      sql<number | null>`extract(epoch from now() - spent_at)::float8`.as("secondsSinceSpent"),
    ])
    .where("hash", "=", hashOf(token))
    .executeTakeFirst();
}

export async function rotateRefreshToken(
  db: Db,
  rotation: { sessionId: string; spent: string; successor: string; lifeSeconds: number },
): Promise<RefreshToken> {
  await db
    .updateTable("refreshTokens")
    .set({ spentAt: now })
    .where("hash", "=", hashOf(rotation.spent))
    .execute();
  const session = await db
    .updateTable("sessions")
    .set({ refreshedAt: now, expiresAt: secondsFromNow(rotation.lifeSeconds) })
    .where("id", "=", rotation.sessionId)
    .returningAll()
    .executeTakeFirstOrThrow();
  return insertRefreshToken(db, session, rotation.successor);
}

export function listSessions(db: Db, accountId: string) {
  return db
    .selectFrom("sessions")
    .selectAll()
    .where("accountId", "=", accountId)
    .orderBy("id")
    .execute();
}

export async function deleteSessionOf(db: Db, token: string): Promise<void> {
  await db.deleteFrom("sessions").where("id", "=", sessionIdOf(db, token)).execute();
}

export async function deleteSessions(db: Db, accountId: string): Promise<void> {
  await db.deleteFrom("sessions").where("accountId", "=", accountId).execute();
}

function sessionIdOf(db: Db, token: string) {
  return db.selectFrom("refreshTokens").select("sessionId").where("hash", "=", hashOf(token));
}

async function insertRefreshToken(
  db: Db,
  { id: sessionId, expiresAt }: { id: string; expiresAt: Date },
  token: string,
): Promise<RefreshToken> {
  await db
    .insertInto("refreshTokens")
    .values({ hash: hashOf(token), sessionId, salt: newSalt(), expiresAt })
    .execute();
  return { token, expiresAt };
}
