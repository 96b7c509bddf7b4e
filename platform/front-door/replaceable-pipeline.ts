import type { Operation } from "../graphql/operations.js";
import type { Pipeline } from "./pipeline.js";

/** Lets the schema change under load. An operation runs to its end on the one that admitted it. */
export function createReplaceablePipeline<Context>(
  first: Pipeline<Context>,
): Pipeline<Context> & { replace(next: Pipeline<Context>): void } {
  const admitters = new WeakMap<Operation["document"], Pipeline<Context>>();
  let current = first;

  function noted(pipeline: Pipeline<Context>, reading: ReturnType<Pipeline<Context>["read"]>) {
    if (!("errors" in reading)) {
      admitters.set(reading.document, pipeline);
    }
    return reading;
  }

  const admitterOf = ({ document }: Operation) => admitters.get(document) ?? current;

  return {
    replace(next) {
      current = next;
    },
    async admit(request, caller) {
      const pipeline = current;
      return noted(pipeline, await pipeline.admit(request, caller));
    },
    read: (request) => noted(current, current.read(request)),
    execute: (operation, context) => admitterOf(operation).execute(operation, context),
    stream: (operation, context) => admitterOf(operation).stream(operation, context),
    failure: (error, call) => current.failure(error, call),
  };
}
