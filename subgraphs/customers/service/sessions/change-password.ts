import type { Transaction } from "#platform/db/database";
import { withConfirmedAccount } from "../own-account.js";
import { hashPassword } from "../passwords.js";
import { setPasswordHash } from "../store.js";
import type { Account, Tables } from "../tables.js";
import { deleteResets } from "./reset-store.js";
import { type Session, type Sessions, startSession } from "./sign-in.js";
import { deleteSessions } from "./store.js";

export async function changePassword(
  { database, lifeSeconds }: Sessions,
  request: { id: string; currentPassword: string; newPassword: string },
): Promise<Session> {
  const passwordHash = await hashPassword(request.newPassword);
  const claim = { id: request.id, password: request.currentPassword, field: "currentPassword" };
  return withConfirmedAccount(database, claim, async (transaction, locked) => {
    await replacePassword(transaction, locked, passwordHash);
    return startSession(transaction, locked, lifeSeconds);
  });
}

/** Closes every other way in, since a password is often replaced because someone else has one. */
export async function replacePassword(
  { sql }: Transaction<Tables>,
  locked: Account,
  passwordHash: string,
): Promise<void> {
  await setPasswordHash(sql, locked.id, passwordHash);
  await deleteSessions(sql, locked.id);
  await deleteResets(sql, locked.id);
}
