import { graphError } from "../graphql/errors.js";
import type { GraphResult } from "../graphql/graph.js";
import type { Lifecycle } from "../runtime/lifecycle.js";

/**
 * A client sends its open operations again when its socket closes. That suits a subscription, but
 * a mutation must have its answer first, or be refused.
 */
export async function* answeredBeforeClosing(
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
