import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import { type Dispose, startAll } from "../runtime/dispose.js";
import { keepAliveTimeoutMs, type ListenAddress, listen } from "../runtime/listen.js";
import type { Log } from "../telemetry/log.js";
import { HttpError, sendJson } from "./messages.js";

export type Route = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** Serves routes by exact path, and `/health`. */
export function serveHttp(options: {
  address: ListenAddress;
  routes: Record<string, Route>;
  /** Takes over upgrade requests. */
  attach?(server: Server): Dispose;
  log: Log;
}): Promise<Dispose> {
  const { address, attach, log } = options;
  const routes = new Map(Object.entries({ "/health": health, ...options.routes }));
  const server = createServer({ keepAliveTimeout: keepAliveTimeoutMs }, (request, response) => {
    const route = routes.get(request.url?.split("?")[0] ?? "") ?? notFound;
    route(request, response).catch((error) => fail(response, error, log));
  });
  return startAll(async (onDispose) => {
    await listen(server, address);
    onDispose(async () => {
      const closed = new Promise((resolve) => server.close(resolve));
      // Requests under way get a moment to finish, and then their idle connections go too.
      const sweep = setInterval(() => server.closeIdleConnections(), 50);
      const cutOff = setTimeout(() => server.closeAllConnections(), 4000);
      await closed;
      clearInterval(sweep);
      clearTimeout(cutOff);
    });
    if (attach) {
      onDispose(attach(server));
    }
  });
}

async function health(_request: IncomingMessage, response: ServerResponse): Promise<void> {
  sendJson(response, 200, { status: "up" });
}

async function notFound(): Promise<void> {
  throw new HttpError(404, "There is nothing at this path. GraphQL is at /graphql.");
}

function fail(response: ServerResponse, error: unknown, log: Log): void {
  if (response.headersSent || response.destroyed) {
    response.destroy();
    return;
  }
  if (!(error instanceof HttpError)) {
    log.error({ err: error }, "request failed");
  }
  const [status, message, code] =
    error instanceof HttpError
      ? [error.status, error.message, "BAD_REQUEST"]
      : [500, "Internal error.", "INTERNAL_SERVER_ERROR"];
  sendJson(response, status, { errors: [{ message, extensions: { code } }] });
}
