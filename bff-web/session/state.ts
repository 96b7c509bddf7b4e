import { randomBytes } from "node:crypto";
import { decodeJwt } from "jose";
import { z } from "zod";
import type { GrantFragment } from "../operations.generated.js";

/** Times are milliseconds since the epoch. */
const account = z.object({
  /** As last seen, for when the customers domain is down. */
  profile: z.object({ id: z.string(), name: z.string(), email: z.string(), isStaff: z.boolean() }),
  accessToken: z.string(),
  accessExpiresAt: z.number(),
  refreshToken: z.string(),
  refreshExpiresAt: z.number(),
  refreshDueAt: z.number(),
  /** Keys each refresh. It is the session's own, so instances agree on it while secrets rotate. */
  refreshSecret: z.string(),
});

/** What the cookie holds. Browsers keep it across releases, so a new field must be optional. */
export const sessionState = z.object({
  account: account.optional(),
  /** A guest cart beside a customer's account has yet to be merged. */
  cart: z.object({ id: z.string(), isGuest: z.boolean() }).optional(),
  /** Newest first. */
  guestOrders: z.array(z.object({ id: z.string(), token: z.string() })).optional(),
});

export type SessionState = z.output<typeof sessionState>;
export type Account = z.output<typeof account>;

/** Leaves out what has run out. Nothing outlasts an account's session. */
export function stillValid(state: SessionState): SessionState {
  if (state.account && state.account.refreshExpiresAt <= Date.now()) {
    return {};
  }
  const guestOrders = state.guestOrders?.filter(({ token }) => !hasExpired(token));
  return guestOrders ? { ...state, guestOrders } : state;
}

function hasExpired(token: string): boolean {
  return (decodeJwt(token).exp ?? Infinity) * 1000 <= Date.now();
}

/** Undefined if the grant was refused. */
export function accountFrom(
  grant: GrantFragment | null,
  refreshSecret = randomBytes(16).toString("base64url"),
): Account | undefined {
  if (!grant?.customer || !grant.accessToken || !grant.refreshToken) {
    return undefined;
  }
  const accessExpiresAt = Date.parse(grant.accessTokenExpiresAt ?? "");
  return account.parse({
    profile: grant.customer,
    accessToken: grant.accessToken,
    accessExpiresAt,
    refreshToken: grant.refreshToken,
    refreshExpiresAt: Date.parse(grant.refreshTokenExpiresAt ?? ""),
    // Halfway, so that an outage of the customers domain finds tokens with time left.
    refreshDueAt: Math.floor((Date.now() + accessExpiresAt) / 2),
    refreshSecret,
  });
}
