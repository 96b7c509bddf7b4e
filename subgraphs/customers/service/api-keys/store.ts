import { sql } from "kysely";
import { now } from "#platform/db/expressions";
import type { PageRequest } from "#platform/db/page";
import { newId, newSecretId } from "#platform/validation/ids";
import { hashOf } from "../secrets.js";
import type { ApiKey, Db } from "../tables.js";

export async function insertApiKey(
  db: Db,
  details: Pick<ApiKey, "name" | "roles"> & { expiresAt?: Date },
) {
  const secret = newSecretId("stoa_key");
  const key = await db
    .insertInto("apiKeys")
    .values({ ...details, id: newId("apikey"), hash: hashOf(secret), hint: secret.slice(-4) })
    .returningAll()
    .executeTakeFirstOrThrow();
  return { key, secret };
}

export function findApiKey(db: Db, id: string): Promise<ApiKey | undefined> {
  return db.selectFrom("apiKeys").selectAll().where("id", "=", id).executeTakeFirst();
}

export function findApiKeyOf(db: Db, secret: string): Promise<ApiKey | undefined> {
  return db.selectFrom("apiKeys").selectAll().where("hash", "=", hashOf(secret)).executeTakeFirst();
}

export function listApiKeys(db: Db, { first, after }: PageRequest): Promise<ApiKey[]> {
  const all = db.selectFrom("apiKeys").selectAll();
  return (after === undefined ? all : all.where("id", "<", after))
    .orderBy("id", "desc")
    .limit(first + 1)
    .execute();
}

export async function noteApiKeyUse(db: Db, id: string): Promise<void> {
  await db.updateTable("apiKeys").set({ lastUsedAt: now }).where("id", "=", id).execute();
}

export function revokeApiKey(db: Db, id: string): Promise<ApiKey | undefined> {
  return db
    .updateTable("apiKeys")
    .set({ revokedAt: sql`coalesce(revoked_at, now())` })
    .where("id", "=", id)
    .returningAll()
    .executeTakeFirst();
}
