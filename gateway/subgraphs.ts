import type { GraphQLDataSource } from "@apollo/gateway";
import type { Graph } from "#platform/graphql/graph";
import { graphOf } from "#platform/graphql/graph-of";
import type { Host } from "#platform/runtime/host";
import { outageResult } from "./outage-result.js";

export interface Subgraphs {
  graphOf(name: string): Graph;
  sourceOf(name: string): GraphQLDataSource;
}

/** The way to each subgraph that the supergraph names. None of them has to be up. */
export async function connectSubgraphs(host: Host, supergraphSdl: string): Promise<Subgraphs> {
  const graphs = new Map<string, Graph>();
  for (const [, name = ""] of supergraphSdl.matchAll(/@join__graph\(name: "([^"]+)"/g)) {
    graphs.set(name, await graphOf(host, name));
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
    sourceOf: (name) => createSource(name, find(name)),
  };
}

function createSource(name: string, graph: Graph): GraphQLDataSource {
  return {
    async process({ request: { query = "", variables, operationName }, context }) {
      const request = { query, variables, operationName };
      try {
        return await graph.execute(request, context.call);
      } catch {
        return outageResult(name, request);
      }
    },
  };
}
