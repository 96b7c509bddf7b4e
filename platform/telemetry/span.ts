import { AsyncLocalStorage } from "node:async_hooks";
import { codeOfError, type ResultCode } from "./result-code.js";

/** Names and attributes come from the shop's own code and ids, and never from what people wrote. */
export interface SpanOptions {
  name: string;
  kind: "server" | "client" | "consumer" | "internal";
  attributes?: Record<string, string | undefined>;
  requestId?: string;
  /** For work that has already begun, in milliseconds since the epoch. */
  startedAt?: number;
}

export interface Span {
  traceId: string;
  /** The W3C header that makes this span the parent of work elsewhere. */
  traceparent: string;
  requestId: string | undefined;
  /** Starts a span of the same component. */
  startChild(options: SpanOptions): Span;
  end(code: ResultCode): void;
}

// Node tracks no asynchronous context until the first `run`, which only tracing makes.
const spans = new AsyncLocalStorage<Span>();

export function currentSpan(): Span | undefined {
  return spans.getStore();
}

export function currentTraceparent(): string | undefined {
  return spans.getStore()?.traceparent;
}

/** Makes a span the current one during `work`, and then ends it. Without one, it just works. */
export function inSpan<Result>(
  span: Span | undefined,
  work: () => Promise<Result>,
  codeOf?: (result: Result) => ResultCode,
): Promise<Result> {
  if (!span) {
    return work();
  }
  return spans.run(span, async () => {
    try {
      const result = await work();
      span.end(codeOf?.(result) ?? "ok");
      return result;
    } catch (error) {
      span.end(codeOfError(error));
      throw error;
    }
  });
}
