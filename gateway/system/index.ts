import type { Graph } from "#platform/graphql/graph";
import { createSchemaGraph } from "#platform/graphql/schema-graph";
import { createSubgraphSchema } from "#platform/graphql/subgraph-schema";
import type { Host } from "#platform/runtime/host";
import { resolvers } from "./graph/resolvers.js";
import { createSystem } from "./system.js";

/** A subgraph within the gateway, so that it can describe an outage of any domain. */
export function createSystemGraph(host: Host): Graph {
  const system = createSystem(host);
  return createSchemaGraph({
    schema: createSubgraphSchema(new URL(".", import.meta.url), resolvers),
    createContext: (call) => ({ call, system }),
    log: host.log.child({ component: "gateway" }),
  });
}
