import { lockKey } from "#platform/db/locks";
import type { Db } from "../tables.js";

type Identity = { issuer: string; subject: string };

/** Gives the account that an identity is linked to. The lock also covers one that has none yet. */
export async function lockIdentity(
  db: Db,
  { issuer, subject }: Identity,
): Promise<string | undefined> {
  await lockKey(db, `${issuer} ${subject}`);
  const linked = await db
    .selectFrom("oidcIdentities")
    .select("accountId")
    .where("issuer", "=", issuer)
    .where("subject", "=", subject)
    .executeTakeFirst();
  return linked?.accountId;
}

export async function linkIdentity(db: Db, { issuer, subject }: Identity, accountId: string) {
  await db.insertInto("oidcIdentities").values({ issuer, subject, accountId }).execute();
}

export function listIdentities(db: Db, accountId: string): Promise<Identity[]> {
  return db
    .selectFrom("oidcIdentities")
    .select(["issuer", "subject"])
    .where("accountId", "=", accountId)
    .execute();
}

export async function deleteIdentities(db: Db, accountId: string): Promise<void> {
  await db.deleteFrom("oidcIdentities").where("accountId", "=", accountId).execute();
}
