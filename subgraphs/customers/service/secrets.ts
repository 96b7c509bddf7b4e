import { createHash, createHmac, randomBytes } from "node:crypto";

/** Tokens are long and random, so a fast hash is enough to make a stored one useless. */
export function hashOf(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}

export function newSalt(): string {
  return randomBytes(16).toString("hex");
}

/**
 * The refresh token that follows another. It is derived so that a repeat can be given it again
 * without its being stored. That takes the spent token, which only the client has, and the salt,
 * which only the database has: neither a stolen token nor a stolen table gives the next one away.
 */
export function successorOf(token: string, salt: string, idempotencyKey: string): string {
  const digest = createHmac("sha256", token).update(`${salt}:${idempotencyKey}`).digest();
  return `refresh_${digest.subarray(0, 24).toString("hex")}`;
}
