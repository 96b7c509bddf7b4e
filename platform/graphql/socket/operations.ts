import type { GraphResult } from "../graph.js";
import { type Limits, limitError } from "../limits.js";
import { type Credit, createCredit, grantShape } from "./credit.js";

type Start = (signal: AbortSignal) => AsyncIterable<GraphResult>;

/** The operations that are open on one WebSocket. */
export interface SocketOperations {
  /** Starts one at the first `next`, and aborts it at `return`. */
  open(start: Start, grant: unknown): AsyncIterableIterator<GraphResult>;
  addCredit(grant: unknown): void;
  abortAll(): void;
}

export function createSocketOperations(limits: Limits): SocketOperations {
  const running = new Set<AbortController>();
  const credits = new Map<string, Credit>();

  function finish(stop: AbortController): void {
    running.delete(stop);
    stop.abort();
  }

  async function* run(start: Start, stop: AbortController, given: unknown) {
    if (running.size >= limits.STOA_MAX_SOCKET_OPERATIONS) {
      const problem = "One more operation on this socket would be";
      yield { errors: [limitError(limits, "STOA_MAX_SOCKET_OPERATIONS", problem)] };
      return;
    }
    const grant = grantShape.safeParse(given).data;
    if (grant) {
      credits.set(grant.stream, createCredit(grant.results, stop.signal));
    }
    const credit = grant && credits.get(grant.stream);
    running.add(stop);
    try {
      for await (const result of start(stop.signal)) {
        await credit?.spend();
        yield result;
      }
    } finally {
      finish(stop);
      if (grant) {
        credits.delete(grant.stream);
      }
    }
  }

  return {
    open(start, grant) {
      const stop = new AbortController();
      const results = run(start, stop, grant);
      return {
        next: () => results.next(),
        // A generator hears `return` only at its next `yield`, which may never come without this.
        return() {
          finish(stop);
          return results.return();
        },
        [Symbol.asyncIterator]() {
          return this;
        },
      };
    },
    addCredit(given) {
      const grant = grantShape.safeParse(given).data;
      if (grant) {
        credits.get(grant.stream)?.add(grant.results);
      }
    },
    abortAll() {
      for (const stop of running) {
        finish(stop);
      }
    },
  };
}
