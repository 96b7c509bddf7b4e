import { formatError } from "#platform/graphql/errors";
import type { Graph } from "#platform/graphql/graph";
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
}): Graph["subscribe"] {
  const { subgraphs, log } = options;
  let planner: SubscriptionPlanner | undefined;
  return async function* subscribe(request, call) {
    try {
      planner ??= createSubscriptionPlanner(options);
      const plan = planner(request);
      if ("errors" in plan) {
        yield plan;
        return;
      }
      for await (const event of subgraphs.graphOf(plan.subgraph).subscribe(plan.request, call)) {
        if (event.data === undefined) {
          yield { errors: event.errors?.map(({ locations: _ofSubgraph, ...error }) => error) };
          return;
        }
        const { data, errors } = await plan.complete(event, call);
        const shown = errors?.map((error) => formatError(error, { call, log }));
        yield shown ? { data: data ?? null, errors: shown } : { data };
      }
    } catch (error) {
      yield { errors: [formatError(error, { call, log })] };
    }
  };
}
