import { setTimeout as delay } from "node:timers/promises";
import { createClient } from "graphql-ws";
import { Pool } from "undici";
import { WebSocket } from "ws";
import { z } from "zod";
import { headersOf } from "../rpc/call.js";
import { unavailable } from "../rpc/refusal.js";
import type { Dispose } from "../runtime/dispose.js";
import { createQueue } from "../runtime/queue.js";
import { graphError } from "./errors.js";
import type { Graph, GraphResult } from "./graph.js";

// Longer than an RPC may take, so that a server can say which of its neighbours was too slow.
const replyTimeoutMs = 30_000;

const resultShape = z.object({
  data: z.record(z.string(), z.unknown()).nullish(),
  errors: z.array(z.looseObject({ message: z.string() })).optional(),
});

/**
 * Reaches a GraphQL server over HTTP. Subscriptions share one WebSocket, each with its own
 * credentials, and start again by themselves when that connection is lost.
 */
export function createRemoteGraph(options: {
  component: string;
  url: string;
}): Graph & { dispose: Dispose } {
  const { component, url } = options;
  const { origin, pathname } = new URL(url);
  const pool = new Pool(origin, { headersTimeout: replyTimeoutMs, bodyTimeout: replyTimeoutMs });
  const socket = createClient({
    url: url.replace(/^http/, "ws"),
    webSocketImpl: WebSocket,
    lazyCloseTimeout: 10_000,
    retryAttempts: Number.POSITIVE_INFINITY,
    shouldRetry: () => true,
    retryWait: (retries) => delay(Math.min(100 * 2 ** retries, 1000), undefined, { ref: false }),
  });

  return {
    async execute(request, call) {
      try {
        const { body } = await pool.request({
          method: "POST",
          path: pathname,
          headers: { ...headersOf(call), "content-type": "application/json" },
          body: JSON.stringify(request),
        });
        return resultShape.parse(await body.json());
      } catch (error) {
        throw unavailable(component, error);
      }
    },
    async *subscribe(request, call) {
      const results = createQueue<GraphResult>({ limit: 64, signal: call.signal });
      const unsubscribe = socket.subscribe(
        { ...request, extensions: headersOf(call) },
        {
          next: results.push,
          complete: results.end,
          error(errors) {
            const lost = { errors: [graphError("UNAVAILABLE", `${component} is unavailable.`)] };
            results.push(resultShape.safeParse({ errors }).data ?? lost);
            results.end();
          },
        },
      );
      try {
        yield* results;
      } finally {
        unsubscribe();
      }
    },
    async dispose() {
      await Promise.allSettled([socket.dispose(), pool.destroy()]);
    },
  };
}
