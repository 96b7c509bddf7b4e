import { AsyncLocalStorage } from "node:async_hooks";
import { setMaxListeners } from "node:events";
import { Code } from "@connectrpc/connect";
import { type Call, remainingMs } from "../rpc/call.js";
import { watchCall } from "./deadline.js";

const shortMs = 5000;
const alertMs = 60_000;

const signals = new AsyncLocalStorage<AbortSignal>();
let openScopes = 0;

/** Aborts when nobody waits any more for the read that this code runs for. */
export function currentReadSignal(): AbortSignal | undefined {
  return signals.getStore();
}

export interface ReadScopes {
  run<Result>(call: Call, read: () => Promise<Result>): Promise<Result>;
  /** Says that a read was still running at its deadline. */
  noteOverrun(): void;
}

/**
 * Carries a read's deadline and cancellation down to its SQL. On Node 20 that slows every promise
 * in the process, so it is done only where it is likely to matter: for a read that has little time
 * left, and for a minute after one of the service's reads has overrun.
 */
export function createReadScopes(): ReadScopes {
  let alertUntil = 0;

  function noteOverrun(): void {
    alertUntil = Date.now() + alertMs;
  }

  async function runScoped<Result>(call: Call, read: () => Promise<Result>): Promise<Result> {
    const unwanted = new AbortController();
    setMaxListeners(0, unwanted.signal);
    const stopWatching = watchCall(call, (reason) => {
      if (reason.code === Code.DeadlineExceeded) {
        noteOverrun();
      }
      unwanted.abort(reason);
    });
    return inScope(unwanted.signal, read).finally(stopWatching);
  }

  return {
    noteOverrun,
    run: (call, read) =>
      remainingMs(call) < shortMs || Date.now() < alertUntil ? runScoped(call, read) : read(),
  };
}

async function inScope<Result>(signal: AbortSignal, read: () => Promise<Result>): Promise<Result> {
  openScopes += 1;
  try {
    return await signals.run(signal, read);
  } catch (error) {
    throw signal.reason ?? error;
  } finally {
    openScopes -= 1;
    if (openScopes === 0) {
      signals.disable();
    }
  }
}
