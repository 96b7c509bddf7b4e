import { ApolloGateway, type GraphQLDataSource } from "@apollo/gateway";
import type { ApolloServerPlugin } from "@apollo/server";
import type { GraphQLSchema } from "graphql";
import { startApolloServer } from "#platform/graphql/apollo-server";
import { formatError } from "#platform/graphql/errors";
import type { Log } from "#platform/telemetry/log";
import type { PlanContext, RunPlan } from "./execution/plan-runner.js";

export interface Apollo {
  /** The schema that clients see. */
  schema: GraphQLSchema;
  /** Takes only queries and mutations that have been validated against `schema`. */
  run: RunPlan;
}

export async function startApollo(supergraphSdl: string, log: Log): Promise<Apollo> {
  const gateway = createGateway(supergraphSdl, log);
  const server = await startApolloServer<PlanContext>({
    gateway,
    logger: log,
    dangerouslyDisableValidation: true,
    plugins: [errorFormatting(log)],
  });
  if (!gateway.schema) {
    throw new TypeError(
      "Expected Apollo's gateway to have a schema once started, but it has none.",
    );
  }
  return {
    schema: gateway.schema,
    async run({ query, variables, operationName }, contextValue) {
      const request = { query, variables, operationName };
      const { body } = await server.executeOperation(request, { contextValue });
      if (body.kind !== "single") {
        throw new TypeError("Expected one result, but got an incremental one.");
      }
      return body.singleResult;
    },
  };
}

/** Sends Apollo's fetches through the `fetch` of the operation's PlanContext. */
export function sourceOf(subgraph: string): GraphQLDataSource {
  return {
    process: ({ request: { query = "", variables, operationName }, context }) =>
      context.fetch(subgraph, { query, variables, operationName }),
  };
}

function createGateway(supergraphSdl: string, log: Log): ApolloGateway {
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
    buildService: ({ name }) => sourceOf(name),
    experimental_didResolveQueryPlan: ({ queryPlan, requestContext }) =>
      requestContext.context.onPlan?.(queryPlan.node),
  });
}

/** Apollo's own formatError option is not told which request an error belongs to. */
function errorFormatting(log: Log): ApolloServerPlugin<PlanContext> {
  return {
    async requestDidStart() {
      return {
        async willSendResponse({ errors, response: { body }, contextValue: { call } }) {
          if (body.kind === "single" && errors) {
            body.singleResult.errors = errors.map((error) => formatError(error, { call, log }));
          }
        },
      };
    },
  };
}
