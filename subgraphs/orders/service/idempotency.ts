import { createHash } from "node:crypto";
import { refuse } from "#platform/rpc/refusal";
import type { KeyedRequest } from "./order.js";

/** The input has been through its schema, so its fields are tidied and in a fixed order. */
export function keyedRequest(input: { idempotencyKey: string }): KeyedRequest {
  const text = JSON.stringify(input, (_key, value) =>
    typeof value === "bigint" ? String(value) : value,
  );
  return {
    key: input.idempotencyKey,
    fingerprint: createHash("sha256").update(text).digest("base64url"),
  };
}

export function checkSameInput(earlier: { fingerprint: string }, request: KeyedRequest): void {
  if (earlier.fingerprint !== request.fingerprint) {
    throw refuse("CONFLICT", ["idempotencyKey"], "This key was used with other input.");
  }
}

/** What an earlier request with this key made, if there was one. */
export function findRepeat<Made extends { request?: KeyedRequest }>(
  made: Made[],
  request: KeyedRequest,
): Made | undefined {
  const earlier = made.find((candidate) => candidate.request?.key === request.key);
  if (earlier?.request) {
    checkSameInput(earlier.request, request);
  }
  return earlier;
}
