import { createHmac, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { LRUCache } from "lru-cache";
import { type Environment, readSettings } from "../config/settings.js";
import { type Call, type ClientOrigin, callFromHeaders, clientHeader } from "../rpc/call.js";
import { perHost } from "../runtime/host.js";
import type { Log } from "../telemetry/log.js";
import { bucketOf, originOf, parseAddress } from "./addresses.js";
import { clientSettings } from "./settings.js";

const longestAddress = 64;

interface Arrival {
  headers: IncomingHttpHeaders;
  socket: { remoteAddress?: string };
}

/** Reads a call and its client. On a WebSocket, `header` also sees an operation's parameters. */
export type ReadCall = (request: Arrival, header?: (name: string) => unknown) => Call;

export const callReaderOf = perHost(({ environment, log }) => createCallReader(environment, log));

/**
 * The first component to meet a request finds its client and signs the address. Later ones believe
 * that signature only, since their ports may be open to callers who would name any address.
 */
export function createCallReader(environment: Environment, log: Log): ReadCall {
  const { STOA_TRUSTED_PROXIES: proxies, ...settings } = readSettings(clientSettings, environment);
  const secret = settings.STOA_FORWARDING_SECRET ?? environment.STOA_SESSION_SECRET;
  let hasWarned = false;

  const vouchers = new LRUCache<string, string>({
    max: 10_000,
    memoMethod(address) {
      const signature =
        secret && createHmac("sha256", secret).update(`client ${address}`).digest("base64url");
      return `${address} ${signature || "unsigned"}`;
    },
  });
  const directClients = new WeakMap<Arrival["socket"], ClientOrigin>();

  function vouchedFor(voucher: string): ClientOrigin | undefined {
    const [address = ""] = voucher.split(" ", 1);
    if (secret && address.length <= longestAddress && isSame(voucher, vouchers.memo(address))) {
      return { address, voucher, source: "component" };
    }
    if (!hasWarned) {
      hasWarned = true;
      log.warn(
        "A client's address came without a valid signature and was ignored. If a component sent it, shoppers share rate limits: give all components one STOA_FORWARDING_SECRET.",
      );
    }
    return undefined;
  }

  function observed({ socket, headers }: Arrival): ClientOrigin {
    const peer = parseAddress(socket.remoteAddress ?? "");
    const origin = peer && originOf(peer, String(headers["x-forwarded-for"] ?? ""), proxies);
    // A socket that has closed no longer names its peer.
    const address = origin ? bucketOf(origin) : "unknown";
    const isLocal = origin === peer && peer?.range() === "loopback";
    return { address, voucher: vouchers.memo(address), source: isLocal ? "loopback" : "network" };
  }

  function observedOnce(request: Arrival): ClientOrigin {
    if (request.headers["x-forwarded-for"] !== undefined) {
      return observed(request);
    }
    const client = directClients.get(request.socket) ?? observed(request);
    directClients.set(request.socket, client);
    return client;
  }

  return (request, header = (name) => request.headers[name]) => {
    const voucher = header(clientHeader);
    const vouched = typeof voucher === "string" ? vouchedFor(voucher) : undefined;
    const call = callFromHeaders(header);
    call.client = vouched ?? observedOnce(request);
    return call;
  };
}

function isSame(given: string, expected: string): boolean {
  const [left, right] = [Buffer.from(given), Buffer.from(expected)];
  return left.length === right.length && timingSafeEqual(left, right);
}
