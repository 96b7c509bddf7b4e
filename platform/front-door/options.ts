import type { IncomingMessage, ServerResponse } from "node:http";
import type { GraphQLSchema } from "graphql";
import type { ClientRequest } from "../graphql/client-request.js";
import type { GraphRequest, GraphResult } from "../graphql/graph.js";
import type { Operation } from "../graphql/operations.js";
import type { CorsPolicy } from "../http/cors.js";
import type { Route } from "../http/server.js";
import type { Call } from "../rpc/call.js";
import type { Host } from "../runtime/host.js";

export interface BaseContext {
  call: Call;
}

/** Who sent an operation. */
export interface Caller {
  transport: "http" | "websocket";
  /** The HTTP request, or the WebSocket's upgrade. Read cookies and addresses here only. */
  request: IncomingMessage;
  /** A header by its lower-case name. On a WebSocket, the client's own parameters come first. */
  header(name: string): string | undefined;
  /** Has the bearer token, unless `cors` is an allow-list, and a signal, unless it mutates. */
  call: Call;
}

export interface Example {
  title: string;
  query: string;
  variables?: Record<string, unknown>;
}

export interface OutgoingAnswer<Context> {
  request: IncomingMessage;
  response: ServerResponse;
  context: Context;
  operation: Operation;
  /** Absent for a stream, whose headers go out before its first result. */
  result?: GraphResult;
  /** The result as JSON, before compression. */
  body?: string;
}

export type Subscribe<Context> = (
  operation: Operation,
  context: Context,
) => AsyncIterable<GraphResult>;

/** What runs the operations that a front door has admitted. */
export interface Source<Context> {
  /** The schema that clients see. */
  schema: GraphQLSchema;
  execute(operation: Operation, context: Context): Promise<GraphResult>;
  subscribe: Subscribe<Context>;
}

/**
 * On every transport an operation passes `resolveRequest`, validation and the limits, then
 * `createContext`. Either hook refuses it by throwing an HttpError.
 */
export interface FrontDoorOptions<Context extends BaseContext> {
  host: Host;
  /** The component's name, which gives the port. */
  name: string;
  /** A schema alone is one with resolvers. */
  source: { schema: GraphQLSchema } | Source<Context>;
  /** An allow-list means cookies: the tokens that clients send are then ignored. */
  cors: CorsPolicy;
  /** Runs once for each operation, on a WebSocket too. Pass on the `signal` of `caller.call`. */
  createContext(caller: Caller, operation: Operation): Context | Promise<Context>;
  /** Finds a persisted operation's text, or returns nothing to take the request as it came. */
  resolveRequest?(
    request: ClientRequest,
    caller: Caller,
  ): GraphRequest | undefined | Promise<GraphRequest | undefined>;
  /** Sets headers on an HTTP answer. If it sets the status to 304, the body is left out. */
  beforeSend?(answer: OutgoingAnswer<Context>): void | Promise<void>;
  /** By exact path. `/` answers as `/graphql` does, unless this or `fallback` takes it. */
  routes?: Record<string, Route>;
  /** Takes every path that has no route. */
  fallback?: Route;
  /** The explorers open with these. */
  examples?: readonly Example[];
  /** Whether to compress answers with Brotli or gzip. */
  compress?: boolean;
}
