import { createHash } from "node:crypto";
import type { ConnectError } from "@connectrpc/connect";
import { toJsonText } from "../db/json-text.js";
import { refuse } from "../rpc/refusal.js";

/** What is stored of a request, to tell a repeat from another use of its key. */
export interface KeyedRequest {
  key: string;
  fingerprint: string;
}

/** The input has been through its schema, so its fields are tidied and in a fixed order. */
export function keyedRequest<Input extends { idempotencyKey: string }>(input: Input): KeyedRequest {
  return {
    key: input.idempotencyKey,
    fingerprint: createHash("sha256").update(toJsonText(input)).digest("base64url"),
  };
}

export function checkSameInput(earlier: { fingerprint: string }, request: KeyedRequest): void {
  if (earlier.fingerprint !== request.fingerprint) {
    throw reusedKey();
  }
}

export function reusedKey(): ConnectError {
  return refuse("CONFLICT", ["idempotencyKey"], "This key was used with other input.");
}
