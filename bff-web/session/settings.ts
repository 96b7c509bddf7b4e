import { z } from "zod";

const shortestSecret = 32;
const secretError = `${shortestSecret} or more random characters`;

export const sessionSettings = z.object({
  STOA_SESSION_SECRET: z
    .string({ error: secretError })
    .min(shortestSecret, { error: secretError })
    .describe("Protects session cookies."),
  STOA_OLD_SESSION_SECRETS: z
    .string()
    .default("")
    .transform((list) => list.split(/\s*,\s*/).filter(Boolean))
    .refine((secrets) => secrets.every(({ length }) => length >= shortestSecret), {
      error: `secrets of ${secretError}, with commas between`,
    })
    .describe("Earlier values of STOA_SESSION_SECRET, whose cookies are still accepted."),
});
