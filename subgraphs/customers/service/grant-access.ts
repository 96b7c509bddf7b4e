import { timestampFromDate, timestampFromMs } from "@bufbuild/protobuf/wkt";
import type { SignToken } from "#platform/auth/tokens";
import { toCustomer } from "./messages.js";
import type { Session } from "./sign-in.js";

/** Gives a session as its holder gets it: with a new access token. */
export async function grantAccess(
  { sign, lifeSeconds }: { sign: SignToken; lifeSeconds: number },
  { account, refreshToken }: Session,
) {
  // Read before signing and in whole seconds, so it is never later than the token's own.
  const expiresAtMs = (Math.floor(Date.now() / 1000) + lifeSeconds) * 1000;
  return {
    accessToken: await sign({ role: account.role, id: account.id, lifeSeconds }),
    accessTokenExpiresAt: timestampFromMs(expiresAtMs),
    refreshToken: refreshToken.token,
    refreshTokenExpiresAt: timestampFromDate(refreshToken.expiresAt),
    customer: toCustomer(account),
  };
}
