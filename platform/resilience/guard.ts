import { Code, ConnectError } from "@connectrpc/connect";
import { bulkhead, isBulkheadRejectedError } from "cockatiel";
import { type Call, newCall, remainingMs } from "../rpc/call.js";
import { unavailable } from "../rpc/refusal.js";
import type { Log } from "../telemetry/log.js";
import { type BreakerState, createBreaker } from "./breaker.js";
import { requireWanted, watchCall } from "./deadline.js";
import { createLiveness } from "./liveness.js";
import { createRepeater } from "./repeats.js";
import { cancellableIfRead, type Safety } from "./safety.js";

const queuedPerSlot = 16;

export interface Policy {
  silenceMs(): number;
  slowMs: number;
  concurrency: number;
  hedgeAfterMs?: number;
}

/** Must reject once the call's signal aborts or its deadline passes. */
type Send<Reply> = (call: Call) => Promise<Reply>;

/** What every call to one dependency in another process goes through. */
export interface Guard {
  run<Reply>(send: Send<Reply>, call: Call, safety: Safety): Promise<Reply>;
  state(): BreakerState;
  dispose(): void;
}

/** From the outside in: deadline, circuit breaker, bulkhead, and retry or hedge. */
export function createGuard(options: {
  dependency: string;
  policy: Policy;
  /** The cheapest call that the dependency takes. What it answers does not matter. */
  probe: Send<unknown>;
  log: Log;
}): Guard {
  const { dependency, policy, probe, log } = options;
  const admitted = new Set<AbortController>();
  const slots = bulkhead(policy.concurrency, policy.concurrency * queuedPerSlot);
  const repeat = createRepeater(policy);
  const breaker = createBreaker(log, { dependency });
  const liveness = createLiveness({
    silenceMs: policy.silenceMs,
    isAwaited: () => admitted.size > 0,
    probe: () =>
      probe(newCall({ deadline: Date.now() + policy.silenceMs() })).then(() => true, isNews),
    onReturn: breaker.close,
    onSilence() {
      breaker.openForSilence();
      for (const stop of admitted) {
        stop.abort(unavailable(dependency));
      }
    },
  });

  /** A call that was given up early says nothing, so an impatient client cannot open the breaker. */
  async function observed<Reply>(
    send: () => Promise<Reply>,
    signal: AbortSignal,
    safety: Safety,
  ): Promise<Reply> {
    const startedAt = Date.now();
    let hasNews = true;
    try {
      return await send();
    } catch (error) {
      hasNews = !signal.aborted && isNews(error);
      throw error;
    } finally {
      if (hasNews) {
        liveness.heard();
      }
      breaker.record({ safety, hasNews, isSlow: Date.now() - startedAt >= policy.slowMs });
    }
  }

  async function pass<Reply>(send: Send<Reply>, call: Call, safety: Safety, stop: AbortController) {
    const { signal } = stop;
    const isTrial = breaker.state() === "slow" && admitted.size === 0;
    if (breaker.state() !== "closed" && !isTrial && !(await breaker.closesSoon())) {
      throw unavailable(dependency);
    }
    admitted.add(stop);
    liveness.watch();
    try {
      return await slots.execute(() => {
        signal.throwIfAborted();
        const attempt = (each: AbortSignal) => send({ ...call, signal: each });
        return observed(() => repeat(attempt, { safety, signal }), signal, safety);
      });
    } catch (error) {
      throw isBulkheadRejectedError(error) ? unavailable(dependency) : error;
    } finally {
      admitted.delete(stop);
    }
  }

  return {
    state: breaker.state,
    dispose: liveness.dispose,
    run(send, given, safety) {
      return new Promise((resolve, reject) => {
        const deadline = Date.now() + remainingMs(given);
        const call = { ...cancellableIfRead(given, safety), deadline };
        requireWanted(call);
        const stop = new AbortController();
        stop.signal.addEventListener("abort", () => reject(stop.signal.reason));
        const stopWatching = watchCall(call, (reason) => stop.abort(reason));
        pass(send, call, safety, stop).then(resolve, reject).finally(stopWatching);
      });
    },
  };
}

/** Whether an error shows that the other side is not frozen. A refused connection does. */
export function isNews(error: unknown): boolean {
  return !(error instanceof ConnectError && error.code === Code.DeadlineExceeded);
}
