import { graphError } from "../graphql/errors.js";
import type { GraphResult } from "../graphql/graph.js";
import type { RunOperation } from "../graphql/socket/protocol.js";
import { requestLimitOf } from "../limits/request-limit.js";
import type { Lifecycle } from "../runtime/lifecycle.js";
import { createCaller, withSignal } from "./caller.js";
import type { BaseContext, FrontDoorOptions } from "./options.js";
import type { Pipeline } from "./pipeline.js";
import { createRunOnce } from "./run-once.js";

/** GraphQL over a WebSocket: takes one operation of any kind from its request to its last result. */
export function createSocketRoute<Context extends BaseContext>(
  options: FrontDoorOptions<Context>,
  pipeline: Pipeline<Context>,
): RunOperation {
  const { host, cors, createContext } = options;
  const limitRequest = requestLimitOf(host);
  const runOnce = createRunOnce(options, pipeline);

  return async function* run(request, { upgrade, header, signal }) {
    const caller = createCaller({ host, request: upgrade, cors, parameter: header });
    try {
      await limitRequest(caller.call);
      const operation = await pipeline.admit(request, caller);
      if ("errors" in operation) {
        yield operation;
      } else if (operation.kind === "subscription") {
        yield* pipeline.stream(
          operation,
          await createContext(withSignal(caller, signal), operation),
        );
      } else {
        const runIt = async () => (await runOnce(operation, caller, signal)).result;
        yield* answeredBeforeClosing(host.lifecycle, runIt);
      }
    } catch (error) {
      yield pipeline.failure(error, caller.call);
    }
  };
}

/**
 * A client sends its open operations again when its socket closes. That suits a subscription, but
 * a mutation must have its answer first, or be refused.
 */
async function* answeredBeforeClosing(
  lifecycle: Lifecycle,
  run: () => Promise<GraphResult>,
): AsyncIterable<GraphResult> {
  if (lifecycle.isServing()) {
    const release = lifecycle.hold();
    try {
      yield run();
    } finally {
      // The message that completes the operation is sent once this has returned.
      setImmediate(release);
    }
  } else {
    yield { errors: [graphError("UNAVAILABLE", "This instance is draining. Send it again.")] };
  }
}
