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

/** `crypto.randomUUID` is missing from pages served over plain HTTP. */
function newKey(): string {
  const words = crypto.getRandomValues(new Uint32Array(4));
  return Array.from(words, (word) => word.toString(16).padStart(8, "0")).join("");
}
