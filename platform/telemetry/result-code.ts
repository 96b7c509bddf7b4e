import { ConnectError } from "@connectrpc/connect";
import { codeToString } from "@connectrpc/connect/protocol-connect";
import type { GraphResult } from "../graphql/graph.js";

/** `ok`, or the name of a Connect code. Every kind of hop ends in one of these few words. */
export type ResultCode = string;

const faults = new Set(["internal", "unknown", "unavailable", "deadline_exceeded", "data_loss"]);

const graphCodes = new Map<unknown, ResultCode>([
  ["INTERNAL_SERVER_ERROR", "internal"],
  ["UNAVAILABLE", "unavailable"],
  ["UNAUTHENTICATED", "unauthenticated"],
  ["FORBIDDEN", "permission_denied"],
  ["RATE_LIMITED", "resource_exhausted"],
]);

/** Whether the shop failed, as opposed to refusing what it was asked. */
export function isFault(code: ResultCode): boolean {
  return faults.has(code);
}

export function codeOfError(error: unknown): ResultCode {
  return error instanceof ConnectError ? codeToString(error.code) : "internal";
}

/** Of several errors, a fault counts. */
export function codeOfGraphResult({ errors }: GraphResult): ResultCode {
  if (!errors) {
    return "ok";
  }
  const codes = errors.map((error) => graphCodes.get(error.extensions?.code) ?? "invalid_argument");
  return codes.find(isFault) ?? codes[0] ?? "ok";
}
