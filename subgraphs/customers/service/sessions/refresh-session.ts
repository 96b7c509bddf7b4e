import { refuse } from "#platform/rpc/refusal";
import { newSalt, successorOf } from "../secrets.js";
import { findAccount } from "../store.js";
import type { Db } from "../tables.js";
import type { Session, Sessions } from "./sign-in.js";
import {
  deleteSessionOf,
  findRefreshToken,
  lockSessionOf,
  type RefreshToken,
  rotateRefreshToken,
} from "./store.js";

export const repeatWindowSeconds = 60;

interface Refresh {
  refreshToken: string;
  idempotencyKey?: string;
}

export async function refreshSession(
  { database, lifeSeconds }: Sessions,
  request: Refresh,
): Promise<Session> {
  // The refusal comes after the commit, or it would undo the ending of a session.
  const refreshed = await database.transaction(async ({ sql }) => {
    const session = await lockSessionOf(sql, request.refreshToken);
    if (!session) {
      return undefined;
    }
    const refreshToken = await spend(sql, { ...request, sessionId: session.id, lifeSeconds });
    const account = await findAccount(sql, { id: session.accountId });
    return account && refreshToken && { account, refreshToken };
  });
  if (!refreshed) {
    throw refuse("BAD_CREDENTIALS", ["refreshToken"], "This session has ended. Sign in again.");
  }
  return refreshed;
}

async function spend(
  db: Db,
  request: Refresh & { sessionId: string; lifeSeconds: number },
): Promise<RefreshToken | undefined> {
  // A request without a key gets one that no repeat can match.
  const { refreshToken: spent, idempotencyKey = newSalt(), sessionId, lifeSeconds } = request;
  const stored = await findRefreshToken(db, spent);
  if (!stored) {
    return undefined;
  }
  const successor = successorOf(spent, stored.salt, idempotencyKey);
  if (stored.secondsSinceSpent === null) {
    return stored.isExpired
      ? undefined
      : rotateRefreshToken(db, { sessionId, spent, successor, lifeSeconds });
  }
  const issued = await findRefreshToken(db, successor);
  if (issued && stored.secondsSinceSpent <= repeatWindowSeconds) {
    return issued.isExpired ? undefined : { token: successor, expiresAt: issued.expiresAt };
  }
  // Two parties have had this token, and there is no telling which of them is the thief.
  await deleteSessionOf(db, spent);
  return undefined;
}
