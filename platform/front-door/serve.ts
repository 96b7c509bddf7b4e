import { readSettings } from "../config/settings.js";
import type { GraphRequest, GraphResult } from "../graphql/graph.js";
import { readLimits } from "../graphql/limits.js";
import { attachWebSocket } from "../graphql/socket/attach.js";
import { type CorsPolicy, hostedSandboxOrigin, isOriginAllowed, withCors } from "../http/cors.js";
import { withSecurityHeaders } from "../http/security-headers.js";
import { serveHttp } from "../http/server.js";
import { type Dispose, startAll } from "../runtime/dispose.js";
import { graphiqlRoutes } from "./graphiql.js";
import { createHttpRoute } from "./http-route.js";
import { createHttpStreams } from "./http-streams.js";
import type { BaseContext, FrontDoorOptions } from "./options.js";
import { createPipeline } from "./pipeline.js";
import { createReplaceablePipeline } from "./replaceable-pipeline.js";
import { withSandbox } from "./sandbox.js";
import { frontDoorSettings } from "./settings.js";
import { createSocketRoute } from "./socket-route.js";

/** `execute` and `subscribe` are for callers in this process. They pass the limits, but no hook. */
export interface FrontDoor<Context extends BaseContext> {
  execute(request: GraphRequest, context: Context): Promise<GraphResult>;
  subscribe(request: GraphRequest, context: Context): AsyncIterable<GraphResult>;
  /** Later operations run on this source. */
  replaceSource(source: FrontDoorOptions<Context>["source"]): void;
  dispose: Dispose;
}

/** Serves a public GraphQL endpoint at /graphql, over HTTP, SSE, multipart and graphql-ws. */
export async function serveFrontDoor<Context extends BaseContext>(
  options: FrontDoorOptions<Context>,
): Promise<FrontDoor<Context>> {
  const { host, name, routes = {}, fallback, examples = [] } = options;
  const log = host.log.child({ component: name });
  const limits = readLimits(host.environment);
  const isProduction = host.settings.STOA_MODE === "production";
  const { STOA_INTROSPECTION } = readSettings(frontDoorSettings, host.environment);
  const showsSchema = STOA_INTROSPECTION ?? !isProduction;
  const cors = showsSchema && !isProduction ? withHostedSandbox(options.cors) : options.cors;
  const paths = fallback || "/" in routes ? ["/graphql"] : ["/graphql", "/"];

  const parts = { limits, showsSchema, log };
  const pipeline = createReplaceablePipeline(createPipeline(options, parts));
  const streams = createHttpStreams();
  const api = withCors(cors, createHttpRoute(options, { pipeline, streams, limits }));
  const sandbox = { document: examples[0]?.query ?? "", includeCookies: cors !== "any", log };
  const graphql = showsSchema ? withSandbox(api, sandbox) : api;

  const dispose = await startAll(async (onDispose) => {
    onDispose(
      await serveHttp({
        address: host.addressOf(name, "graph"),
        routes: {
          ...(showsSchema ? graphiqlRoutes(examples) : {}),
          ...routes,
          ...Object.fromEntries(paths.map((path) => [path, graphql])),
        },
        fallback,
        around: (route) => withSecurityHeaders(route, { isProduction }),
        attach: (server) =>
          attachWebSocket(server, {
            paths,
            run: createSocketRoute(options, pipeline),
            accepts: (upgrade) => isOriginAllowed(cors, upgrade),
            lifecycle: host.lifecycle,
            limits,
            log,
          }),
        lifecycle: host.lifecycle,
        log,
      }),
    );
    host.lifecycle.on("draining", streams.dispose);
    onDispose(streams.dispose);
  });

  return {
    dispose,
    replaceSource: (source) => pipeline.replace(createPipeline({ ...options, source }, parts)),
    async execute(request, context) {
      const operation = pipeline.read(request);
      return "errors" in operation ? operation : pipeline.execute(operation, context);
    },
    async *subscribe(request, context) {
      const operation = pipeline.read(request);
      yield* "errors" in operation ? [operation] : pipeline.stream(operation, context);
    },
  };
}

function withHostedSandbox(cors: CorsPolicy): CorsPolicy {
  return cors === "any" ? cors : { origins: [...cors.origins, hostedSandboxOrigin] };
}
