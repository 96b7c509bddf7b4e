import { type Log, reasonOf } from "../telemetry/log.js";
import type { Dispose } from "./dispose.js";

export interface Worker {
  start(log: Log): Dispose;
  /** Runs the next round now. A wake during a round is not lost: another round follows it. */
  wake(): void;
}

/**
 * Background work, one round at a time. A round that returns true has more to do, and is followed
 * at once. One that throws is tried again after the interval. Other instances run the same worker,
 * so a round must be safe beside itself.
 */
export function createWorker(options: {
  name: string;
  intervalMs: number;
  run(stopping: AbortSignal): Promise<unknown>;
}): Worker {
  const { name, intervalMs, run } = options;
  let isWanted = false;
  let endRest: (() => void) | undefined;

  function wake(): void {
    isWanted = true;
    endRest?.();
  }

  function rest(): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, intervalMs);
      endRest = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  async function loop(log: Log, stopping: AbortSignal): Promise<void> {
    let lastFailure: string | undefined;
    while (!stopping.aborted) {
      isWanted = false;
      try {
        isWanted = (await run(stopping)) === true || isWanted;
        lastFailure = undefined;
      } catch (error) {
        // An outage fails every round alike, and is worth one line.
        if (reasonOf(error) !== lastFailure && !stopping.aborted) {
          log.warn({ worker: name, reason: reasonOf(error) }, "background work failed; retrying");
        }
        lastFailure = reasonOf(error);
      }
      if (!isWanted) {
        await rest();
      }
    }
  }

  return {
    wake,
    start(log) {
      const stop = new AbortController();
      const finished = loop(log, stop.signal);
      return async () => {
        stop.abort();
        wake();
        await finished;
      };
    },
  };
}
