import { type GraphQLSchema, getVariableValues } from "graphql";
import type { BaseContext, Subscribe } from "#platform/front-door/options";
import { formatError } from "#platform/graphql/errors";
import type { Log } from "#platform/telemetry/log";
import { passedOn } from "./execution/passed-on.js";
import { withCompiledPlans } from "./execution/plan-runner.js";
import type { Fetch } from "./execution/steps.js";
import type { Subgraphs } from "./subgraphs.js";
import { createSubscriptionPlanner } from "./subscription-plan.js";

/**
 * Apollo's gateway plans subscriptions but will not run them. So this subscribes at the subgraph
 * that owns the field, and runs the rest of the plan once for each event.
 */
export function createSubscriber(options: {
  supergraphSdl: string;
  schema: GraphQLSchema;
  subgraphs: Subgraphs;
  log: Log;
}): Subscribe<BaseContext> {
  const { schema, subgraphs, log } = options;
  let planner: ReturnType<typeof startPlanner> | undefined;

  function startPlanner() {
    const { planOf, run } = createSubscriptionPlanner(options);
    return { planOf, run: withCompiledPlans(run, { schema, log }) };
  }

  return async function* subscribe(operation, { call }) {
    const { definition, variables = {} } = operation;
    const { errors } = getVariableValues(schema, definition.variableDefinitions ?? [], variables);
    if (errors) {
      yield { errors: errors.map((error) => formatError(error, { call, log })) };
      return;
    }
    planner ??= startPlanner();
    const { subgraph, query } = planner.planOf(operation);
    for await (const event of subgraphs.graphOf(subgraph).subscribe({ query, variables }, call)) {
      if (event.data === undefined) {
        const causes = event.errors?.map((error) => passedOn(error, subgraph, error.path));
        yield { errors: causes?.map((error) => formatError(error, { call, log })) };
        return;
      }
      const fetch: Fetch = async (name, request) =>
        request.query === query ? event : subgraphs.fetch(name, request, call);
      yield planner.run(operation, { call, fetch });
    }
  };
}
