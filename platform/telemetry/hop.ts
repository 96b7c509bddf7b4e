import type { Histogram } from "prom-client";
import { codeOfError, type ResultCode } from "./result-code.js";
import { inSpan, type Span } from "./span.js";

/** Times one hop into a histogram, under the code that it ends with, and in its span if traced. */
export async function observeHop<Result>(
  hop: {
    durations: Histogram;
    labels: Record<string, string>;
    span: Span | undefined;
    codeOf?(result: Result): ResultCode;
  },
  work: () => Promise<Result>,
): Promise<Result> {
  const { durations, labels, span, codeOf } = hop;
  const startedAt = performance.now();
  let code = "ok";
  try {
    const result = await inSpan(span, work, codeOf);
    code = codeOf?.(result) ?? code;
    return result;
  } catch (error) {
    code = codeOfError(error);
    throw error;
  } finally {
    durations.observe({ ...labels, code }, (performance.now() - startedAt) / 1000);
  }
}
