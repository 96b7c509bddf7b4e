import { z } from "zod";

const originsError = "origins with commas between, such as https://shop.example.com";

const originsSetting = z
  .string()
  .default("")
  .transform((list) => list.split(/[\s,]+/).filter(Boolean))
  .refine((origins) => origins.every(isOrigin), { error: originsError })
  .transform((origins) => origins.map((origin) => new URL(origin).origin));

export const webSettings = z.object({
  STOA_WEB_ALLOWED_ORIGINS: originsSetting.describe(
    "The origins, besides its own, whose pages may use the web BFF. Commas go between.",
  ),
  STOA_WEB_IMAGE_ORIGINS: originsSetting.describe(
    "The origins, besides its own, that the storefront may show pictures from. Any HTTPS origin when unset.",
  ),
  STOA_STRIPE_PUBLISHABLE_KEY: z
    .string()
    .optional()
    .describe("The same as payments has. With it, the shop's pages may load Stripe.js."),
});

function isOrigin(text: string): boolean {
  return /^https?:\/\/[^/*?#@;'"]+\/?$/i.test(text) && URL.canParse(text);
}
