import { Pool } from "undici";
import { RefusedError } from "../discovery/unsent.js";
import { refusedHeader } from "../http/readiness.js";
import { deadlinePassed, timeoutHeader, timeoutToSend } from "../resilience/deadline.js";
import { noteStale } from "../resilience/staleness.js";
import { type Call, headersOf, remainingMs } from "../rpc/call.js";
import { unavailable } from "../rpc/refusal.js";
import type { Dispose } from "../runtime/dispose.js";
import type { Graph } from "./graph.js";
import type { Limits } from "./limits.js";
import { readResult } from "./remote/result.js";
import { createSeparateLines } from "./remote/separate-lines.js";
import { createSharedLines } from "./remote/shared-lines.js";
import { createRemoteSubscriptions } from "./remote/subscriptions.js";

// Undici's timers are coarse, so they only back up the signal that aborts at the deadline.
const timerSlackMs = 2000;

export interface RemoteGraph extends Graph {
  /** Resolves on any answer from the server, whatever its status. */
  probe(call: Call): Promise<void>;
  dispose: Dispose;
}

/** Reaches a GraphQL server over HTTP, and its subscriptions over graphql-ws. */
export function createRemoteGraph(options: {
  component: string;
  url: string;
  limits: Limits;
  /** If false, a subscription throws when its socket is lost. */
  reconnects?: boolean;
  /** The server is not Stoa's, so only the published protocols can be relied on. */
  isForeign?: boolean;
}): RemoteGraph {
  const { component, url, limits, isForeign } = options;
  const { origin, pathname, search } = new URL(url);
  const pool = new Pool(origin);
  const socketUrl = url.replace(/^http/, "ws");
  const lines = isForeign ? createSeparateLines(socketUrl) : createSharedLines(socketUrl, limits);
  const subscriptions = createRemoteSubscriptions(lines, options);
  // Stoa's own servers answer JSON unasked, and are spared the negotiation.
  const accept = isForeign
    ? "application/graphql-response+json, application/json;q=0.9"
    : undefined;

  return {
    async execute({ query, variables, operationName }, call) {
      const timeoutMs = Math.max(0, remainingMs(call)) + timerSlackMs;
      try {
        const { body, headers } = await pool.request({
          method: "POST",
          path: pathname + search,
          headers: {
            ...headersOf(call),
            accept,
            "content-type": "application/json",
            [timeoutHeader]: timeoutToSend(call),
          },
          signal: call.signal,
          headersTimeout: timeoutMs,
          bodyTimeout: timeoutMs,
          body: JSON.stringify({ query, variables, operationName }),
        });
        if (headers[refusedHeader]) {
          await body.dump();
          throw new RefusedError(`The instance is ${headers[refusedHeader]}.`);
        }
        const { result, staleSeconds } = readResult(await body.json());
        if (staleSeconds !== undefined) {
          noteStale(call, staleSeconds);
        }
        return result;
      } catch (error) {
        throw unavailable(component, error);
      }
    },
    async probe(call) {
      const signal = AbortSignal.timeout(Math.max(1, remainingMs(call)));
      try {
        const { body } = await pool.request({ method: "GET", path: "/health", signal });
        await body.dump();
      } catch (error) {
        throw signal.aborted ? deadlinePassed() : unavailable(component, error);
      }
    },
    subscribe: subscriptions.subscribe,
    async dispose() {
      await Promise.allSettled([subscriptions.dispose(), pool.destroy()]);
    },
  };
}
