import { ApolloGateway } from "@apollo/gateway";
import type { Log } from "#platform/telemetry/log";
import type { Subgraphs } from "./subgraphs.js";

export function createApolloGateway(options: {
  supergraphSdl: string;
  subgraphs: Subgraphs;
  log: Log;
}): ApolloGateway {
  const { supergraphSdl, subgraphs, log } = options;
  // Without this, the constructor probes cloud metadata addresses and reports usage to Apollo.
  process.env.APOLLO_TELEMETRY_DISABLED = "true";
  return new ApolloGateway({
    supergraphSdl,
    logger: log,
    __exposeQueryPlanExperimental: false,
    buildService: ({ name }) => subgraphs.sourceOf(name),
  });
}
