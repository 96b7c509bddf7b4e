import type { PlanNode } from "@apollo/query-planner";
import type { GraphQLSchema } from "graphql";
import { createCompiledCache } from "#platform/graphql/compiled/cache";
import type { Selections } from "#platform/graphql/compiled/selections";
import { formatError } from "#platform/graphql/errors";
import type { GraphResult } from "#platform/graphql/graph";
import type { Operation } from "#platform/graphql/operations";
import type { Call } from "#platform/rpc/call";
import type { Log } from "#platform/telemetry/log";
import type { Entity } from "./entities.js";
import { compileShape } from "./shape.js";
import { compileStep, type Execution, type Fetch, type Step } from "./steps.js";
import { Unsupported } from "./unsupported.js";

export interface PlanContext {
  call: Call;
  fetch: Fetch;
  /** Told the operation's plan before it runs. */
  onPlan?(plan: PlanNode | undefined): void;
}

/** Plans an operation, fetches from the subgraphs, and shapes the answer. */
export type RunPlan = (operation: Operation, context: PlanContext) => Promise<GraphResult>;

type Compiled = { step: Step; shape(data: Entity): Entity | undefined } | { unsupported: string };

/**
 * Apollo plans every operation, and runs it the first time. Its executor walks the plan and the
 * operation anew for each request and each entity, so later runs take closures made of both.
 */
export function withCompiledPlans(
  apollo: RunPlan,
  { schema, log }: { schema: GraphQLSchema; log: Log },
): RunPlan {
  const cache = createCompiledCache<Compiled>(schema);
  return async (operation, context) => {
    const slot = cache.slotOf(operation);
    const compiled = slot?.compiled;
    if (!compiled) {
      const onPlan = (plan?: PlanNode) => slot?.fill((selections) => compile(plan, selections));
      return apollo(operation, { ...context, onPlan });
    }
    if ("unsupported" in compiled) {
      return apollo(operation, context);
    }
    const { call, fetch } = context;
    const execution: Execution = {
      fetch,
      variables: operation.variables ?? {},
      data: {},
      errors: [],
    };
    await compiled.step(execution);
    const data = compiled.shape(execution.data);
    // Nulls that spread upwards and values of the wrong type are rare, and are left to Apollo.
    const result = data ? { data } : await apollo(operation, { call, fetch: replay(execution) });
    if (execution.errors.length === 0 || result.data === undefined) {
      return result;
    }
    const errors = execution.errors.map((error) => formatError(error, { call, log }));
    return { errors, data: result.data };
  };
}

function compile(plan: PlanNode | undefined, selections: Selections): Compiled {
  try {
    return { step: compileStep(plan, selections.conditions), shape: compileShape(selections) };
  } catch (error) {
    if (error instanceof Unsupported) {
      return { unsupported: error.message };
    }
    throw error;
  }
}

/** Answers with all that was fetched already, so that no mutation runs twice. */
function replay({ data }: Execution): Fetch {
  return async (_subgraph, { variables }) => ({ data: variables?.representations ? null : data });
}
