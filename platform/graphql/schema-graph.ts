import {
  type ExecutionArgs,
  type ExecutionResult,
  execute,
  type GraphQLSchema,
  subscribe,
} from "graphql";
import type { Call } from "../rpc/call.js";
import type { Log } from "../telemetry/log.js";
import { createDocumentReader } from "./documents.js";
import { formatError } from "./errors.js";
import type { Graph, GraphRequest, GraphResult } from "./graph.js";

/** Runs operations on an executable schema, in memory. */
export function createSchemaGraph(options: {
  schema: GraphQLSchema;
  createContext(call: Call): object;
  log: Log;
}): Graph {
  const { schema, createContext, log } = options;
  const read = createDocumentReader(schema);

  function prepare({ query, variables, operationName }: GraphRequest, call: Call) {
    const reading = read(query);
    if ("errors" in reading) {
      return reading;
    }
    const contextValue = createContext(call);
    return { ...reading, schema, variableValues: variables, operationName, contextValue };
  }

  return {
    async execute(request, call) {
      const operation = prepare(request, call);
      return "errors" in operation ? operation : format(await execute(operation), { call, log });
    },
    async *subscribe(request, call) {
      const operation = prepare(request, call);
      yield* "errors" in operation ? [operation] : subscribeOnSchema(operation, { call, log });
    },
  };
}

/** Runs a valid subscription. Whatever goes wrong becomes its last result. */
export async function* subscribeOnSchema(
  operation: ExecutionArgs,
  scope: { call: Call; log: Log },
): AsyncIterable<GraphResult> {
  try {
    const results = await subscribe(operation);
    for await (const result of Symbol.asyncIterator in results ? results : [results]) {
      yield format(result, scope);
    }
  } catch (error) {
    yield { errors: [formatError(error, scope)] };
  }
}

function format(
  { errors, ...result }: ExecutionResult,
  scope: { call: Call; log: Log },
): GraphResult {
  return errors ? { ...result, errors: errors.map((error) => formatError(error, scope)) } : result;
}
