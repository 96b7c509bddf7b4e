import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { newCall } from "../rpc/call.js";
import { type Dispose, startAll } from "../runtime/dispose.js";
import { createLifecycle, type Lifecycle } from "../runtime/lifecycle.js";
import { keepAliveTimeoutMs, type ListenAddress, listen } from "../runtime/listen.js";
import type { Log } from "../telemetry/log.js";
import { HttpError, pathOf, sendJson, setHeaders } from "./messages.js";
import { withReadiness } from "./readiness.js";

export type Route = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** Serves routes by exact path, and `/health` and `/ready`. */
export function serveHttp(options: {
  address: ListenAddress;
  routes: Record<string, Route>;
  /** Takes every path that has no route. */
  fallback?: Route;
  /** Wraps whatever answers a request. */
  around?(route: Route): Route;
  /** Takes over upgrade requests. */
  attach?(server: Server): Dispose;
  lifecycle?: Lifecycle;
  log: Log;
}): Promise<Dispose> {
  const {
    address,
    fallback = notFound,
    around,
    attach,
    lifecycle = createLifecycle(),
    log,
  } = options;
  const routes = new Map(Object.entries(options.routes));
  const dispatch: Route = async (request, response) =>
    (routes.get(pathOf(request)) ?? fallback)(request, response);
  const answer = around?.(dispatch) ?? dispatch;
  const handle = withReadiness(lifecycle, (request: IncomingMessage, response: ServerResponse) => {
    answer(request, response).catch((error) => fail(response, error, log));
  });
  const server = createServer({ keepAliveTimeout: keepAliveTimeoutMs }, handle);
  const connections = new Set<Socket>();
  server.on("connection", (socket) => {
    connections.add(socket);
    socket.once("close", () => connections.delete(socket));
  });
  return startAll(async (onDispose) => {
    await listen(server, address);
    onDispose(async () => {
      const closed = new Promise((resolve) => server.close(resolve));
      // Requests under way get a moment to finish, and then their idle connections go too.
      const sweep = setInterval(() => closeIdle(server, connections), 50);
      const cutOff = setTimeout(() => server.closeAllConnections(), 4000);
      await closed;
      clearInterval(sweep);
      clearTimeout(cutOff);
    });
    if (attach) {
      const detach = attach(server);
      lifecycle.on("closing", detach);
      onDispose(detach);
    }
  });
}

/** Browsers connect ahead of need, and Node does not count such a connection as idle. */
function closeIdle(server: Server, connections: Set<Socket>): void {
  server.closeIdleConnections();
  for (const socket of connections) {
    if (socket.bytesRead === 0) {
      socket.destroy();
    }
  }
}

async function notFound(): Promise<void> {
  throw new HttpError(404, "There is nothing at this path. GraphQL is at /graphql.");
}

function fail(response: ServerResponse, error: unknown, log: Log): void {
  if (response.headersSent || response.destroyed) {
    response.destroy();
    return;
  }
  if (error instanceof HttpError) {
    const { status, headers, message, extensions } = error;
    setHeaders(response, headers);
    sendJson(response, status, { errors: [{ message, extensions }] });
    return;
  }
  const { requestId } = newCall();
  log.error({ requestId, err: error }, "request failed");
  const message = `Internal error in request ${requestId}.`;
  const extensions = { code: "INTERNAL_SERVER_ERROR", requestId };
  sendJson(response, 500, { errors: [{ message, extensions }] });
}
