import type { Transaction } from "#platform/db/database";
import { refuse } from "#platform/rpc/refusal";
import { unmatchableHash } from "../passwords.js";
import { insertAccount, lockAccount, markEmailProven } from "../store.js";
import type { Account, Tables } from "../tables.js";
import { replacePassword } from "./change-password.js";
import type { Identity } from "./id-tokens.js";
import { deleteIdentities, linkIdentity, lockIdentity } from "./identity-store.js";
import { type Session, type Sessions, startSession } from "./sign-in.js";

export function signInWithOidc(
  { database, lifeSeconds }: Sessions,
  identity: Identity,
): Promise<Session> {
  return database.transaction(async (transaction) => {
    const account =
      (await lockLinkedAccount(transaction, identity)) ?? (await link(transaction, identity));
    return startSession(transaction, account, lifeSeconds);
  });
}

async function lockLinkedAccount({ sql }: Transaction<Tables>, identity: Identity) {
  const id = await lockIdentity(sql, identity);
  const account = id === undefined ? undefined : await lockAccount(sql, { id });
  // Whoever held the account's lock may have unlinked the identity.
  return account && (await lockIdentity(sql, identity)) === id ? account : undefined;
}

async function link(transaction: Transaction<Tables>, identity: Identity): Promise<Account> {
  const { email, isEmailVerified } = identity;
  if (!email) {
    throw refuse("INVALID", ["idToken"], "This ID token has no email. Ask for the email scope.");
  }
  const existing = await lockAccount(transaction.sql, { email });
  if (existing && (!isEmailVerified || existing.role === "staff")) {
    throw refuse("TAKEN", ["idToken"], "Another account has this email. Use its password.");
  }
  if (existing && !existing.isEmailProven) {
    await reclaim(transaction, existing);
  }
  const account =
    existing ??
    (await insertAccount(transaction, {
      role: "customer",
      email,
      isEmailProven: isEmailVerified,
      name: identity.name ?? email.slice(0, email.lastIndexOf("@")),
      passwordHash: unmatchableHash,
    }));
  await linkIdentity(transaction.sql, identity, account.id);
  return account;
}

/** Someone may have opened the account with this email to lie in wait, so every old way in closes. */
async function reclaim(transaction: Transaction<Tables>, locked: Account): Promise<void> {
  await replacePassword(transaction, locked, unmatchableHash);
  await deleteIdentities(transaction.sql, locked.id);
  await markEmailProven(transaction.sql, locked.id);
}
