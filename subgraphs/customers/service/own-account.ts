import { Code, ConnectError } from "@connectrpc/connect";
import type { Database, Transaction } from "#platform/db/database";
import { refuse } from "#platform/rpc/refusal";
import { isPasswordOf } from "./passwords.js";
import { findAccount, findErasedAccount, lockAccount } from "./store.js";
import type { Account, Tables } from "./tables.js";

export const accountHolders = ["customer", "staff"] as const;

/** Runs `work` in a transaction that holds the lock on the caller's account. */
export function withOwnAccount<Result>(
  database: Database<Tables>,
  id: string,
  work: (transaction: Transaction<Tables>, locked: Account) => Promise<Result>,
): Promise<Result> {
  return database.transaction(async (transaction) => {
    const locked = await lockAccount(transaction.sql, { id });
    if (!locked) {
      throw noAccount();
    }
    return work(transaction, locked);
  });
}

/**
 * As `withOwnAccount`, for a caller who knows the password. The slow check comes before the lock,
 * and counts only if the password is still the same under it.
 */
export async function withConfirmedAccount<Result>(
  database: Database<Tables>,
  claim: { id: string; password: string; field: string },
  work: (transaction: Transaction<Tables>, locked: Account) => Promise<Result>,
): Promise<Result> {
  const wrongPassword = () => refuse("BAD_CREDENTIALS", [claim.field], "The password is wrong.");
  const checked = await findAccount(database.sql, { id: claim.id });
  if (!checked) {
    throw noAccount();
  }
  if (!(await isPasswordOf(checked, claim.password))) {
    throw wrongPassword();
  }
  return withOwnAccount(database, claim.id, (transaction, locked) => {
    if (locked.passwordHash !== checked.passwordHash) {
      throw wrongPassword();
    }
    return work(transaction, locked);
  });
}

/** A token outlives its account by some minutes, in which former staff must not get back in. */
export async function checkNotErased(database: Database<Tables>, id: string): Promise<void> {
  if (await findErasedAccount(database.sql, id)) {
    throw noAccount();
  }
}

function noAccount(): ConnectError {
  return new ConnectError("This token has no account. Sign in first.", Code.Unauthenticated);
}
