import type { TypedDocumentNode } from "@apollo/client";
import { mutate, type Outcome } from "./client.js";

const unanswered = new Map<string, string>();

/**
 * Gives every try at one intent the same key until a try is answered, even if its form was closed
 * in between. Name the intent by what staff saw, such as "the second refund of this order", so
 * that one made after seeing the first take effect is new.
 */
export async function withIdempotencyKey<Result>(
  intent: string,
  send: (idempotencyKey: string) => Promise<Result>,
): Promise<Result> {
  const key = unanswered.get(intent) ?? newKey();
  unanswered.set(intent, key);
  const result = await send(key);
  unanswered.delete(intent);
  return result;
}

/** Sends a create mutation. Sent again unchanged after a lost reply, it makes nothing more. */
export function createOnce<Result extends Outcome, Input>(
  mutation: TypedDocumentNode<{ result: Result | null }, { input: Input; idempotencyKey: string }>,
  input: Input,
): Promise<Result> {
  return withIdempotencyKey(`create ${JSON.stringify(input)}`, (idempotencyKey) =>
    mutate(mutation, { input, idempotencyKey }),
  );
}

/** `crypto.randomUUID` is missing from pages served over plain HTTP. */
function newKey(): string {
  const words = crypto.getRandomValues(new Uint32Array(4));
  return Array.from(words, (word) => word.toString(16).padStart(8, "0")).join("");
}
