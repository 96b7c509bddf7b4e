import { Code, ConnectError } from "@connectrpc/connect";
import { GraphQLError, type GraphQLFormattedError } from "graphql";
import { HttpError } from "../http/messages.js";
import { retryAfterOf } from "../limits/rate-limited.js";
import type { Call } from "../rpc/call.js";
import type { Log } from "../telemetry/log.js";

const internal = "INTERNAL_SERVER_ERROR";

const codes: Partial<Record<Code, string>> = {
  [Code.Unauthenticated]: "UNAUTHENTICATED",
  [Code.PermissionDenied]: "FORBIDDEN",
  [Code.Unavailable]: "UNAVAILABLE",
  [Code.DeadlineExceeded]: "UNAVAILABLE",
  [Code.Canceled]: "UNAVAILABLE",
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
  if (cause instanceof GraphQLError && shown && isFitToShow(shown)) {
    return { ...shown, extensions: { code: "BAD_USER_INPUT", ...shown.extensions } };
  }
  if (cause instanceof HttpError) {
    return { ...shown, message: cause.message, extensions: cause.extensions };
  }
  const code = cause instanceof ConnectError ? graphCodeOf(cause) : undefined;
  if (cause instanceof ConnectError && code) {
    const retryAfter = retryAfterOf(cause);
    const extensions = retryAfter ? { code, retryAfter } : { code };
    return { ...shown, message: cause.rawMessage, extensions };
  }
  const { requestId } = call;
  log.error({ requestId, path: shown?.path, err: cause }, "resolver failed");
  const message = `Internal error in request ${requestId}.`;
  return { ...shown, message, extensions: { code: internal, requestId } };
}

export function graphError(code: string, message: string): GraphQLFormattedError {
  return { message, extensions: { code } };
}

/** Connect refuses a request that is too large with the code of a rate limit, but gives no time. */
function graphCodeOf(error: ConnectError): string | undefined {
  const isTooLarge = error.code === Code.ResourceExhausted && !retryAfterOf(error);
  return isTooLarge ? "BAD_USER_INPUT" : codes[error.code];
}

/**
 * An error without a code is the client's if it came before execution or from an argument. Any
 * other is the executor's, or a subgraph's that masks nothing, and may quote data.
 */
function isFitToShow({ message, path, extensions = {} }: GraphQLFormattedError): boolean {
  const { code, requestId } = extensions;
  if (code === undefined) {
    return path === undefined || message.startsWith('Argument "');
  }
  return code === internal ? requestId !== undefined : code !== "DOWNSTREAM_SERVICE_ERROR";
}

function causeOf(error: unknown): unknown {
  const isWrapper = error instanceof GraphQLError && error.originalError instanceof Error;
  return isWrapper ? causeOf(error.originalError) : error;
}
