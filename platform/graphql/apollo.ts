import type { IncomingMessage, ServerResponse } from "node:http";
import {
  ApolloServer,
  type ApolloServerOptions,
  type ApolloServerPlugin,
  HeaderMap,
} from "@apollo/server";
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from "@apollo/server/plugin/disabled";
import { ApolloServerPluginLandingPageLocalDefault } from "@apollo/server/plugin/landingPage/default";
import { GraphQLError, type GraphQLSchema } from "graphql";
import { readJson } from "../http/messages.js";
import type { Call } from "../rpc/call.js";
import type { Log } from "../telemetry/log.js";
import { formatError } from "./errors.js";
import type { GraphRequest, GraphResult } from "./graph.js";

export interface ApolloContext {
  call: Call;
}

type Gateway = NonNullable<ApolloServerOptions<ApolloContext>["gateway"]>;

/** A public GraphQL endpoint, with Apollo Sandbox, that reports to nobody. */
export async function startApollo<Context extends ApolloContext>(options: {
  source: { schema: GraphQLSchema } | { gateway: Gateway };
  log: Log;
}): Promise<ApolloServer<Context>> {
  const { source, log } = options;
  const server = new ApolloServer<Context>({
    ...source,
    logger: log,
    introspection: true,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    plugins: [
      ApolloServerPluginUsageReportingDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginLandingPageLocalDefault({
        embed: { runTelemetry: false },
        includeCookies: true,
      }),
      stoaPlugin(log),
    ],
  });
  await server.start();
  return server;
}

export async function executeWithApollo<Context extends ApolloContext>(
  server: ApolloServer<Context>,
  request: GraphRequest,
  contextValue: Context,
): Promise<GraphResult> {
  const { body } = await server.executeOperation(request, { contextValue });
  if (body.kind !== "single") {
    throw new TypeError("Expected one result, but got an incremental one.");
  }
  return body.singleResult;
}

/** Answers an HTTP request. `beforeSend` may add headers that depend on what resolvers did. */
export async function respondWithApollo<Context extends ApolloContext>(
  server: ApolloServer<Context>,
  exchange: {
    request: IncomingMessage;
    response: ServerResponse;
    context: Context;
    beforeSend?(): Promise<void>;
  },
): Promise<void> {
  const { request, response, context, beforeSend } = exchange;
  const headers = Object.entries(request.headers);
  const answer = await server.executeHTTPGraphQLRequest({
    httpGraphQLRequest: {
      method: request.method ?? "GET",
      headers: new HeaderMap(headers.map(([name, value]) => [name, String(value)])),
      search: /\?.*/.exec(request.url ?? "")?.[0] ?? "",
      body: request.method === "POST" ? await readJson(request) : undefined,
    },
    context: async () => context,
  });
  if (answer.body.kind !== "complete") {
    throw new TypeError("Expected a whole body, but got a chunked one.");
  }
  for (const [name, value] of answer.headers) {
    response.setHeader(name, value);
  }
  response.setHeader("cache-control", "no-store");
  response.setHeader("x-request-id", context.call.requestId);
  await beforeSend?.();
  response.statusCode = answer.status ?? 200;
  response.end(answer.body.string);
}

function stoaPlugin<Context extends ApolloContext>(log: Log): ApolloServerPlugin<Context> {
  return {
    async requestDidStart() {
      return {
        async didResolveOperation({ operation }) {
          if (operation?.operation === "subscription") {
            throw new GraphQLError("Subscribe over a WebSocket to this address, with graphql-ws.", {
              extensions: { code: "BAD_REQUEST", http: { status: 400 } },
            });
          }
        },
        // Apollo's own formatError option is not told which request an error belongs to.
        async willSendResponse({ errors, response, contextValue: { call } }) {
          if (response.body.kind === "single" && errors?.some(({ path }) => path)) {
            response.body.singleResult.errors = errors.map((error) =>
              formatError(error, { call, log }),
            );
          }
        },
      };
    },
  };
}
