import { CircuitState, CountBreaker } from "cockatiel";
import type { Log } from "../telemetry/log.js";
import type { Safety } from "./safety.js";

const recentCalls = { size: 20, threshold: 0.5 };

/** How long a call waits at an open breaker, in case the dependency has only just come back. */
const graceMs = 500;

/** The last two are open: `silent` until a probe is answered, and `slow` until a call is quick. */
export type BreakerState = "closed" | "silent" | "slow";

export interface Breaker {
  state(): BreakerState;
  /** For a call that finds it open. Resolves to false if the call is to be refused. */
  closesSoon(): Promise<boolean>;
  record(call: { safety: Safety; isSlow: boolean; hasNews: boolean }): void;
  openForSilence(): void;
  close(): void;
}

/**
 * Cockatiel's own policy stays open for a set time, and holds every caller for as long as its
 * trial call takes. This one closes at the first good news, so only the counting is cockatiel's.
 */
export function createBreaker(log: Log, facts: { dependency: string; instance?: string }): Breaker {
  const waiting = new Set<() => void>();
  let counts = new CountBreaker(recentCalls);
  let state: BreakerState = "closed";

  function moveTo(next: BreakerState): void {
    if (state !== next) {
      state = next;
      counts = new CountBreaker(recentCalls);
      if (next === "closed") {
        log.info(facts, "circuit breaker closed");
      } else {
        log.warn({ ...facts, reason: next }, "circuit breaker opened");
      }
    }
  }

  function close(): void {
    moveTo("closed");
    for (const admit of waiting) {
      admit();
    }
  }

  function closesSoon(): Promise<boolean> {
    return new Promise((resolve) => {
      const admit = () => finish(true);
      const timer = setTimeout(() => finish(false), graceMs);
      function finish(hasClosed: boolean): void {
        clearTimeout(timer);
        waiting.delete(admit);
        resolve(hasClosed);
      }
      waiting.add(admit);
    });
  }

  return {
    close,
    state: () => state,
    openForSilence: () => moveTo("silent"),
    closesSoon,
    record({ safety, isSlow, hasNews }) {
      // A rush of checkouts is slow and still sells, so a write counts only if it got no answer.
      const countsAgainst = isSlow && (safety === "read" || !hasNews);
      if (!isSlow && hasNews) {
        close();
        counts.success(CircuitState.Closed);
      } else if (countsAgainst && state === "closed" && counts.failure(CircuitState.Closed)) {
        moveTo("slow");
      }
    },
  };
}
