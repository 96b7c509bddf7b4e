import { type ExecutionResult, execute, type GraphQLSchema } from "graphql";
import { createCompiledCache, type ValidOperation } from "./cache.js";
import type { FillField } from "./fields.js";
import { createRun, type Holder, whenSettled } from "./run.js";
import { compileRootFields } from "./values.js";

export type Executor = (operation: ValidOperation, context: unknown) => Promise<ExecutionResult>;

/**
 * Runs queries and mutations as graphql-js does, but works out each operation's fields and types
 * once, into closures. It generates no code from what clients send.
 *
 * graphql-jit 0.8.10 would be the library for this, but it gives wrong answers: a list with a
 * rejected item, as `_entities` is when a loader fails, gains a null at its end, and a fragment
 * that is skipped in one place loses its fields in another.
 */
export function createExecutor(schema: GraphQLSchema): Executor {
  const cache = createCompiledCache<FillField[]>(schema);
  return async (operation, context) => {
    const { document, definition, variables: variableValues } = operation;
    const slot = cache.slotOf(operation);
    if (!slot) {
      const operationName = definition.name?.value;
      return execute({ schema, document, operationName, variableValues, contextValue: context });
    }
    const run = createRun(context, slot.variables);
    const data: Holder = Object.create(null);
    for (const fill of slot.compiled ?? slot.fill(compileRootFields)) {
      if (!run.isNulled) {
        fill({}, data, undefined, run);
      }
      if (definition.operation === "mutation") {
        await whenSettled(run);
      }
    }
    await whenSettled(run);
    const result = { data: run.isNulled ? null : data };
    return run.errors.length > 0 ? { errors: run.errors, ...result } : result;
  };
}
