import { z } from "zod";
import { wholeNumberSetting } from "#platform/config/settings";

export const paymentsSettings = z.object({
  STOA_PAYMENT_CHECK_SECONDS: wholeNumberSetting(1, 3600)
    .default(5)
    .describe(
      "How soon a provider is asked about an open payment. Later checks are further apart.",
    ),
  STOA_MANUAL_PAYMENT_INSTRUCTIONS: z
    .string()
    .trim()
    .min(1, { error: "your bank details" })
    .optional()
    .describe("Where buyers send a bank transfer. Production offers transfers only with this."),
});
