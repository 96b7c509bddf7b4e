import { decodeJwt } from "jose";
import { authenticatorOf } from "../auth/authenticator-of.js";
import { readSettings } from "../config/settings.js";
import { busOf } from "../events/bus-of.js";
import { HttpError } from "../http/messages.js";
import type { Call } from "../rpc/call.js";
import { type Host, perHost } from "../runtime/host.js";
import { type Buckets, createBuckets } from "./buckets.js";
import { callReaderOf } from "./client.js";
import { tooMany } from "./rate-limited.js";
import { defaultRequestsPerMinute, rateLimitSettings } from "./settings.js";
import { shareCounts } from "./shared-counts.js";

const mostClients = 100_000;

/** Counts a request against its client, and rejects with a 429 when the client has sent too many. */
export type LimitRequest = (call: Call) => Promise<void>;

/** The front doors of one process share an allowance, as do those of all others through NATS. */
export const requestLimitOf = perHost((host): LimitRequest => {
  // A bad setting must stop the start, and not the first request.
  callReaderOf(host);
  const given = readSettings(rateLimitSettings, host.environment).STOA_RATE_LIMIT_PER_MINUTE;
  if (given === 0) {
    return async () => {};
  }
  const sparesLoopback = given === undefined && host.settings.STOA_MODE === "development";
  const buckets = openBuckets(host, given ?? defaultRequestsPerMinute);
  const isStaff = createStaffCheck(host);

  return async ({ client, token }) => {
    // What a component hands on was counted where it came in.
    if (!client || client.source === "component") {
      return;
    }
    if ((sparesLoopback && client.source === "loopback") || (token && (await isStaff(token)))) {
      return;
    }
    const retryAfter = buckets.take(client.address);
    if (retryAfter > 0) {
      throw new HttpError(429, tooMany("requests (STOA_RATE_LIMIT_PER_MINUTE)", retryAfter), {
        code: "RATE_LIMITED",
        extensions: { retryAfter },
        headers: { "retry-after": String(retryAfter) },
      });
    }
  };
});

function openBuckets(host: Host, perMinute: number): Pick<Buckets, "take"> {
  const buckets = createBuckets({ perMinute, mostClients });
  if (!host.environment.STOA_NATS_URL) {
    return buckets;
  }
  const shared = shareCounts(buckets, busOf(host));
  host.onDispose(shared.dispose);
  return shared;
}

/** A front door that has no public keys cannot tell staff from anyone else. */
function createStaffCheck(host: Host): (token: string) => Promise<boolean> {
  const authenticate = host.environment.STOA_PUBLIC_KEYS ? authenticatorOf(host) : undefined;
  return async (token) => {
    try {
      // Only a token that claims to be staff's is worth the cost of a signature check.
      return decodeJwt(token).role === "staff" && (await authenticate?.(token))?.role === "staff";
    } catch {
      return false;
    }
  };
}
