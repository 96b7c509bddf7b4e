import { createRemoteJWKSet, errors, type JWTVerifyGetKey, jwtVerify } from "jose";
import { z } from "zod";
import { SetupError } from "#platform/config/setup-error";
import { refuse, unavailable } from "#platform/rpc/refusal";
import { type Log, reasonOf } from "#platform/telemetry/log";
import { emailInput, rawText, text } from "#platform/validation/text";
import type { CustomersSettings } from "../settings.js";

/** What an issuer says of someone. */
export interface Identity {
  issuer: string;
  subject: string;
  email?: string;
  isEmailVerified: boolean;
  name?: string;
}

export type VerifyIdToken = (idToken: string) => Promise<Identity>;

const claims = z.object({
  sub: rawText(255).min(1),
  email: emailInput.optional().catch(undefined),
  // Some issuers write this as text.
  email_verified: z
    .unknown()
    .optional()
    .transform((value) => value === true || value === "true"),
  name: text().optional().catch(undefined),
});

export function createIdTokenVerifier(settings: CustomersSettings, log: Log): VerifyIdToken {
  const {
    STOA_OIDC_ISSUER: issuer,
    STOA_OIDC_AUDIENCE: audience,
    STOA_OIDC_JWKS_URL: url,
  } = settings;
  if (!issuer && !audience && !url) {
    return () =>
      Promise.reject(refuse("INVALID", ["idToken"], "This shop has no OpenID Connect issuer."));
  }
  if (!issuer || !audience || !url) {
    throw new SetupError(
      "OpenID Connect is partly set up. Set all of STOA_OIDC_ISSUER, STOA_OIDC_AUDIENCE and STOA_OIDC_JWKS_URL, or none.",
    );
  }
  const findKey = createKeyFinder(new URL(url), log);
  const expected = { issuer, audience, requiredClaims: ["exp"], clockTolerance: 30 };
  return async (idToken) => {
    try {
      const { payload } = await jwtVerify(idToken, findKey, expected);
      const { sub, email, email_verified, name } = claims.parse(payload);
      return { issuer, subject: sub, email, isEmailVerified: email_verified, name };
    } catch (error) {
      const isTokenAtFault = error instanceof errors.JOSEError || error instanceof z.ZodError;
      throw isTokenAtFault
        ? refuse("BAD_CREDENTIALS", ["idToken"], "This ID token is not valid.")
        : error;
    }
  };
}

const tokenFaults = [
  errors.JWKSNoMatchingKey,
  errors.JWKSMultipleMatchingKeys,
  errors.JOSENotSupported,
];

/** Keys are fetched at the first sign-in. An issuer that is down is not the shopper's mistake. */
function createKeyFinder(url: URL, log: Log): JWTVerifyGetKey {
  const keys = createRemoteJWKSet(url);
  return async (header, token) => {
    try {
      return await keys(header, token);
    } catch (error) {
      if (tokenFaults.some((fault) => error instanceof fault)) {
        throw error;
      }
      log.warn({ reason: reasonOf(error) }, "cannot read the keys at STOA_OIDC_JWKS_URL");
      throw unavailable("The OpenID Connect issuer");
    }
  };
}
