import type { GraphQLSchema } from "graphql";
import type { BaseContext } from "../front-door/options.js";
import type { Call } from "../rpc/call.js";
import type { Log } from "../telemetry/log.js";
import { type Graph, only } from "./graph.js";
import { createOperationReader } from "./operations.js";
import { createSchemaSource } from "./schema-source.js";

/** Runs operations on an executable schema, in memory. */
export function createSchemaGraph(options: {
  schema: GraphQLSchema;
  createContext(call: Call): BaseContext;
  log: Log;
}): Graph {
  const { schema, createContext, log } = options;
  const read = createOperationReader({ schema });
  const source = createSchemaSource(schema, log);
  return {
    async execute(request, call) {
      const operation = read(request);
      return "errors" in operation ? operation : source.execute(operation, createContext(call));
    },
    subscribe(request, call) {
      const operation = read(request);
      return "errors" in operation
        ? only(operation)
        : source.subscribe(operation, createContext(call));
    },
  };
}
