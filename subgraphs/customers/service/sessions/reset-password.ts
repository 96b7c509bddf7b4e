import type { Database } from "#platform/db/database";
import { countAttempt, limitGuesses } from "#platform/limits/attempts";
import { refuse } from "#platform/rpc/refusal";
import { PasswordResetRequestedSchema } from "#proto/customers/v1/customers_pb";
import { resetGuessLimit, resetRequestLimit } from "../attempt-limits.js";
import { hashPassword } from "../passwords.js";
import { lockAccount, markEmailProven } from "../store.js";
import type { Tables } from "../tables.js";
import { replacePassword } from "./change-password.js";
import { deleteIdentities } from "./identity-store.js";
import { rememberClient } from "./known-client-store.js";
import {
  findOpenReset,
  findOpenResetOf,
  insertReset,
  insertResetToken,
  listOpenResets,
} from "./reset-store.js";
import { type Session, type Sessions, startSession } from "./sign-in.js";

const resetLifeSeconds = 3600;
const mostOpenResets = 3;

/** Does nothing, and does not say so, for an unknown email or one that has had enough mail. */
export async function requestPasswordReset(
  database: Database<Tables>,
  email: string,
  address: string,
): Promise<void> {
  await countAttempt(database.sql, resetRequestLimit(address));
  await database.transaction(async ({ sql, emit }) => {
    const account = await lockAccount(sql, { email });
    if (account && (await listOpenResets(sql, account.id)).length < mostOpenResets) {
      const resetId = await insertReset(sql, account.id, resetLifeSeconds);
      emit(PasswordResetRequestedSchema, account.id, { resetId, customerId: account.id });
    }
  });
}

export function issueResetToken(database: Database<Tables>, resetId: string) {
  return database.transaction(async ({ sql }) => {
    const reset = await findOpenReset(sql, resetId);
    const account = reset && (await lockAccount(sql, { id: reset.accountId }));
    // Whoever held the lock may have closed the reset.
    if (!reset || !account || !(await findOpenReset(sql, resetId))) {
      throw refuse("NOT_FOUND", ["resetId"], "This reset has been used or has expired.");
    }
    const token = await insertResetToken(sql, resetId);
    return { token, expiresAt: reset.expiresAt, email: account.email, name: account.name };
  });
}

export async function resetPassword(
  { database, lifeSeconds }: Sessions,
  { token, password }: { token: string; password: string },
  address: string,
): Promise<Session> {
  const reset = await limitGuesses(database.sql, [resetGuessLimit(address)], () =>
    findOpenResetOf(database.sql, token),
  );
  if (!reset) {
    throw badToken();
  }
  const passwordHash = await hashPassword(password);
  return database.transaction(async (transaction) => {
    const account = await lockAccount(transaction.sql, { id: reset.accountId });
    if (!account || !(await findOpenReset(transaction.sql, reset.id))) {
      throw badToken();
    }
    await replacePassword(transaction, account, passwordHash);
    if (!account.isEmailProven) {
      // Whoever linked these may have opened the account with an email that was not theirs.
      await deleteIdentities(transaction.sql, account.id);
      await markEmailProven(transaction.sql, account.id);
    }
    await rememberClient(transaction.sql, account.id, address);
    return startSession(transaction, account, lifeSeconds);
  });
}

function badToken() {
  const message = "This reset has been used or has expired. Ask for another.";
  return refuse("BAD_CREDENTIALS", ["token"], message);
}
