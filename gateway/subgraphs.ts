import type { Graph, GraphRequest, GraphResult } from "#platform/graphql/graph";
import { graphOf } from "#platform/graphql/graph-of";
import { readLimits } from "#platform/graphql/limits";
import { guardGraph } from "#platform/resilience/guarded-hops";
import type { Call } from "#platform/rpc/call";
import { type Host, perHost } from "#platform/runtime/host";
import { observeGraphClient } from "#platform/telemetry/observe-graphql";
import { catalogGraph } from "./catalog/index.js";
import { outageResult } from "./outage-result.js";
import { subgraphsIn } from "./supergraph.js";
import { createSystemGraph } from "./system/index.js";

export interface Subgraphs {
  graphOf(name: string): Graph;
  /** Never rejects: the fields of a subgraph that cannot be reached fail one by one. */
  fetch(name: string, request: GraphRequest, call: Call): Promise<GraphResult>;
}

/** A new supergraph keeps the connections of the one before. */
const openGraphsOf = perHost(() => new Map<string, Graph>());

/** The way to each subgraph that the supergraph names. None of them has to be up. */
export async function connectSubgraphs(host: Host, supergraphSdl: string): Promise<Subgraphs> {
  const graphs = new Map<string, Graph>();
  for (const { name, url } of subgraphsIn(supergraphSdl)) {
    const key = host.knows(name) ? name : `${name} ${url}`;
    const graph = openGraphsOf(host).get(key) ?? (await openGraph(host, name, url));
    openGraphsOf(host).set(key, graph);
    graphs.set(name, graph);
  }
  function find(name: string): Graph {
    const graph = graphs.get(name);
    if (!graph) {
      throw new RangeError(`Expected a subgraph of the supergraph, but got ${name}.`);
    }
    return graph;
  }
  return {
    graphOf: find,
    fetch: (name, request, call) =>
      find(name)
        .execute(request, call)
        .catch(() => outageResult(name, request)),
  };
}

async function openGraph(host: Host, name: string, url: string): Promise<Graph> {
  if (name === "gateway") {
    return createSystemGraph(host);
  }
  if (name === "catalog") {
    return catalogGraph(host);
  }
  return host.knows(name) ? graphOf(host, name) : extraGraph(host, name, url);
}

/** It gets the caller's token, but not the voucher by which components vouch for an address. */
async function extraGraph(host: Host, component: string, url: string): Promise<Graph> {
  const { createRemoteGraph } = await import("#platform/graphql/remote-graph");
  const limits = readLimits(host.environment);
  const remote = createRemoteGraph({ component, url, limits, isForeign: true });
  host.onDispose(remote.dispose);
  const guarded = guardGraph(host, component, remote);
  return observeGraphClient(host, component, {
    execute: (request, call) => guarded.execute(request, { ...call, client: undefined }),
    subscribe: (request, call) => guarded.subscribe(request, { ...call, client: undefined }),
  });
}
