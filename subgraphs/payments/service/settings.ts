import { z } from "zod";
import { httpUrlSetting, wholeNumberSetting } from "#platform/config/settings";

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
  STOA_STRIPE_SECRET_KEY: z
    .string()
    .regex(/^[sr]k_\w+$/, { error: "a Stripe key that starts with sk_ or rk_" })
    .optional()
    .describe("Turns the Stripe provider on."),
  // Anyone can read this one, so a secret key in its place must not pass.
  STOA_STRIPE_PUBLISHABLE_KEY: z
    .string()
    .regex(/^pk_\w+$/, { error: "a Stripe key that starts with pk_" })
    .optional()
    .describe("Given to anyone by paymentProviders, for Stripe.js."),
  STOA_STRIPE_WEBHOOK_SECRET: z
    .string()
    .regex(/^whsec_\S+$/, { error: "a Stripe signing secret that starts with whsec_" })
    .optional()
    .describe("Turns on POST /webhooks/stripe. Without it, Stripe is only polled."),
  STOA_STRIPE_URL: httpUrlSetting
    .default("https://api.stripe.com")
    .describe("Where Stripe's API is. Change it only to use a stand-in."),
});
