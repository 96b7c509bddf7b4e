import { z } from "zod";

// PostgreSQL cannot store NUL, and half a surrogate pair has no UTF-8 form.
export function isStorable(value: string): boolean {
  return !value.includes("\0") && value.isWellFormed();
}

export const unstorableMessage = "Remove the NUL or broken characters.";

const storable = z.string().refine(isStorable, {
  error: unstorableMessage,
  abort: true,
});

/** Any text that can be stored, kept exactly: passwords, paragraphs, markup. */
export function rawText(longest: number) {
  return storable.max(longest);
}

function line(longest: number) {
  return storable
    .trim()
    .max(longest)
    .refine((value) => !/[\p{Cc}\u2028\u2029]/u.test(value), {
      error: "Keep this to one line, without control characters.",
    });
}

/** One line that is not blank, in any script, trimmed. */
export function text(longest = 255) {
  return line(longest).min(1);
}

/** As `text`, but it may be absent, and blank counts as absent. */
export function optionalText(longest = 255) {
  return line(longest)
    .optional()
    .transform((value) => value || undefined);
}

/** For updates: absent leaves the value alone, and blank gives null, which clears it. */
export function clearableText(longest = 255) {
  return line(longest)
    .optional()
    .transform((value) => (value === "" ? null : value));
}

/** Lower case, so that Ana@X.com and ana@x.com are one address. Any script is allowed. */
export const emailInput = text(254)
  .normalize("NFC")
  .toLowerCase()
  .regex(/^[^\s@"(),:;<>[\]\\]+@[^\s@"(),:;<>[\]\\.]+(\.[^\s@"(),:;<>[\]\\.]+)+$/, {
    error: "Enter an email address, such as name@example.com.",
  });

export const idempotencyKeyInput = text(255);
