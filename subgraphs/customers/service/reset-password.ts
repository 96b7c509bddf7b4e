import type { Database } from "#platform/db/database";
import { refuse } from "#platform/rpc/refusal";
import { PasswordResetRequestedSchema } from "#proto/customers/v1/customers_pb";
import { replacePassword } from "./change-password.js";
import { hashPassword } from "./passwords.js";
import {
  findOpenReset,
  findOpenResetOf,
  insertReset,
  insertResetToken,
  listOpenResets,
} from "./reset-store.js";
import { type Session, type Sessions, startSession } from "./sign-in.js";
import { lockAccount } from "./store.js";
import type { Tables } from "./tables.js";

const resetLifeSeconds = 3600;
const mostOpenResets = 3;

/** Does nothing, and does not say so, for an unknown email or one that has had enough mail. */
export function requestPasswordReset(database: Database<Tables>, email: string): Promise<void> {
  return database.transaction(async ({ sql, emit }) => {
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
): Promise<Session> {
  const reset = await findOpenResetOf(database.sql, token);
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
    return startSession(transaction, account, lifeSeconds);
  });
}

function badToken() {
  const message = "This reset has been used or has expired. Ask for another.";
  return refuse("BAD_CREDENTIALS", ["token"], message);
}
