import { readSettings } from "../config/settings.js";
import type { Host } from "../runtime/host.js";
import { telemetrySettings } from "./settings.js";
import type { Span, SpanOptions } from "./span.js";

/** Starts a component's span: under the current one, or else under `traceparent`, or as a root. */
export type StartSpan = (options: SpanOptions, traceparent?: string | null) => Span;

const tracers = new WeakMap<Host, (component: string) => StartSpan>();

/** Loads OpenTelemetry, if there is somewhere to send spans. Call it before components start. */
export async function startTracing(host: Host): Promise<void> {
  const settings = readSettings(telemetrySettings, host.environment);
  const endpoint = settings.OTEL_EXPORTER_OTLP_ENDPOINT;
  if (!endpoint) {
    return;
  }
  const { createOtlpTracing } = await import("./otlp.js");
  const givenName = host.running.length === 1 ? settings.OTEL_SERVICE_NAME : undefined;
  const tracing = createOtlpTracing({ endpoint, log: host.log });
  host.onDispose(tracing.dispose);
  tracers.set(host, (component) => tracing.tracerOf(givenName ?? `stoa-${component}`));
}

/** Absent while tracing is off, so `inSpan(startSpan?.({ ... }), work)` then builds nothing. */
export function tracerOf(host: Host, component: string): StartSpan | undefined {
  return tracers.get(host)?.(component);
}
