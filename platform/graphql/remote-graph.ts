import { Pool } from "undici";
import { z } from "zod";
import { RefusedError } from "../discovery/unsent.js";
import { refusedHeader } from "../http/readiness.js";
import { deadlinePassed, timeoutHeader, timeoutToSend } from "../resilience/deadline.js";
import { noteStale } from "../resilience/staleness.js";
import { type Call, headersOf, remainingMs } from "../rpc/call.js";
import { unavailable } from "../rpc/refusal.js";
import type { Dispose } from "../runtime/dispose.js";
import type { Graph } from "./graph.js";
import type { Limits } from "./limits.js";
import { createRemoteSubscriptions } from "./remote-subscriptions.js";

// Undici's timers are coarse, so they only back up the signal that aborts at the deadline.
const timerSlackMs = 2000;

const resultShape = z.object({
  data: z.record(z.string(), z.unknown()).nullish(),
  errors: z.array(z.looseObject({ message: z.string() })).optional(),
  extensions: z
    .object({ stale: z.object({ ageSeconds: z.number() }) })
    .optional()
    .catch(undefined),
});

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
}): RemoteGraph {
  const { component, url, limits } = options;
  const { origin, pathname, search } = new URL(url);
  const pool = new Pool(origin);
  const subscriptions = createRemoteSubscriptions({
    url: url.replace(/^http/, "ws"),
    limits,
    reconnects: options.reconnects,
  });

  return {
    async execute({ query, variables, operationName }, call) {
      const timeoutMs = Math.max(0, remainingMs(call)) + timerSlackMs;
      try {
        const { body, headers } = await pool.request({
          method: "POST",
          path: pathname + search,
          headers: {
            ...headersOf(call),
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
        const { extensions, ...result } = resultShape.parse(await body.json());
        if (extensions) {
          noteStale(call, extensions.stale.ageSeconds);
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
