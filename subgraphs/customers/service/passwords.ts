import { hash, verify } from "@node-rs/argon2";
import { z } from "zod";
import { rawText } from "#platform/validation/text";

const shortest = 8;
const longest = 1024;
// Normalizing can join several code units into one character.
const longestAsTyped = 4 * longest;
const error = `Use ${shortest} to ${longest} characters.`;

// OWASP's minimum for argon2id, which is the library's default algorithm.
const cost = { memoryCost: 19_456, timeCost: 2, parallelism: 1 };

// Well formed and as slow to check as any other, with a salt and a digest of zeros.
export const unmatchableHash = [
  "$argon2id$v=19",
  `m=${cost.memoryCost},t=${cost.timeCost},p=${cost.parallelism}`,
  "A".repeat(22),
  "A".repeat(43),
].join("$");

/** A password to check. NFKC makes it the same from every keyboard. */
export const passwordInput = z
  .string()
  .max(longestAsTyped, { error })
  .pipe(rawText(longestAsTyped).normalize("NFKC"));

export const newPasswordInput = passwordInput.pipe(z.string().refine(hasAllowedLength, { error }));

export function hashPassword(password: string): Promise<string> {
  return hash(password, cost);
}

/** Takes as long without an account as with one, so that timing does not tell them apart. */
export function isPasswordOf(account: { passwordHash: string } | undefined, password: string) {
  return verify(account?.passwordHash ?? unmatchableHash, password);
}

function hasAllowedLength(password: string): boolean {
  const characters = [...password].length;
  return characters >= shortest && characters <= longest;
}
