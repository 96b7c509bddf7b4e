import { Code, ConnectError } from "@connectrpc/connect";
import { GraphQLError, type GraphQLFormattedError } from "graphql";
import type { Call } from "../rpc/call.js";
import type { Log } from "../telemetry/log.js";

const internal = "INTERNAL_SERVER_ERROR";

const codes: Partial<Record<Code, string>> = {
  [Code.Unauthenticated]: "UNAUTHENTICATED",
  [Code.PermissionDenied]: "FORBIDDEN",
  [Code.Unavailable]: "UNAVAILABLE",
  [Code.DeadlineExceeded]: "UNAVAILABLE",
  [Code.ResourceExhausted]: "RATE_LIMITED",
  [Code.InvalidArgument]: "BAD_USER_INPUT",
  [Code.NotFound]: "BAD_USER_INPUT",
  [Code.AlreadyExists]: "BAD_USER_INPUT",
  [Code.FailedPrecondition]: "BAD_USER_INPUT",
};

/** What a client is told of an error. One that nobody foresaw is logged, and its text withheld. */
export function formatError(
  error: unknown,
  { call, log }: { call: Call; log: Log },
): GraphQLFormattedError {
  const located = error instanceof GraphQLError ? error : undefined;
  const cause = causeOf(error);
  const shown = located?.toJSON();
  if (cause instanceof GraphQLError && shown) {
    const code = shown.path ? internal : "BAD_USER_INPUT";
    return { ...shown, extensions: { code, ...shown.extensions } };
  }
  const code = cause instanceof ConnectError ? codes[cause.code] : undefined;
  if (cause instanceof ConnectError && code) {
    return { ...shown, message: cause.rawMessage, extensions: { code } };
  }
  const { requestId } = call;
  log.error({ requestId, path: shown?.path, err: cause }, "resolver failed");
  const message = `Internal error in request ${requestId}.`;
  return { ...shown, message, extensions: { code: internal, requestId } };
}

export function graphError(code: string, message: string): GraphQLFormattedError {
  return { message, extensions: { code } };
}

function causeOf(error: unknown): unknown {
  const isWrapper = error instanceof GraphQLError && error.originalError instanceof Error;
  return isWrapper ? causeOf(error.originalError) : error;
}
