import { setTimeout as pause } from "node:timers/promises";
import { z } from "zod";
import { wholeNumberSetting } from "../config/settings.js";

export const drainSettings = z.object({
  STOA_DRAIN_DELAY_SECONDS: wholeNumberSetting(0, 300)
    .default(0)
    .describe(
      "How long `stoa run` goes on serving after SIGTERM while `/ready` fails. Set it to 5 with several instances.",
    ),
});

/** Leaves two of the ten seconds that a stop may take for workers and connections. */
const longestWaitMs = 8000;

/**
 * `leaving` still serves, so that balancers have time to look away. `draining` finishes what it
 * has and takes no more. `closing` has nothing left but its open sockets.
 */
export type Phase = "starting" | "ready" | "leaving" | "draining" | "closing";

/** Whether a process takes requests. Its components share one, as they call each other in memory. */
export interface Lifecycle {
  phase(): Phase;
  isServing(): boolean;
  /** Counts a request as in flight, until the result is called. */
  hold(): () => void;
  /** Runs when a phase begins, and is waited for. The result takes the listener back. */
  on(phase: Phase, listener: () => unknown): () => void;
  open(): void;
  /** Once this resolves, no request needs any component. */
  drain(delayMs: number): Promise<void>;
}

export function createLifecycle(first: "starting" | "ready" = "ready"): Lifecycle {
  const listeners = new Set<{ phase: Phase; listener(): unknown }>();
  let current: Phase = first;
  let inFlight = 0;
  let onIdle = () => {};

  async function enter(next: Phase): Promise<void> {
    current = next;
    const due = [...listeners].filter(({ phase }) => phase === next);
    await Promise.all(due.map(({ listener }) => listener()));
  }

  async function untilIdle(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    if (inFlight > 0) {
      await new Promise<void>((resolve) => {
        onIdle = resolve;
        timer = setTimeout(resolve, longestWaitMs);
      });
    }
    clearTimeout(timer);
  }

  function release(): void {
    inFlight -= 1;
    if (inFlight === 0) {
      onIdle();
    }
  }

  return {
    phase: () => current,
    isServing: () => current === "ready" || current === "leaving",
    hold() {
      inFlight += 1;
      return release;
    },
    on(phase, listener) {
      const entry = { phase, listener };
      listeners.add(entry);
      return () => listeners.delete(entry);
    },
    open() {
      current = "ready";
    },
    async drain(delayMs) {
      await enter("leaving");
      if (delayMs > 0) {
        await pause(delayMs);
      }
      await enter("draining");
      await untilIdle();
      await enter("closing");
    },
  };
}
