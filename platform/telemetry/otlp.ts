import { ROOT_CONTEXT, SpanKind, SpanStatusCode, type Tracer, trace } from "@opentelemetry/api";
import { OTLPTraceExporter } from "@opentelemetry/exporter-trace-otlp-proto";
import { resourceFromAttributes } from "@opentelemetry/resources";
import {
  BasicTracerProvider,
  BatchSpanProcessor,
  type SpanExporter,
} from "@opentelemetry/sdk-trace-base";
import type { Dispose } from "../runtime/dispose.js";
import { type Log, reasonOf } from "./log.js";
import { isFault } from "./result-code.js";
import { currentSpan, type Span, type SpanOptions } from "./span.js";
import { formatTraceparent, parseTraceparent } from "./traceparent.js";
import type { StartSpan } from "./tracing.js";

// A collector that is away must not hold up a stop for long.
const exportTimeoutMs = 2000;

const kinds = {
  server: SpanKind.SERVER,
  client: SpanKind.CLIENT,
  consumer: SpanKind.CONSUMER,
  internal: SpanKind.INTERNAL,
};

/**
 * The only module that knows OpenTelemetry. It registers nothing globally and patches nothing, and
 * each resource is given whole, so no detector runs. The SDK reads the sampler's variables itself.
 */
export function createOtlpTracing(options: { endpoint: string; log: Log }): {
  tracerOf(serviceName: string): StartSpan;
  dispose: Dispose;
} {
  const exporter = createExporter(options);
  const processor = new BatchSpanProcessor(exporter);
  return {
    tracerOf(serviceName) {
      const resource = resourceFromAttributes({ "service.name": serviceName });
      const provider = new BasicTracerProvider({ resource, spanProcessors: [processor] });
      const tracer = provider.getTracer("stoa");
      return (span, traceparent) => {
        const parent = currentSpan();
        const requestId = span.requestId ?? parent?.requestId;
        return startSpan(tracer, { ...span, requestId }, parent?.traceparent ?? traceparent);
      };
    },
    // The exporter has already logged a failure.
    dispose: () => processor.shutdown().catch(() => exporter.shutdown()),
  };
}

function startSpan(tracer: Tracer, options: SpanOptions, traceparent?: string | null): Span {
  const { name, kind, requestId, startedAt } = options;
  const parent = traceparent ? parseTraceparent(traceparent) : undefined;
  const context = parent
    ? trace.setSpanContext(ROOT_CONTEXT, { ...parent, isRemote: true })
    : ROOT_CONTEXT;
  const attributes = { ...options.attributes, "stoa.request_id": requestId };
  const startTime = startedAt === undefined ? undefined : new Date(startedAt);
  const span = tracer.startSpan(name, { kind: kinds[kind], attributes, startTime }, context);
  const own = formatTraceparent(span.spanContext());
  return {
    traceId: span.spanContext().traceId,
    traceparent: own,
    requestId,
    startChild: (child) => startSpan(tracer, { requestId, ...child }, own),
    end(code) {
      span.setAttribute("stoa.code", code);
      // An error's text may quote what a person wrote, so the code stands in for it.
      if (isFault(code)) {
        span.setStatus({ code: SpanStatusCode.ERROR, message: code });
      }
      span.end();
    },
  };
}

/** An outage of the collector fails every batch alike, and is worth one line. */
function createExporter({ endpoint, log }: { endpoint: string; log: Log }): SpanExporter {
  const url = `${endpoint.replace(/\/$/, "")}/v1/traces`;
  const exporter = new OTLPTraceExporter({ url, timeoutMillis: exportTimeoutMs });
  let isFailing = false;
  return {
    export: (spans, done) =>
      exporter.export(spans, (result) => {
        if (result.error && !isFailing) {
          log.warn({ reason: reasonOf(result.error) }, "spans were not sent");
        }
        isFailing = result.error !== undefined;
        done(result);
      }),
    shutdown: () => exporter.shutdown(),
  };
}
