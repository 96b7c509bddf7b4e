import type { IncomingMessage } from "node:http";
import {
  type ExecutionResult,
  GraphQLError,
  type GraphQLFormattedError,
  GraphQLSchema,
  parse,
} from "graphql";
import { makeServer, type Server } from "graphql-ws";
import { HttpError } from "../../http/messages.js";
import { type ClientRequest, toClientRequest } from "../client-request.js";
import { type GraphResult, only } from "../graph.js";
import type { SocketOperations } from "./operations.js";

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
  /** By id, the last request that has come and has not been opened yet. */
  starting: Map<string, object>;
}

// graphql-ws wants a schema and a document, but `run` is what parses, validates and executes.
const placeholder = { schema: new GraphQLSchema({}), document: parse("{ __typename }") };

export function createSocketProtocol(run: RunOperation): Server<Connection> {
  return makeServer<Record<string, unknown>, Connection>({
    onSubscribe({ extra }, id, payload) {
      extra.starting.set(id, payload);
      return { ...placeholder };
    },
    execute: () => ({}),
    onOperation({ extra: { upgrade, operations, starting }, connectionParams }, id, payload) {
      if (starting.get(id) !== payload) {
        return abandon();
      }
      starting.delete(id);
      const request = readPayload(payload);
      if ("errors" in request) {
        return asExecutionResults(only(request));
      }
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

/**
 * A client that has completed an operation may give its id to another. If graphql-ws heard more of
 * the first, even its end, it would send that under the id and forget the second. So it is left to
 * wait for a promise that never settles, and is collected with it.
 */
function abandon(): Promise<never> {
  return new Promise(() => {});
}

/** To throw here would close the socket, and end the client's other operations. */
function readPayload(payload: unknown): ClientRequest | Required<Pick<GraphResult, "errors">> {
  try {
    return toClientRequest(payload);
  } catch (error) {
    if (error instanceof HttpError) {
      return { errors: [{ message: error.message, extensions: error.extensions }] };
    }
    throw error;
  }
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
  let isAbandoned = false;
  return {
    async next() {
      const step = await results.next();
      if (isAbandoned) {
        return abandon();
      }
      if (step.done) {
        return step;
      }
      const { errors, ...result } = step.value;
      if (result.data === undefined) {
        await results.return?.();
        throw new StreamEnded(errors ?? []);
      }
      return { value: { ...result, errors: errors?.map((error) => new ShownError(error)) } };
    },
    async return() {
      isAbandoned = true;
      await results.return?.();
      return { done: true, value: undefined };
    },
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
