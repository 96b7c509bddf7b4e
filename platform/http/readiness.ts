import type { IncomingMessage, ServerResponse } from "node:http";
import type { Http2ServerRequest, Http2ServerResponse } from "node:http2";
import type { Lifecycle } from "../runtime/lifecycle.js";

/** On a 503, promises that the request was not acted on. So even a write may go elsewhere. */
export const refusedHeader = "x-stoa-refused";

type Request = IncomingMessage | Http2ServerRequest;
type Response = ServerResponse | Http2ServerResponse;

/**
 * Answers `/health` and `/ready`, and refuses other requests while the process starts or drains.
 * Neither probe asks PostgreSQL or NATS: their outage would take every instance out at once.
 */
export function withReadiness<In extends Request, Out extends Response>(
  lifecycle: Lifecycle,
  handle: (request: In, response: Out) => void,
): (request: In, response: Out) => void {
  return (request, response) => {
    const phase = lifecycle.phase();
    // The client's next connection may reach another instance.
    if (phase !== "ready" && request.httpVersionMajor === 1) {
      response.setHeader("connection", "close");
    }
    const path = request.url?.split("?", 1)[0];
    if (path === "/health") {
      send(response, 200, { status: "up" });
    } else if (path === "/ready") {
      const status = phase === "ready" || phase === "starting" ? phase : "draining";
      send(response, status === "ready" ? 200 : 503, { status });
    } else if (lifecycle.isServing()) {
      response.once("close", lifecycle.hold());
      handle(request, response);
    } else {
      response.once("close", lifecycle.hold());
      // To close a connection with a body unread would reset it, and lose the refusal.
      request.once("end", () => refuse(response, phase === "starting" ? phase : "draining"));
      request.resume();
    }
  };
}

/** One body that both Connect clients and GraphQL clients can read. */
function refuse(response: Response, reason: string): void {
  const message = `This instance is ${reason}. Send the request again.`;
  response.setHeader(refusedHeader, reason);
  response.setHeader("retry-after", "1");
  const errors = [{ message, extensions: { code: "UNAVAILABLE" } }];
  send(response, 503, { code: "unavailable", message, errors });
}

function send(response: Response, status: number, value: unknown): void {
  response.statusCode = status;
  response.setHeader("content-type", "application/json; charset=utf-8");
  response.setHeader("cache-control", "no-store");
  response.setHeader("x-content-type-options", "nosniff");
  response.end(JSON.stringify(value));
}
