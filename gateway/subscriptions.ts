import type { BaseContext, Subscribe } from "#platform/front-door/options";
import { formatError } from "#platform/graphql/errors";
import type { Log } from "#platform/telemetry/log";
import type { Subgraphs } from "./subgraphs.js";
import { createSubscriptionPlanner, type SubscriptionPlanner } from "./subscription-plan.js";

/**
 * Apollo's gateway plans subscriptions but will not run them. So this subscribes at the subgraph
 * that owns the field, and runs the rest of the plan once for each event.
 */
export function createSubscriber(options: {
  supergraphSdl: string;
  subgraphs: Subgraphs;
  log: Log;
}): Subscribe<BaseContext> {
  const { subgraphs, log } = options;
  let planner: SubscriptionPlanner | undefined;
  return async function* subscribe(operation, { call }) {
    planner ??= createSubscriptionPlanner(options);
    const plan = planner(operation);
    if ("errors" in plan) {
      yield { errors: plan.errors.map((error) => formatError(error, { call, log })) };
      return;
    }
    const { variables } = operation;
    const events = subgraphs
      .graphOf(plan.subgraph)
      .subscribe({ query: plan.query, variables }, call);
    for await (const event of events) {
      if (event.data === undefined) {
        yield { errors: event.errors?.map(({ locations: _ofSubgraph, ...error }) => error) };
        return;
      }
      const { data, errors } = await plan.complete(event, { variables, call });
      const shown = errors?.map((error) => formatError(error, { call, log }));
      yield shown ? { data: data ?? null, errors: shown } : { data };
    }
  };
}
