import { operationFromDocument, Supergraph } from "@apollo/federation-internals";
import { buildOperationContext, executeQueryPlan, type GraphQLDataSource } from "@apollo/gateway";
import { type PlanNode, QueryPlanner, type SubscriptionNode } from "@apollo/query-planner";
import {
  type DocumentNode,
  type ExecutionResult,
  GraphQLError,
  type GraphQLFormattedError,
  getOperationAST,
  getVariableValues,
} from "graphql";
import { createDocumentReader } from "#platform/graphql/documents";
import { formatError } from "#platform/graphql/errors";
import type { GraphRequest, GraphResult } from "#platform/graphql/graph";
import { type Call, newCall } from "#platform/rpc/call";
import type { Log } from "#platform/telemetry/log";
import type { Subgraphs } from "./subgraphs.js";

export interface SubscriptionPlan {
  subgraph: string;
  request: GraphRequest;
  /** Adds the fields of other subgraphs to one event, and shapes it as the client asked. */
  complete(event: GraphResult, call: Call): Promise<ExecutionResult>;
}

export type SubscriptionPlanner = (
  request: GraphRequest,
) => SubscriptionPlan | { errors: GraphQLFormattedError[] };

type RequestContext = Parameters<typeof executeQueryPlan>[2];

export function createSubscriptionPlanner(options: {
  supergraphSdl: string;
  subgraphs: Subgraphs;
  log: Log;
}): SubscriptionPlanner {
  const { supergraphSdl, subgraphs, log } = options;
  const supergraph = Supergraph.build(supergraphSdl);
  const supergraphSchema = supergraph.schema.toGraphQLJSSchema();
  const apiSchema = supergraph.apiSchema();
  const schema = apiSchema.toGraphQLJSSchema();
  const planner = new QueryPlanner(supergraph);
  const read = createDocumentReader(schema);
  const names = supergraph.subgraphsMetadata().map(({ name }) => name);

  function plan(document: DocumentNode, request: GraphRequest): SubscriptionPlan {
    const { operationName, variables } = request;
    const operation = operationFromDocument(apiSchema, document, { operationName });
    const { node } = planner.buildQueryPlan(operation);
    if (node?.kind !== "Subscription") {
      throw new GraphQLError("Send one subscription field, without @skip or @include on it.");
    }
    const { serviceName: subgraph, operation: query } = node.primary;
    const operationContext = buildOperationContext({
      schema,
      operationDocument: document,
      operationName,
    });
    return {
      subgraph,
      request: { query, variables },
      complete(event, call) {
        const sources = Object.fromEntries(names.map((name) => [name, subgraphs.sourceOf(name)]));
        sources[subgraph] = answering(query, event, subgraphs.sourceOf(subgraph));
        // The executor reads only these; the rest of Apollo's type is for its HTTP pipeline.
        const context: Partial<RequestContext> = {
          request: { variables },
          context: { call },
          metrics: {},
          logger: log,
        };
        return executeQueryPlan(
          { kind: "QueryPlan", node: asSequence(node) },
          sources,
          context as RequestContext,
          operationContext,
          supergraphSchema,
          apiSchema,
        );
      },
    };
  }

  return (request) => {
    const reading = read(request.query);
    if ("errors" in reading) {
      return reading;
    }
    const definitions = getOperationAST(reading.document, request.operationName);
    const { errors } = getVariableValues(
      schema,
      definitions?.variableDefinitions ?? [],
      request.variables ?? {},
    );
    return errors
      ? { errors: errors.map((error) => formatError(error, { call: newCall(), log })) }
      : plan(reading.document, request);
  };
}

function asSequence({ primary, rest }: SubscriptionNode): PlanNode {
  return { kind: "Sequence", nodes: rest ? [primary, rest] : [primary] };
}

/** A source that answers the subscription itself with an event, and passes other fetches on. */
function answering(
  query: string,
  event: GraphResult,
  source: GraphQLDataSource,
): GraphQLDataSource {
  return {
    process: async (fetch) => (fetch.request.query === query ? event : source.process(fetch)),
  };
}
