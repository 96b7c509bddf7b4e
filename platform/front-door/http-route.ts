import type { IncomingMessage, ServerResponse } from "node:http";
import { readClientRequest } from "../graphql/client-request.js";
import type { GraphResult } from "../graphql/graph.js";
import type { Limits } from "../graphql/limits.js";
import type { Operation } from "../graphql/operations.js";
import { endCompressed } from "../http/compression.js";
import { HttpError, setHeaders } from "../http/messages.js";
import type { Route } from "../http/server.js";
import { requestLimitOf } from "../limits/request-limit.js";
import { whenCallerGoes } from "../resilience/deadline.js";
import { createCaller, withSignal } from "./caller.js";
import type { HttpStreams } from "./http-streams.js";
import { graphqlJson, json, preferredType, subscriptionFormat } from "./media-types.js";
import type { BaseContext, Caller, FrontDoorOptions } from "./options.js";
import type { Pipeline } from "./pipeline.js";
import { createRunOnce } from "./run-once.js";
import { eventStream } from "./stream-formats.js";

interface Exchange {
  request: IncomingMessage;
  response: ServerResponse;
  caller: Caller;
  /** The media type that the client prefers for a single result, if it takes any of ours. */
  type: string | undefined;
}

const offered = [json, graphqlJson, eventStream.contentType];

/** GraphQL over HTTP: one result as JSON, or a stream of them. */
export function createHttpRoute<Context extends BaseContext>(
  options: Pick<
    FrontDoorOptions<Context>,
    "host" | "cors" | "createContext" | "beforeSend" | "compress"
  >,
  parts: { pipeline: Pipeline<Context>; streams: HttpStreams; limits: Limits },
): Route {
  const { host, cors, createContext, beforeSend, compress } = options;
  const { pipeline, streams, limits } = parts;
  const runOnce = createRunOnce(options, pipeline);
  const limitRequest = requestLimitOf(host);

  async function answer(exchange: Exchange): Promise<void> {
    const { request, caller, type } = exchange;
    await limitRequest(caller.call);
    allowMethods(request, ["GET", "POST"], "Send GraphQL by GET or POST.");
    const given = await readClientRequest(request, limits.STOA_MAX_BODY_BYTES);
    const operation = await pipeline.admit(given, caller);
    if ("errors" in operation) {
      return refuse(exchange, operation, statusOf(operation, type));
    }
    if (operation.kind === "mutation") {
      allowMethods(request, ["POST"], "Send a mutation by POST.");
    }
    const isStream = operation.kind === "subscription" || type === eventStream.contentType;
    return isStream ? sendStream(exchange, operation) : sendResult(exchange, operation);
  }

  async function sendResult({ request, response, caller, type }: Exchange, operation: Operation) {
    if (!type) {
      throw new HttpError(406, "Accept application/json or application/graphql-response+json.");
    }
    const { context, result } = await runOnce(operation, caller, whenCallerGoes(response));
    const body = JSON.stringify(result);
    response.statusCode = statusOf(result, type);
    response.setHeader("content-type", type);
    setHeaders(response, { "retry-after": retryAfterIn(result)?.toString() });
    await beforeSend?.({ request, response, context, operation, result, body });
    if (response.statusCode === 304) {
      response.end();
    } else if (compress) {
      await endCompressed(request, response, body);
    } else {
      // Given text, Node would measure it, join it to the headers and only then encode it.
      response.end(Buffer.from(body));
    }
  }

  async function sendStream({ request, response, caller }: Exchange, operation: Operation) {
    const isSubscription = operation.kind === "subscription";
    const stream = streams.open(
      response,
      isSubscription ? subscriptionFormat(request) : eventStream,
      isSubscription,
    );
    // A mutation runs before the headers go, since it may set a cookie.
    const { context, result } = isSubscription
      ? {
          context: await createContext(withSignal(caller, stream.signal), operation),
          result: undefined,
        }
      : await runOnce(operation, caller, stream.signal);
    await beforeSend?.({ request, response, context, operation });
    await stream.send(result ? [result] : pipeline.stream(operation, context));
  }

  async function refuse({ response, type }: Exchange, result: GraphResult, status: number) {
    // Clients of an event stream cannot read the body of a refusal, and would only try again.
    if (type === eventStream.contentType && status !== 429 && !response.hasHeader("retry-after")) {
      return streams.open(response, eventStream).send([result]);
    }
    response.statusCode = status;
    response.setHeader("content-type", type === graphqlJson ? graphqlJson : json);
    response.end(JSON.stringify(result));
  }

  return async (request, response) => {
    const caller = createCaller({ host, request, cors });
    const exchange = { request, response, caller, type: preferredType(request, offered) };
    response.setHeader("x-request-id", caller.call.requestId);
    response.setHeader("cache-control", "no-store");
    response.setHeader("content-security-policy", "default-src 'none'; frame-ancestors 'none'");
    response.appendHeader("vary", compress ? "accept, accept-encoding" : "accept");
    try {
      await answer(exchange);
    } catch (error) {
      if (response.headersSent || response.destroyed) {
        throw error;
      }
      const result = pipeline.failure(error, caller.call);
      const isForeseen = error instanceof HttpError;
      setHeaders(response, isForeseen ? error.headers : {});
      await refuse(exchange, result, isForeseen ? error.status : statusOf(result, exchange.type));
    }
  };
}

function allowMethods({ method = "" }: IncomingMessage, methods: string[], message: string): void {
  if (!methods.includes(method)) {
    throw new HttpError(405, message, { headers: { allow: methods.join(", ") } });
  }
}

/** A service's own limit fails one field, and leaves the status to the others. */
function retryAfterIn({ errors = [] }: GraphResult): number | undefined {
  const waits = errors.map(({ extensions }) => Number(extensions?.retryAfter) || 0);
  return waits.reduce((longest, wait) => Math.max(longest, wait), 0) || undefined;
}

const statuses = new Map<unknown, number>([
  ["INTERNAL_SERVER_ERROR", 500],
  ["UNAVAILABLE", 503],
  ["UNAUTHENTICATED", 401],
  ["FORBIDDEN", 403],
  ["RATE_LIMITED", 429],
]);

/** GraphQL over HTTP keeps 200 for an invalid operation where the client knows only plain JSON. */
function statusOf({ data, errors }: GraphResult, type: string | undefined): number {
  if (data !== undefined) {
    return 200;
  }
  return statuses.get(errors?.[0]?.extensions?.code) ?? (type === graphqlJson ? 400 : 200);
}
