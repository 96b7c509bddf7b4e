import { operationFromDocument, Supergraph } from "@apollo/federation-internals";
import { buildOperationContext, executeQueryPlan } from "@apollo/gateway";
import { type PlanNode, QueryPlanner } from "@apollo/query-planner";
import { GraphQLError, type GraphQLSchema, type OperationDefinitionNode } from "graphql";
import { formatError } from "#platform/graphql/errors";
import type { Operation } from "#platform/graphql/operations";
import type { Log } from "#platform/telemetry/log";
import { sourceOf } from "./apollo-gateway.js";
import type { RunPlan } from "./execution/plan-runner.js";

interface SubscriptionPlan {
  subgraph: string;
  query: string;
  /** For one event: the subscription as if it were a fetch, then the fields of other subgraphs. */
  node: PlanNode;
}

export interface SubscriptionPlanner {
  planOf(operation: Operation): SubscriptionPlan;
  /** Its `fetch` must answer the plan's `query` with the event. */
  run: RunPlan;
}

type RequestContext = Parameters<typeof executeQueryPlan>[2];

export function createSubscriptionPlanner(options: {
  supergraphSdl: string;
  schema: GraphQLSchema;
  log: Log;
}): SubscriptionPlanner {
  const { supergraphSdl, schema, log } = options;
  const supergraph = Supergraph.build(supergraphSdl);
  const supergraphSchema = supergraph.schema.toGraphQLJSSchema();
  const apiSchema = supergraph.apiSchema();
  const planner = new QueryPlanner(supergraph);
  const plans = new WeakMap<OperationDefinitionNode, SubscriptionPlan>();
  const names = supergraph.subgraphsMetadata().map(({ name }) => name);
  const sources = Object.fromEntries(names.map((name) => [name, sourceOf(name)]));

  function plan({ document, operationName }: Operation): SubscriptionPlan {
    const operation = operationFromDocument(apiSchema, document, { operationName });
    const { node } = planner.buildQueryPlan(operation);
    if (node?.kind !== "Subscription") {
      throw new GraphQLError("Send one subscription field, without @skip or @include on it.");
    }
    const { primary, rest } = node;
    return {
      subgraph: primary.serviceName,
      query: primary.operation,
      node: { kind: "Sequence", nodes: rest ? [primary, rest] : [primary] },
    };
  }

  function planOf(operation: Operation): SubscriptionPlan {
    const known = plans.get(operation.definition) ?? plan(operation);
    plans.set(operation.definition, known);
    return known;
  }

  const run: RunPlan = async (operation, context) => {
    const { document: operationDocument, operationName, variables } = operation;
    const { node } = planOf(operation);
    context.onPlan?.(node);
    // The executor reads only these; the rest of Apollo's type is for its HTTP pipeline.
    const request: Partial<RequestContext> = {
      request: { variables },
      context,
      metrics: {},
      logger: log,
    };
    const { data, errors } = await executeQueryPlan(
      { kind: "QueryPlan", node },
      sources,
      request as RequestContext,
      buildOperationContext({ schema, operationDocument, operationName }),
      supergraphSchema,
      apiSchema,
    );
    const shown = errors?.map((error) => formatError(error, { call: context.call, log }));
    return shown ? { data: data ?? null, errors: shown } : { data };
  };

  return { planOf, run };
}
