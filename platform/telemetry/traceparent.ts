const format = /^00-(?!0{32})([0-9a-f]{32})-(?!0{16})([0-9a-f]{16})-([0-9a-f]{2})$/;

export interface TraceContext {
  traceId: string;
  spanId: string;
  traceFlags: number;
}

/** A header that is not a W3C traceparent is ignored, as the standard asks. */
export function validTraceparent(header: unknown): string | undefined {
  return typeof header === "string" && format.test(header) ? header : undefined;
}

export function parseTraceparent(header: string): TraceContext | undefined {
  const [, traceId, spanId, flags] = format.exec(header) ?? [];
  return traceId && spanId && flags
    ? { traceId, spanId, traceFlags: Number.parseInt(flags, 16) }
    : undefined;
}

export function formatTraceparent({ traceId, spanId, traceFlags }: TraceContext): string {
  return `00-${traceId}-${spanId}-${traceFlags.toString(16).padStart(2, "0")}`;
}
