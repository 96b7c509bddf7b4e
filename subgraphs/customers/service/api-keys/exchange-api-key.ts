import type { Grant } from "#platform/auth/tokens";
import { limitGuesses } from "#platform/limits/attempts";
import { refuse } from "#platform/rpc/refusal";
import { apiKeyGuessLimit } from "../attempt-limits.js";
import type { Db } from "../tables.js";
import { findApiKeyOf, noteApiKeyUse } from "./store.js";

/** A dead key is no guess: an integration that still tries it must not block its neighbours. */
export async function exchangeApiKey(
  db: Db,
  request: { secret: string; address: string; longestSeconds: number },
): Promise<Grant> {
  const { secret, address, longestSeconds } = request;
  const key = await limitGuesses(db, [apiKeyGuessLimit(address)], () => findApiKeyOf(db, secret));
  const msLeft = (key?.expiresAt?.getTime() ?? Number.POSITIVE_INFINITY) - Date.now();
  const lifeSeconds = Math.min(longestSeconds, Math.floor(msLeft / 1000));
  if (!key || key.revokedAt || lifeSeconds < 1) {
    throw refuse("BAD_CREDENTIALS", ["secret"], "This API key is wrong, revoked or expired.");
  }
  await noteApiKeyUse(db, key.id);
  return { role: "staff", id: key.id, staffRoles: key.roles, lifeSeconds };
}
