import { operationFromDocument, Supergraph } from "@apollo/federation-internals";
import { buildOperationContext, executeQueryPlan, type GraphQLDataSource } from "@apollo/gateway";
import { type PlanNode, QueryPlanner, type SubscriptionNode } from "@apollo/query-planner";
import {
  type ExecutionResult,
  GraphQLError,
  getVariableValues,
  type OperationDefinitionNode,
} from "graphql";
import type { GraphResult } from "#platform/graphql/graph";
import type { Operation } from "#platform/graphql/operations";
import type { Call } from "#platform/rpc/call";
import type { Log } from "#platform/telemetry/log";
import type { Subgraphs } from "./subgraphs.js";

export interface SubscriptionPlan {
  subgraph: string;
  query: string;
  /** Adds the fields of other subgraphs to one event, and shapes it as the client asked. */
  complete(
    event: GraphResult,
    subscriber: { variables: Operation["variables"]; call: Call },
  ): Promise<ExecutionResult>;
}

export type SubscriptionPlanner = (
  operation: Operation,
) => SubscriptionPlan | { errors: readonly GraphQLError[] };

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
  const plans = new WeakMap<OperationDefinitionNode, SubscriptionPlan>();
  const names = supergraph.subgraphsMetadata().map(({ name }) => name);

  function plan({ document, operationName }: Operation): SubscriptionPlan {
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
      query,
      complete(event, { variables, call }) {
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

  return (operation) => {
    const { definition, variables = {} } = operation;
    const { errors } = getVariableValues(schema, definition.variableDefinitions ?? [], variables);
    if (errors) {
      return { errors };
    }
    const known = plans.get(definition) ?? plan(operation);
    plans.set(definition, known);
    return known;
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
