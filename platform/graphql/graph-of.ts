import { withFetchShare } from "../resilience/deadline.js";
import { guardGraph } from "../resilience/guarded-hops.js";
import { unavailable } from "../rpc/refusal.js";
import type { Host } from "../runtime/host.js";
import { observeGraphClient } from "../telemetry/observe-graphql.js";
import { graphError } from "./errors.js";
import { type Graph, only } from "./graph.js";

/** The way to another component's graph: in memory if it runs in this process. */
export async function graphOf(host: Host, component: string): Promise<Graph> {
  if (!host.runs(component)) {
    const { dialGraph } = await import("../discovery/balanced-graph.js");
    const remote = dialGraph(host, component);
    host.onDispose(remote.dispose);
    return observeGraphClient(host, component, guardGraph(host, component, remote));
  }
  return {
    async execute(request, call) {
      const graph = host.graphs.get(component);
      if (!graph) {
        throw unavailable(component);
      }
      return graph.execute(request, withFetchShare(call));
    },
    subscribe: (request, call) =>
      host.graphs.get(component)?.subscribe(request, call) ??
      only({ errors: [graphError("UNAVAILABLE", `${component} is unavailable.`)] }),
  };
}
