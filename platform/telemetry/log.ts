import { createRequire } from "node:module";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import pino, { type DestinationStream, type Logger } from "pino";
import { currentRequestId } from "./request-scope.js";
import { currentSpan } from "./span.js";

export type Log = Logger;

/** JSON lines on stderr, or readable ones when that is a terminal. */
export function createLog(level: string, destination = standardError()): Log {
  const serializers = { err: describeError };
  return pino({ level, base: undefined, serializers, mixin: currentIds }, destination);
}

function currentIds(): object {
  return { requestId: currentRequestId(), traceId: currentSpan()?.traceId };
}

function standardError(): DestinationStream {
  const destination = pino.destination({ fd: 2, sync: true });
  if (!process.stderr.isTTY) {
    return destination;
  }
  const format = createLineFormatter();
  return { write: (line) => destination.write(format(line)) };
}

/** Shows another program's JSON lines as readable ones. Any other line passes as it is. */
export function relayReadably(source: Readable, destination: DestinationStream): void {
  const format = createLineFormatter();
  createInterface({ input: source }).on("line", (line) => destination.write(format(line)));
}

function createLineFormatter(): (line: string) => string {
  const pretty: typeof import("pino-pretty") = createRequire(import.meta.url)("pino-pretty");
  return pretty.prettyFactory({ singleLine: true });
}

/** Drivers attach whole rows and requests to their errors, so only the plain facts are kept. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) {
    return { message: String(error) };
  }
  return {
    message: error.message,
    code: "code" in error ? error.code : undefined,
    stack: error.stack,
    cause: error.cause === undefined ? undefined : describeError(error.cause),
  };
}

/** For a failure that is expected now and then, where a stack would be noise. */
export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
