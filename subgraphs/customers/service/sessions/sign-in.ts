import type { Database, Transaction } from "#platform/db/database";
import { limitGuesses } from "#platform/limits/attempts";
import { refuse } from "#platform/rpc/refusal";
import { signInLimits } from "../attempt-limits.js";
import { isPasswordOf } from "../passwords.js";
import { findAccount, lockAccount } from "../store.js";
import type { Account, Tables } from "../tables.js";
import { isKnownClient, rememberClient } from "./known-client-store.js";
import { insertSession, type RefreshToken } from "./store.js";

export interface Session {
  account: Account;
  refreshToken: RefreshToken;
}

/** What a use case needs to start or extend a session. */
export interface Sessions {
  database: Database<Tables>;
  lifeSeconds: number;
}

export async function signIn(
  { database, lifeSeconds }: Sessions,
  { email, password }: { email: string; password: string },
  address: string,
): Promise<Session> {
  const isKnown = await isKnownClient(database.sql, { email, address });
  const limits = signInLimits({ email, address, isKnown });
  const checked = await limitGuesses(database.sql, limits, async () => {
    const account = await findAccount(database.sql, { email });
    return (await isPasswordOf(account, password)) ? account : undefined;
  });
  if (!checked) {
    throw badCredentials();
  }
  return database.transaction(async (transaction) => {
    // A password that was changed during the check must not leave a session behind.
    const locked = await lockAccount(transaction.sql, { id: checked.id });
    if (locked?.passwordHash !== checked.passwordHash) {
      throw badCredentials();
    }
    await rememberClient(transaction.sql, locked.id, address);
    return startSession(transaction, locked, lifeSeconds);
  });
}

export async function startSession(
  { sql }: Transaction<Tables>,
  account: Account,
  lifeSeconds: number,
): Promise<Session> {
  return { account, refreshToken: await insertSession(sql, account.id, lifeSeconds) };
}

function badCredentials() {
  return refuse("BAD_CREDENTIALS", [], "The email or password is wrong.");
}
