import { timestampFromDate, timestampFromMs } from "@bufbuild/protobuf/wkt";
import type { Grant, SignToken } from "#platform/auth/tokens";
import { toCustomer } from "../messages.js";
import type { Session } from "./sign-in.js";

/** Gives a session as its holder gets it: with a new access token. */
export async function grantAccess(
  { sign, lifeSeconds }: { sign: SignToken; lifeSeconds: number },
  { account, refreshToken }: Session,
) {
  const { role, id } = account;
  const staffRoles = role === "staff" ? account.staffRoles : undefined;
  return {
    ...(await signAccessToken(sign, { role, id, staffRoles, lifeSeconds })),
    refreshToken: refreshToken.token,
    refreshTokenExpiresAt: timestampFromDate(refreshToken.expiresAt),
    customer: toCustomer(account),
  };
}

export async function signAccessToken(sign: SignToken, grant: Grant) {
  // Read before signing and in whole seconds, so it is never later than the token's own.
  const expiresAtMs = (Math.floor(Date.now() / 1000) + grant.lifeSeconds) * 1000;
  return { accessToken: await sign(grant), accessTokenExpiresAt: timestampFromMs(expiresAtMs) };
}
