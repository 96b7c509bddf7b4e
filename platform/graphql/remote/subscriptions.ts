import { setTimeout as delay } from "node:timers/promises";
import type { Call } from "../../rpc/call.js";
import { unavailable } from "../../rpc/refusal.js";
import type { Dispose } from "../../runtime/dispose.js";
import type { Graph, GraphRequest } from "../graph.js";
import type { Attempt } from "./line.js";

/** The WebSockets to one server. */
export interface Lines {
  follow(request: GraphRequest, call: Call): Attempt;
  dispose: Dispose;
}

/** Subscriptions start again by themselves when their socket is lost, or throw if they may not. */
export function createRemoteSubscriptions(
  lines: Lines,
  { reconnects = true }: { reconnects?: boolean },
): { subscribe: Graph["subscribe"]; dispose: Dispose } {
  let isDisposed = false;
  return {
    async *subscribe({ query, variables, operationName }, call) {
      for (let failures = 0; !call.signal?.aborted && !isDisposed; failures += 1) {
        const { isLost, heard } = yield* lines.follow({ query, variables, operationName }, call);
        if (!isLost) {
          return;
        }
        if (!reconnects) {
          throw unavailable("The server");
        }
        failures = heard > 0 ? 0 : failures;
        await delay(Math.min(100 * 2 ** failures, 1000), undefined, { ref: false });
      }
    },
    dispose() {
      isDisposed = true;
      return lines.dispose();
    },
  };
}
