import type { GraphQLSchema } from "graphql";
import { HttpError, sendJson } from "../http/messages.js";
import { type Route, serveHttp } from "../http/server.js";
import { callReaderOf } from "../limits/client.js";
import { deadlineFrom, timeoutHeader, whenCallerGoes } from "../resilience/deadline.js";
import { resilienceOf } from "../resilience/settings.js";
import type { Dispose } from "../runtime/dispose.js";
import type { Host } from "../runtime/host.js";
import type { Log } from "../telemetry/log.js";
import { metricsRoute } from "../telemetry/serve-metrics.js";
import { vitalsPath, vitalsRoute } from "../telemetry/vitals.js";
import { type ClientRequest, readClientRequest, toGraphRequest } from "./client-request.js";
import { formatError } from "./errors.js";
import type { Graph } from "./graph.js";
import { type Limits, readLimits } from "./limits.js";
import { createOperationReader } from "./operations.js";
import type { SocketSender } from "./socket/protocol.js";

/** GraphQL by POST, and graphql-ws if there are subscriptions: all that a gateway needs. */
export async function serveSubgraphPort(options: {
  host: Host;
  domain: string;
  schema: GraphQLSchema;
  graph: Graph;
  routes?: Record<string, Route>;
  log: Log;
}): Promise<Dispose> {
  const { host, domain, schema, graph, routes, log } = options;
  const limits = withRoomForPlans(readLimits(host.environment));
  const read = createOperationReader({ schema, limits });
  const readCall = callReaderOf(host);
  const timeoutSeconds = resilienceOf(host).STOA_REQUEST_TIMEOUT_SECONDS;

  const post: Route = async (request, response) => {
    if (request.method !== "POST") {
      response.setHeader("allow", "POST");
      throw new HttpError(405, "A subgraph takes POST only. Explore the graph at the gateway.");
    }
    const given = await readClientRequest(request, limits.STOA_MAX_BODY_BYTES);
    const operation = read(toGraphRequest(given));
    if ("errors" in operation) {
      return sendJson(response, 200, operation);
    }
    const call = {
      ...readCall(request),
      deadline: deadlineFrom(request.headers[timeoutHeader], timeoutSeconds),
      signal: operation.kind === "query" ? whenCallerGoes(response) : undefined,
    };
    sendJson(response, 200, await graph.execute(operation, call));
  };

  async function* run(request: ClientRequest, sender: SocketSender) {
    const { upgrade, header, signal } = sender;
    const call = readCall(upgrade, header);
    try {
      const operation = read(toGraphRequest(request));
      if ("errors" in operation) {
        yield operation;
      } else if (operation.kind === "subscription") {
        yield* graph.subscribe(operation, { ...call, signal });
      } else {
        yield graph.execute(operation, call);
      }
    } catch (error) {
      yield { errors: [formatError(error, { call, log })] };
    }
  }

  const { lifecycle } = host;
  const websocket = schema.getSubscriptionType() && (await import("./socket/attach.js"));
  return serveHttp({
    address: host.addressOf(domain, "graph"),
    routes: {
      ...routes,
      "/graphql": post,
      "/metrics": metricsRoute(host, domain),
      [vitalsPath]: vitalsRoute(host, domain),
    },
    attach: websocket
      ? (server) =>
          websocket.attachWebSocket(server, { paths: ["/graphql"], run, lifecycle, limits, log })
      : undefined,
    lifecycle,
    log,
  });
}

/**
 * The gateway's fetches add keys and `_entities` to what a client wrote, and must not be refused
 * for that. Cost is judged at the gateway, which sees the whole operation.
 */
function withRoomForPlans(limits: Limits): Limits {
  return {
    ...limits,
    STOA_MAX_BODY_BYTES: 2 * limits.STOA_MAX_BODY_BYTES,
    STOA_MAX_TOKENS: 2 * limits.STOA_MAX_TOKENS,
    STOA_MAX_DEPTH: 2 * limits.STOA_MAX_DEPTH,
    STOA_MAX_ALIASES: 2 * limits.STOA_MAX_ALIASES,
    STOA_MAX_COST: Number.POSITIVE_INFINITY,
  };
}
