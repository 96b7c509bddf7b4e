import type { IncomingMessage } from "node:http";
import type { CorsPolicy } from "../http/cors.js";
import { callReaderOf } from "../limits/client.js";
import type { Host } from "../runtime/host.js";
import type { Caller } from "./options.js";

/** What a browser or a proxy vouches for, and a page must not set through a socket's parameters. */
const vouchedFor = /^(cookie|origin|host|forwarded|x-forwarded-.*|x-real-ip|sec-.*)$/;

export function createCaller(options: {
  host: Host;
  request: IncomingMessage;
  cors: CorsPolicy;
  /** Present on a WebSocket. */
  parameter?(name: string): unknown;
}): Caller {
  const { host, request, cors, parameter } = options;

  function header(name: string): string | undefined {
    // Where the session is a cookie, a page does not get to choose a token.
    if (name === "authorization" && cors !== "any") {
      return undefined;
    }
    const value = parameter && !vouchedFor.test(name) ? parameter(name) : request.headers[name];
    return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
  }

  const transport = parameter ? "websocket" : "http";
  return { transport, request, header, call: callReaderOf(host)(request, header) };
}

/** For a subscription, which has no deadline and runs until its caller goes. */
export function withSignal(caller: Caller, signal: AbortSignal): Caller {
  return { ...caller, call: { ...caller.call, signal } };
}
