import { randomUUID } from "node:crypto";
import { currentTraceparent } from "../telemetry/span.js";
import { validTraceparent } from "../telemetry/traceparent.js";

/** What travels with a request, across every hop. */
export interface Call {
  /** The bearer token of whoever asked. */
  token?: string;
  requestId: string;
  /** The caller's place in a trace, as the W3C header that it sent. */
  traceparent?: string;
  /** Absent when the shop itself began the work. */
  client?: ClientOrigin;
  /** When to give up, in milliseconds since the epoch. Each RPC gets ten seconds without one. */
  deadline?: number;
  /** Aborts when the caller has gone. It ends a stream and cancels a read, but never a write. */
  signal?: AbortSignal;
  /** Shared by all the calls of one operation: the age of the oldest stale data in its answer. */
  staleness?: { ageSeconds?: number };
}

/** Where a request came into the shop from. */
export interface ClientOrigin {
  /** An IPv4 address, or an IPv6 /64. */
  address: string;
  /** The address with its signature, as the next component is told it. */
  voucher: string;
  /** How this process learnt it: from a component's voucher, or from a caller's own connection. */
  source: "component" | "network" | "loopback";
}

export const clientHeader = "x-stoa-client";

export const defaultTimeoutMs = 10_000;

export function newCall(given: Partial<Call> = {}): Call {
  return { ...given, requestId: given.requestId ?? randomUUID() };
}

export function remainingMs({ deadline }: Call): number {
  return deadline === undefined ? defaultTimeoutMs : Math.ceil(deadline - Date.now());
}

/** Reads a call from HTTP headers, or from anything else with lower-case names. */
export function callFromHeaders(header: (name: string) => unknown): Call {
  const requestId = header("x-request-id");
  const isUsable = typeof requestId === "string" && /^[\w.:-]{1,100}$/.test(requestId);
  // With every field named, all calls have one shape, and the copy that each hop makes is quick.
  return {
    token: bearerToken(header("authorization")),
    requestId: isUsable ? requestId : randomUUID(),
    traceparent: validTraceparent(header("traceparent")),
    client: undefined,
    deadline: undefined,
    signal: undefined,
    staleness: undefined,
  };
}

export function headersOf(call: Call): Record<string, string> {
  const { token, requestId, client } = call;
  const headers: Record<string, string> = { "x-request-id": requestId };
  if (token !== undefined) {
    headers.authorization = `Bearer ${token}`;
  }
  if (client) {
    headers[clientHeader] = client.voucher;
  }
  // A process that does not trace passes its caller's header on, and leaves no gap.
  const traceparent = currentTraceparent() ?? call.traceparent;
  if (traceparent) {
    headers.traceparent = traceparent;
  }
  return headers;
}

/** Malformed credentials stay as a token that cannot verify: they must not pass as anonymous. */
function bearerToken(authorization: unknown): string | undefined {
  if (typeof authorization !== "string" || authorization.trim() === "") {
    return undefined;
  }
  return /^\s*(?:Bearer\s+)?([\w.~+/=-]{1,4096})\s*$/i.exec(authorization)?.[1] ?? "malformed";
}
