import type { Database, Transaction } from "#platform/db/database";
import { refuse } from "#platform/rpc/refusal";
import { isPasswordOf } from "./passwords.js";
import { insertSession, type RefreshToken } from "./session-store.js";
import { findAccount, lockAccount } from "./store.js";
import type { Account, Tables } from "./tables.js";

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
): Promise<Session> {
  const checked = await findAccount(database.sql, { email });
  if (!(await isPasswordOf(checked, password)) || !checked) {
    throw badCredentials();
  }
  return database.transaction(async (transaction) => {
    // A password that was changed during the check must not leave a session behind.
    const locked = await lockAccount(transaction.sql, { id: checked.id });
    if (locked?.passwordHash !== checked.passwordHash) {
      throw badCredentials();
    }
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
