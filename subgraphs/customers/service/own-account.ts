import { Code, ConnectError } from "@connectrpc/connect";
import type { Database, Transaction } from "#platform/db/database";
import { limitGuesses } from "#platform/limits/attempts";
import { refuse } from "#platform/rpc/refusal";
import { confirmationLimit } from "./attempt-limits.js";
import { isPasswordOf } from "./passwords.js";
import { findAccount, lockAccount } from "./store.js";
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
  const confirmed = await limitGuesses(database.sql, [confirmationLimit(claim.id)], async () =>
    (await isPasswordOf(checked, claim.password)) ? checked : undefined,
  );
  if (!confirmed) {
    throw wrongPassword();
  }
  return withOwnAccount(database, claim.id, (transaction, locked) => {
    if (locked.passwordHash !== checked.passwordHash) {
      throw wrongPassword();
    }
    return work(transaction, locked);
  });
}

export function noAccount(): ConnectError {
  return new ConnectError("This token has no account. Sign in first.", Code.Unauthenticated);
}
