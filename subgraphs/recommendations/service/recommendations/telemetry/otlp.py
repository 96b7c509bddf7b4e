"""The only module that knows OpenTelemetry."""

import logging
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from asyncpg.connection import LoggedQuery
from opentelemetry.exporter.otlp.proto.http.trace_exporter import OTLPSpanExporter
from opentelemetry.sdk.resources import Resource
from opentelemetry.sdk.trace import TracerProvider
from opentelemetry.sdk.trace.export import BatchSpanProcessor
from opentelemetry.trace import SpanKind, StatusCode, Tracer, get_current_span
from opentelemetry.trace.propagation.tracecontext import TraceContextTextMapPropagator

from .result_code import FAULTS, code_of
from .tracing import Operation, Tracing


@contextmanager
def export_traces() -> Iterator[Tracing]:
    """Sends spans to OTEL_EXPORTER_OTLP_ENDPOINT, and the last of them on the way out."""
    # Resource.create() would run detectors, and some of those call out.
    service_name = os.environ.get("OTEL_SERVICE_NAME") or "stoa-recommendations"
    resource = Resource({"service.name": service_name})
    provider = TracerProvider(resource=resource, shutdown_on_exit=False)
    # A collector that is away must not hold up a stop for long.
    provider.add_span_processor(BatchSpanProcessor(OTLPSpanExporter(timeout=2)))
    tracer = provider.get_tracer("stoa")
    propagator = TraceContextTextMapPropagator()
    for handler in logging.getLogger().handlers:
        handler.addFilter(_name_trace)

    @contextmanager
    def trace(operation: Operation) -> Iterator[None]:
        # An error's text may quote what a person wrote, so the code stands in for it.
        with tracer.start_as_current_span(
            operation.name,
            context=propagator.extract(operation.headers),
            kind=SpanKind[operation.kind.upper()],
            attributes=operation.attributes,
            record_exception=False,
            set_status_on_exception=False,
        ) as span:
            code = "ok"
            try:
                yield
            except BaseException as error:
                code = code_of(error)
                raise
            finally:
                span.set_attribute("stoa.code", code)
                if code in FAULTS:
                    span.set_status(StatusCode.ERROR, code)

    try:
        yield Tracing(trace, partial(_note_statement, tracer))
    finally:
        provider.shutdown()


def _note_statement(tracer: Tracer, statement: LoggedQuery) -> None:
    """Called just after a statement, in its context. Polling belongs to no trace."""
    context = get_current_span().get_span_context()
    if not context.trace_flags.sampled:
        return
    code = "unknown" if statement.exception else "ok"
    span = tracer.start_span(
        statement.query.split(maxsplit=1)[0].rstrip(";").upper(),
        kind=SpanKind.CLIENT,
        start_time=time.time_ns() - round(statement.elapsed * 1e9),
        attributes={
            "db.system.name": "postgresql",
            "db.query.text": statement.query,
            "stoa.code": code,
        },
    )
    if statement.exception:
        span.set_status(StatusCode.ERROR, code)
    span.end()


def _name_trace(record: logging.LogRecord) -> bool:
    context = get_current_span().get_span_context()
    if context.is_valid:
        vars(record)["traceId"] = f"{context.trace_id:032x}"
    return True
