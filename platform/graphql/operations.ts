import {
  type DocumentNode,
  type GraphQLFormattedError,
  type GraphQLSchema,
  getOperationAST,
  type OperationDefinitionNode,
  type OperationTypeNode,
  type ValidationRule,
} from "graphql";
import { compileCost } from "./cost.js";
import { createDocumentReader } from "./documents.js";
import { graphError } from "./errors.js";
import type { GraphRequest } from "./graph.js";
import { type Limits, limitError } from "./limits.js";

/** A request that is valid and within the limits. */
export interface Operation extends GraphRequest {
  kind: `${OperationTypeNode}`;
  /** This and `definition` stay the same objects for the same text, so they can key a WeakMap. */
  document: DocumentNode;
  definition: OperationDefinitionNode;
}

export type OperationReader = (
  request: GraphRequest,
) => Operation | { errors: GraphQLFormattedError[] };

/** Everything but the page sizes that variables give is worked out once for each text. */
export function createOperationReader(options: {
  schema: GraphQLSchema;
  /** Without them, the sender is trusted. */
  limits?: Limits;
  rules?: readonly ValidationRule[];
}): OperationReader {
  const { schema, limits } = options;
  const read = createDocumentReader(schema, options);
  const costs = new WeakMap<OperationDefinitionNode, ReturnType<typeof compileCost>>();

  function costOf(document: DocumentNode, definition: OperationDefinitionNode) {
    const cost = costs.get(definition) ?? compileCost(schema, document, definition);
    costs.set(definition, cost);
    return cost;
  }

  return ({ query, variables, operationName }) => {
    const reading = read(query);
    if ("errors" in reading) {
      return reading;
    }
    const { document } = reading;
    const definition = getOperationAST(document, operationName);
    if (!definition) {
      const message = "Set operationName to the name of one of the document's operations.";
      return { errors: [graphError("OPERATION_RESOLUTION_FAILURE", message)] };
    }
    const kind = definition.operation;
    if (!schema.getRootType(kind)) {
      return { errors: [graphError("GRAPHQL_VALIDATION_FAILED", `This schema has no ${kind}s.`)] };
    }
    const cost = limits ? costOf(document, definition)(variables ?? {}) : 0;
    if (limits && cost > limits.STOA_MAX_COST) {
      return { errors: [limitError(limits, "STOA_MAX_COST", `The operation's cost is ${cost},`)] };
    }
    return { query, variables, operationName, kind, document, definition };
  };
}
