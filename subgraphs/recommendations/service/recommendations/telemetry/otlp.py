"""The only module that knows OpenTelemetry."""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from opentelemetry.exporter.otlp.proto.http.trace_exporter import OTLPSpanExporter
from opentelemetry.sdk.resources import Resource
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import BatchSpanProcessor
from opentelemetry.trace import SpanKind
from opentelemetry.trace.propagation.tracecontext import TraceContextTextMapPropagator

from .tracing import Operation, Trace


@contextmanager
def export_traces() -> Iterator[Trace]:
    """Sends spans to OTEL_EXPORTER_OTLP_ENDPOINT, and the last of them on the way out."""
    # Resource.create() would run detectors, and some of those call out.
    service_name = os.environ.get("OTEL_SERVICE_NAME") or "stoa-recommendations"
    resource = Resource({"service.name": service_name})
    provider = TracerProvider(resource=resource, shutdown_on_exit=False)
    # A collector that is away must not hold up a stop for long.
    provider.add_span_processor(BatchSpanProcessor(OTLPSpanExporter(timeout=2)))
    tracer = provider.get_tracer("stoa")
    propagator = TraceContextTextMapPropagator()

    def trace(operation: Operation) -> AbstractContextManager[object]:
        return tracer.start_as_current_span(
            operation.name,
            context=propagator.extract(operation.headers),
            kind=SpanKind[operation.kind.upper()],
            attributes=operation.attributes,
        )

    try:
        yield trace
    finally:
        provider.shutdown()
