import { z } from "zod";
import { wholeNumberSetting } from "#platform/config/settings";

const day = 86_400;

export const customersSettings = z.object({
  STOA_ACCESS_TOKEN_SECONDS: wholeNumberSetting(1, day)
    .default(900)
    .describe("How long an access token works. Signing out does not cut this short."),
  STOA_REFRESH_TOKEN_SECONDS: wholeNumberSetting(1, 366 * day)
    .default(30 * day)
    .describe("How long a session lasts without being refreshed."),
});
