import { setTimeout as delay } from "node:timers/promises";
import { Code, ConnectError } from "@connectrpc/connect";
import { ExponentialBackoff, fullJitterGenerator, handleWhen, retry } from "cockatiel";
import type { Safety } from "./safety.js";

const callsPerRepeat = 10;
const mostSavedRepeats = 10;

const backoff = new ExponentialBackoff({ initialDelay: 50, generator: fullJitterGenerator });

type Send<Reply> = (signal: AbortSignal) => Promise<Reply>;

export type Repeat = <Reply>(
  send: Send<Reply>,
  call: { safety: Safety; signal: AbortSignal },
) => Promise<Reply>;

/** Retries and hedges for one dependency. Together they add at most a tenth to its calls. */
export function createRepeater({ hedgeAfterMs }: { hedgeAfterMs?: number }): Repeat {
  const mostCredit = mostSavedRepeats * callsPerRepeat;
  let credit = mostCredit;

  function spend(): boolean {
    const canPay = credit >= callsPerRepeat;
    credit -= canPay ? callsPerRepeat : 0;
    return canPay;
  }

  function retried<Reply>(send: Send<Reply>, signal: AbortSignal): Promise<Reply> {
    let isFirst = true;
    const isWorthRetrying = (error: Error) => {
      const may = isFirst && !signal.aborted && isConnectionFailure(error) && spend();
      isFirst = false;
      return may;
    };
    return retry(handleWhen(isWorthRetrying), { maxAttempts: 1, backoff }).execute(() => {
      signal.throwIfAborted();
      return send(signal);
    });
  }

  async function hedged<Reply>(send: Send<Reply>, given: AbortSignal, afterMs: number) {
    const decided = new AbortController();
    const { signal } = decided;
    const stop = () => decided.abort(given.reason);
    given.addEventListener("abort", stop);
    const first = retried(send, signal);
    const second = delay(afterMs, undefined, { signal })
      .then(() => (spend() ? send(signal) : first))
      .catch(() => first);
    try {
      return await Promise.race([first, second]);
    } finally {
      given.removeEventListener("abort", stop);
      decided.abort();
    }
  }

  return (send, { safety, signal }) => {
    credit = Math.min(credit + 1, mostCredit);
    if (safety === "unsafe") {
      return send(signal);
    }
    return safety === "read" && hedgeAfterMs
      ? hedged(send, signal, hedgeAfterMs)
      : retried(send, signal);
  };
}

/**
 * Only an error that was raised on this side has a cause. An UNAVAILABLE that came as a reply has
 * had its retry further down, so a failure is retried at one layer however deep it lies.
 */
function isConnectionFailure(error: Error): boolean {
  return error instanceof ConnectError && error.code === Code.Unavailable && Boolean(error.cause);
}
