import { type ExecutionResult, type GraphQLSchema, subscribe } from "graphql";
import type { BaseContext, Source } from "../front-door/options.js";
import type { Call } from "../rpc/call.js";
import type { Log } from "../telemetry/log.js";
import { createExecutor } from "./compiled/executor.js";
import { formatError } from "./errors.js";
import type { GraphResult } from "./graph.js";

/** Runs valid operations on a schema's own resolvers. */
export function createSchemaSource<Context extends BaseContext>(
  schema: GraphQLSchema,
  log: Log,
): Source<Context> {
  const execute = createExecutor(schema);

  function format(result: ExecutionResult, call: Call): GraphResult {
    const { errors, data } = result;
    return errors
      ? { ...result, errors: errors.map((error) => formatError(error, { call, log })) }
      : { data };
  }

  return {
    schema,
    execute: async (operation, context) => format(await execute(operation, context), context.call),
    // Whatever goes wrong becomes the last result.
    async *subscribe({ document, operationName, variables: variableValues }, contextValue) {
      const { call } = contextValue;
      try {
        const results = await subscribe({
          schema,
          document,
          operationName,
          variableValues,
          contextValue,
        });
        for await (const result of Symbol.asyncIterator in results ? results : [results]) {
          yield format(result, call);
        }
      } catch (error) {
        yield { errors: [formatError(error, { call, log })] };
      }
    },
  };
}
