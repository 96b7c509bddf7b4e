import type { IncomingMessage } from "node:http";
import {
  type ExecutionResult,
  GraphQLError,
  type GraphQLFormattedError,
  GraphQLSchema,
  parse,
} from "graphql";
import { makeServer, type Server } from "graphql-ws";
import { type ClientRequest, toClientRequest } from "./client-request.js";
import type { GraphResult } from "./graph.js";
import type { SocketOperations } from "./socket-operations.js";

/** Where an operation on a WebSocket came from. */
export interface SocketSender {
  upgrade: IncomingMessage;
  /** Looks in the operation's extensions, the connection's parameters, then the upgrade. */
  header(name: string): unknown;
  signal: AbortSignal;
}

/** Runs an operation of any kind, and never throws. A result without `data` is the last. */
export type RunOperation = (
  request: ClientRequest,
  sender: SocketSender,
) => AsyncIterable<GraphResult>;

interface Connection {
  upgrade: IncomingMessage;
  operations: SocketOperations;
}

// graphql-ws wants a schema and a document, but `run` is what parses, validates and executes.
const placeholder = { schema: new GraphQLSchema({}), document: parse("{ __typename }") };

export function createSocketProtocol(run: RunOperation): Server<Connection> {
  return makeServer<Record<string, unknown>, Connection>({
    onSubscribe: () => ({ ...placeholder }),
    execute: () => ({}),
    onOperation({ extra: { upgrade, operations }, connectionParams }, _id, payload) {
      const request = toClientRequest(payload);
      // An operation's own credentials come first, so that one socket can carry many callers.
      const header = firstOf([request.extensions, connectionParams, upgrade.headers]);
      const start = (signal: AbortSignal) => run(request, { upgrade, header, signal });
      return asExecutionResults(operations.open(start, request.extensions?.credit));
    },
    onPing: ({ extra }, payload) => extra.operations.addCredit(payload),
    onError(_context, _id, _payload, [error]) {
      return error?.originalError instanceof StreamEnded ? error.originalError.errors : undefined;
    },
  });
}

function firstOf(sources: (object | undefined)[]): (name: string) => unknown {
  return (name) =>
    sources
      .flatMap((source) => Object.entries(source ?? {}))
      .find(([key]) => key.toLowerCase() === name)?.[1];
}

function asExecutionResults(
  results: AsyncIterableIterator<GraphResult>,
): AsyncIterableIterator<ExecutionResult> {
  async function end(): Promise<IteratorReturnResult<undefined>> {
    await results.return?.();
    return { done: true, value: undefined };
  }
  return {
    async next() {
      const step = await results.next();
      if (step.done) {
        return step;
      }
      const { errors, ...result } = step.value;
      if (result.data === undefined) {
        await end();
        throw new StreamEnded(errors ?? []);
      }
      return { value: { ...result, errors: errors?.map((error) => new ShownError(error)) } };
    },
    return: end,
    [Symbol.asyncIterator]() {
      return this;
    },
  };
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
