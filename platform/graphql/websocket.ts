import type { IncomingMessage, Server } from "node:http";
import {
  type ExecutionResult,
  GraphQLError,
  type GraphQLFormattedError,
  GraphQLSchema,
  getOperationAST,
} from "graphql";
import type { SubscribePayload } from "graphql-ws";
import { useServer } from "graphql-ws/use/ws";
import { WebSocketServer } from "ws";
import { largestBodyBytes } from "../http/messages.js";
import { type Call, callFromHeaders } from "../rpc/call.js";
import type { Dispose } from "../runtime/dispose.js";
import { parseDocument } from "./documents.js";
import type { Graph, GraphResult } from "./graph.js";

// graphql-ws wants a schema, but the Graph is what validates and executes.
const noSchema = new GraphQLSchema({});

/** Serves graphql-ws at /graphql. */
export function attachWebSocket(
  server: Server,
  options: {
    graphFor(upgrade: IncomingMessage): Graph | Promise<Graph>;
    /** Whether to accept a connection. All are accepted when absent. */
    accepts?(upgrade: IncomingMessage): boolean;
  },
): Dispose {
  const { graphFor, accepts } = options;
  const sockets = new WebSocketServer({ server, path: "/graphql", maxPayload: largestBodyBytes });
  const protocol = useServer(
    {
      onConnect: ({ extra }) => accepts?.(extra.request) ?? true,
      onSubscribe(_context, _id, { query, operationName }) {
        const reading = parseDocument(query);
        return "errors" in reading
          ? reading.errors.map((error) => new ShownError(error))
          : { ...reading, schema: noSchema, operationName };
      },
      execute: () => ({}),
      subscribe: () => ({}),
      async onOperation({ extra, connectionParams }, _id, payload, { document, operationName }) {
        const graph = await graphFor(extra.request);
        const call = callOf(payload, connectionParams, extra.request);
        const request = {
          query: payload.query,
          variables: payload.variables ?? undefined,
          operationName: operationName ?? undefined,
        };
        if (getOperationAST(document, operationName)?.operation !== "subscription") {
          return toExecutionResult(await graph.execute(request, call));
        }
        return stoppable((signal) => graph.subscribe(request, { ...call, signal }));
      },
      onError(_context, _id, _payload, [error]) {
        return error?.originalError instanceof StreamEnded ? error.originalError.errors : undefined;
      },
    },
    sockets,
  );
  return async () => {
    const cutOff = setTimeout(() => {
      for (const socket of sockets.clients) {
        socket.terminate();
      }
    }, 1000);
    await protocol.dispose();
    clearTimeout(cutOff);
  };
}

/** An operation's own credentials come first, so that one socket can carry many callers. */
function callOf(
  { extensions }: SubscribePayload,
  connectionParams: Readonly<Record<string, unknown>> | undefined,
  upgrade: IncomingMessage,
): Call {
  const sources = [extensions, connectionParams, upgrade.headers];
  const entries = sources.flatMap((source) => Object.entries(source ?? {}));
  return callFromHeaders((name) => entries.find(([key]) => key.toLowerCase() === name)?.[1]);
}

/** A generator hears `return` only at its next `yield`, which may never come without the abort. */
function stoppable(
  start: (signal: AbortSignal) => AsyncIterable<GraphResult>,
): AsyncIterableIterator<ExecutionResult> {
  const stop = new AbortController();
  const results = toExecutionResults(start(stop.signal));
  return {
    next: () => results.next(),
    return() {
      stop.abort();
      return results.return();
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

async function* toExecutionResults(results: AsyncIterable<GraphResult>) {
  for await (const result of results) {
    if (result.data === undefined) {
      throw new StreamEnded(result.errors ?? []);
    }
    yield toExecutionResult(result);
  }
}

function toExecutionResult({ errors, ...result }: GraphResult): ExecutionResult {
  return errors ? { ...result, errors: errors.map((error) => new ShownError(error)) } : result;
}

/** An error that has already been formatted, and goes to the client as it is. */
class ShownError extends GraphQLError {
  readonly #shown: GraphQLFormattedError;

  constructor(shown: GraphQLFormattedError) {
    super(shown.message);
    this.#shown = shown;
  }

  override toJSON(): GraphQLFormattedError {
    return this.#shown;
  }
}

class StreamEnded extends Error {
  readonly errors: readonly GraphQLFormattedError[];

  constructor(errors: readonly GraphQLFormattedError[]) {
    super("The subscription ended with errors.");
    this.errors = errors;
  }
}
