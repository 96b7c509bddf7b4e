import { CircuitState, CountBreaker } from "cockatiel";

const recentCalls = { size: 20, threshold: 0.5 };

/** How long a call waits at an open breaker, in case the dependency has only just come back. */
const graceMs = 500;

/** The last two are open: `silent` until a probe is answered, and `slow` until a call is quick. */
export type BreakerState = "closed" | "silent" | "slow";

export interface Breaker {
  state(): BreakerState;
  /** For a call that finds it open. Resolves to false if the call is to be refused. */
  closesSoon(): Promise<boolean>;
  record(pace: "quick" | "slow"): void;
  openForSilence(): void;
  close(): void;
}

/**
 * Cockatiel's own policy stays open for a set time, and holds every caller for as long as its
 * trial call takes. This one closes at the first good news, so only the counting is cockatiel's.
 */
export function createBreaker(onChange: (state: BreakerState) => void): Breaker {
  const waiting = new Set<() => void>();
  let counts = new CountBreaker(recentCalls);
  let state: BreakerState = "closed";

  function moveTo(next: BreakerState): void {
    if (state !== next) {
      state = next;
      counts = new CountBreaker(recentCalls);
      onChange(next);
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
    record(pace) {
      if (pace === "quick") {
        close();
        counts.success(CircuitState.Closed);
      } else if (state === "closed" && counts.failure(CircuitState.Closed)) {
        moveTo("slow");
      }
    },
  };
}
