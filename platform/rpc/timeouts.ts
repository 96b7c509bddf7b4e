import type { IncomingHttpHeaders } from "node:http";
import { type Call, remainingMs } from "./call.js";

// gRPC's header has eight digits, and Connect's client always writes milliseconds in it.
const longestSentMs = 99_999_999;

// Node's timers hold less than 25 days, and beyond that they fire at once.
const longestHours = 24 * 24;
const hourMs = 3_600_000;
const grpcUnitsInHour: Record<string, number> = { H: 1, M: 60, S: 3600 };

export function timeoutMsOf(call: Call): number {
  return Math.min(Math.max(1, remainingMs(call)), longestSentMs);
}

/** Some clients send the longest timeout that there is, to mean none. Connect sets a timer to it. */
export function shortenEndlessTimeout(headers: IncomingHttpHeaders): void {
  if (Number(headers["connect-timeout-ms"]) > longestHours * hourMs) {
    headers["connect-timeout-ms"] = String(longestHours * hourMs);
  }
  const [, amount, unit = ""] = /^(\d{1,8})([HMS])$/.exec(String(headers["grpc-timeout"])) ?? [];
  if (Number(amount) > longestHours * (grpcUnitsInHour[unit] ?? 0)) {
    headers["grpc-timeout"] = `${longestHours}H`;
  }
}
