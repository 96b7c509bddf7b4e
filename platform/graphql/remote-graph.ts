import { Pool } from "undici";
import { z } from "zod";
import { RefusedError } from "../discovery/unsent.js";
import { refusedHeader } from "../http/readiness.js";
import { headersOf } from "../rpc/call.js";
import { unavailable } from "../rpc/refusal.js";
import type { Dispose } from "../runtime/dispose.js";
import type { Graph } from "./graph.js";
import type { Limits } from "./limits.js";
import { createRemoteSubscriptions } from "./remote-subscriptions.js";

// Longer than an RPC may take, so that a server can say which of its neighbours was too slow.
const replyTimeoutMs = 30_000;

const resultShape = z.object({
  data: z.record(z.string(), z.unknown()).nullish(),
  errors: z.array(z.looseObject({ message: z.string() })).optional(),
});

/** Reaches a GraphQL server over HTTP, and its subscriptions over graphql-ws. */
export function createRemoteGraph(options: {
  component: string;
  url: string;
  limits: Limits;
  /** If false, a subscription throws when its socket is lost. */
  reconnects?: boolean;
}): Graph & { dispose: Dispose } {
  const { component, url, limits } = options;
  const { origin, pathname, search } = new URL(url);
  const pool = new Pool(origin, { headersTimeout: replyTimeoutMs, bodyTimeout: replyTimeoutMs });
  const subscriptions = createRemoteSubscriptions({
    url: url.replace(/^http/, "ws"),
    limits,
    reconnects: options.reconnects,
  });

  return {
    async execute({ query, variables, operationName }, call) {
      try {
        const { body, headers } = await pool.request({
          method: "POST",
          path: pathname + search,
          headers: { ...headersOf(call), "content-type": "application/json" },
          body: JSON.stringify({ query, variables, operationName }),
        });
        if (headers[refusedHeader]) {
          await body.dump();
          throw new RefusedError(`The instance is ${headers[refusedHeader]}.`);
        }
        return resultShape.parse(await body.json());
      } catch (error) {
        throw unavailable(component, error);
      }
    },
    subscribe: subscriptions.subscribe,
    async dispose() {
      await Promise.allSettled([subscriptions.dispose(), pool.destroy()]);
    },
  };
}
