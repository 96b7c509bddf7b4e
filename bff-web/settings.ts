import { z } from "zod";

const originsError = "origins with commas between, such as https://shop.example.com";

export const webSettings = z.object({
  STOA_WEB_ALLOWED_ORIGINS: z
    .string()
    .default("")
    .transform((list) => list.split(/[\s,]+/).filter(Boolean))
    .refine((origins) => origins.every(isOrigin), { error: originsError })
    .transform((origins) => origins.map((origin) => new URL(origin).origin))
    .describe("The origins, besides its own, whose pages may use the web BFF. Commas go between."),
});

function isOrigin(text: string): boolean {
  return /^https?:\/\/[^/*?#@]+\/?$/i.test(text) && URL.canParse(text);
}
