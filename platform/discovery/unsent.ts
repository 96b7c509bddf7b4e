import { ConnectError } from "@connectrpc/connect";
import { refusedHeader } from "../http/readiness.js";

/** A server said that it had not acted on a request. */
export class RefusedError extends Error {
  override readonly name = "RefusedError";
}

/**
 * Whether a request is known not to have been acted on: no connection was made, or the server
 * refused it. After any other failure a write may have run, and must not be sent again.
 */
export function wasUnsent(error: unknown): boolean {
  if (!(error instanceof Error)) {
    return false;
  }
  // Node tries each address of a name in turn.
  if (error instanceof AggregateError) {
    return error.errors.every(wasUnsent);
  }
  return isRefusal(error) || isFailureToConnect(error) || wasUnsent(error.cause);
}

export function isRefusal(error: Error): boolean {
  if (!(error instanceof ConnectError)) {
    return error instanceof RefusedError;
  }
  return isRefusedStream(error) || error.metadata.has(refusedHeader);
}

/** HTTP/2 refuses a stream that crossed a GOAWAY, and promises that it was not acted on. */
export function isRefusedStream(error: unknown): boolean {
  return (
    error instanceof ConnectError && /error code (NGHTTP2_)?REFUSED_STREAM/.test(error.rawMessage)
  );
}

function isFailureToConnect({ syscall, code }: NodeJS.ErrnoException): boolean {
  return syscall === "connect" || syscall === "getaddrinfo" || code === "UND_ERR_CONNECT_TIMEOUT";
}
