import { z } from "zod";
import { httpUrlSetting, wholeNumberSetting } from "#platform/config/settings";

const day = 86_400;

export const customersSettings = z.object({
  STOA_ACCESS_TOKEN_SECONDS: wholeNumberSetting(1, day)
    .default(900)
    .describe("How long an access token works. Signing out does not cut this short."),
  STOA_REFRESH_TOKEN_SECONDS: wholeNumberSetting(1, 366 * day)
    .default(30 * day)
    .describe("How long a session lasts without being refreshed."),
  STOA_OIDC_ISSUER: httpUrlSetting
    .optional()
    .describe("The OpenID Connect issuer whose ID tokens sign shoppers in, exactly as in `iss`."),
  STOA_OIDC_AUDIENCE: z.string().optional().describe("The shop's client id at that issuer."),
  STOA_OIDC_JWKS_URL: httpUrlSetting
    .refine(isTamperProof, { error: "an https address, or one on loopback" })
    .optional()
    .describe("Where that issuer publishes its keys. Nothing is fetched unless it is set."),
});

export type CustomersSettings = z.output<typeof customersSettings>;

/** Whoever can change the keys on their way can sign in as any shopper. */
function isTamperProof(url: string): boolean {
  return /^(https:|http:\/\/(127\.0\.0\.1|localhost|\[::1\])(:\d+)?\/)/.test(url);
}
