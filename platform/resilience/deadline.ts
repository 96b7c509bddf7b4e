import { setMaxListeners } from "node:events";
import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { Code, ConnectError } from "@connectrpc/connect";
import { HttpError } from "../http/messages.js";
import { type Call, remainingMs } from "../rpc/call.js";

/** A length of time and not a moment, so that machines need not agree on the clock. */
export const timeoutHeader = "x-stoa-timeout-ms";

const fetchShare = 0.8;
const replyMarginMs = 250;

/** A caller may ask for less time than the limit, and never for more. */
export function deadlineFrom(header: unknown, limitSeconds: number): number {
  if (header === undefined) {
    return Date.now() + limitSeconds * 1000;
  }
  if (typeof header !== "string" || !/^[1-9]\d{0,9}$/.test(header)) {
    throw new HttpError(400, `Send ${timeoutHeader} as a whole number of milliseconds above 0.`);
  }
  return Date.now() + Math.min(Number(header), limitSeconds * 1000);
}

/** A fetch that uses all of its time must leave some for the fetches after it. */
export function withFetchShare(call: Call): Call {
  return call.deadline === undefined
    ? call
    : { ...call, deadline: Date.now() + remainingMs(call) * fetchShare };
}

/** A little less than the caller waits, so that the server can still say which fields it has. */
export function timeoutToSend(call: Call): string {
  const remaining = remainingMs(call);
  return String(Math.max(1, Math.floor(remaining - Math.min(replyMarginMs, remaining / 10))));
}

const closings = new WeakMap<Socket, AbortSignal>();

/** Aborts when the connection closes. A signal is slow to make, so its requests share one. */
export function whenCallerGoes({ req: { socket } }: ServerResponse): AbortSignal {
  const known = closings.get(socket);
  if (known) {
    return known;
  }
  const gone = new AbortController();
  socket.once("close", () => gone.abort());
  closings.set(socket, gone.signal);
  return gone.signal;
}

export function deadlinePassed(): ConnectError {
  return new ConnectError("The deadline passed.", Code.DeadlineExceeded);
}

/** Connect also aborts a call's signal when its time is up. */
export function cancellation(call: Call): ConnectError {
  return remainingMs(call) <= 0
    ? deadlinePassed()
    : new ConnectError("The caller has gone.", Code.Canceled);
}

/** Tells `giveUp` when the deadline passes or the call's signal aborts. Returns what stops that. */
export function watchCall(call: Call, giveUp: (reason: ConnectError) => void): () => void {
  const cancel = () => giveUp(cancellation(call));
  // A longer delay overflows Node's timers, which then fire at once.
  const timer = setTimeout(
    () => giveUp(deadlinePassed()),
    Math.min(remainingMs(call), 2 ** 31 - 1),
  );
  if (call.signal) {
    // Each call that a request makes listens to it, and Node warns of more than ten.
    setMaxListeners(0, call.signal);
    call.signal.addEventListener("abort", cancel);
  }
  return () => {
    clearTimeout(timer);
    call.signal?.removeEventListener("abort", cancel);
  };
}

/** Work that nobody waits for is not begun. */
export function requireWanted(call: Call): void {
  if (call.signal?.aborted || remainingMs(call) <= 0) {
    throw cancellation(call);
  }
}
