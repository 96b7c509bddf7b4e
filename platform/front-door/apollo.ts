import { ApolloServer, type ApolloServerPlugin, HeaderMap } from "@apollo/server";
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginInlineTraceDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from "@apollo/server/plugin/disabled";
import { ApolloServerPluginLandingPageLocalDefault } from "@apollo/server/plugin/landingPage/default";
import type { GraphQLSchema } from "graphql";
import { formatError } from "../graphql/errors.js";
import type { GraphRequest, GraphResult } from "../graphql/graph.js";
import type { Dispose } from "../runtime/dispose.js";
import type { Log } from "../telemetry/log.js";
import type { BaseContext, FrontDoorOptions } from "./options.js";

export interface Apollo<Context> {
  /** The schema that clients see. */
  schema: GraphQLSchema;
  /** Takes only what has been validated against `schema`. */
  execute(request: GraphRequest, context: Context): Promise<GraphResult>;
  sandboxPage(): Promise<string>;
  dispose: Dispose;
}

/** An Apollo Server that reports to nobody. */
export async function startApollo<Context extends BaseContext>(
  { source, plugins = [], examples = [], cors }: FrontDoorOptions<Context>,
  log: Log,
): Promise<Apollo<Context>> {
  let schema: GraphQLSchema | undefined;
  const server = new ApolloServer<Context>({
    ...("schema" in source ? { schema: source.schema } : { gateway: source.gateway }),
    logger: log,
    dangerouslyDisableValidation: true,
    persistedQueries: false,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    plugins: [
      ApolloServerPluginUsageReportingDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginInlineTraceDisabled(),
      ApolloServerPluginLandingPageLocalDefault({
        embed: { runTelemetry: false },
        includeCookies: cors !== "any",
        document: examples[0]?.query ?? "",
      }),
      {
        async serverWillStart(service) {
          schema = service.schema;
        },
      },
      errorFormatting(log),
      ...plugins,
    ],
  });
  await server.start();
  if (!schema) {
    throw new TypeError("Expected Apollo Server to have a schema once started, but it has none.");
  }
  return {
    schema,
    async execute({ query, variables, operationName }, contextValue) {
      const request = { query, variables, operationName };
      const { body } = await server.executeOperation(request, { contextValue });
      if (body.kind !== "single") {
        throw new TypeError("Expected one result, but got an incremental one.");
      }
      return body.singleResult;
    },
    sandboxPage: () => renderSandbox(server),
    dispose: () => server.stop(),
  };
}

async function renderSandbox<Context extends BaseContext>(server: ApolloServer<Context>) {
  const headers = new HeaderMap([["accept", "text/html"]]);
  const { body } = await server.executeHTTPGraphQLRequest({
    httpGraphQLRequest: { method: "GET", headers, search: "", body: undefined },
    context: () => Promise.reject(new TypeError("Expected a page, but got an operation.")),
  });
  return body.kind === "complete" ? body.string : "";
}

/** Apollo's own formatError option is not told which request an error belongs to. */
function errorFormatting<Context extends BaseContext>(log: Log): ApolloServerPlugin<Context> {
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
