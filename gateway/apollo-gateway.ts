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
    // What Apollo calls information, such as that it has loaded the schema, is not news here.
    logger: {
      debug: (message) => log.debug(message),
      info: (message) => log.debug(message),
      warn: (message) => log.warn(message),
      error: (message) => log.error(message),
    },
    __exposeQueryPlanExperimental: false,
    buildService: ({ name }) => subgraphs.sourceOf(name),
  });
}
