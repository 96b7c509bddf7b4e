import { now, secondsFromNow } from "#platform/db/expressions";
import { hashOf } from "../secrets.js";
import type { Db } from "../tables.js";

const memorySeconds = 30 * 86_400;

export async function isKnownClient(
  db: Db,
  attempt: { email: string; address: string },
): Promise<boolean> {
  const known = await db
    .selectFrom("knownClients")
    .innerJoin("accounts", "accounts.id", "knownClients.accountId")
    .select("accountId")
    .where("email", "=", attempt.email)
    .where("addressHash", "=", hashOf(attempt.address))
    .where("expiresAt", ">", now)
    .executeTakeFirst();
  return known !== undefined;
}

export async function rememberClient(db: Db, accountId: string, address: string): Promise<void> {
  const expiresAt = secondsFromNow(memorySeconds);
  await db
    .insertInto("knownClients")
    .values({ accountId, addressHash: hashOf(address), expiresAt })
    .onConflict((known) => known.columns(["accountId", "addressHash"]).doUpdateSet({ expiresAt }))
    .execute();
}
