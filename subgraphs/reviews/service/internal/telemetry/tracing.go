package telemetry

import (
	"context"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/exporters/otlp/otlptrace/otlptracehttp"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/sdk/resource"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"
	"go.opentelemetry.io/otel/trace/noop"
)

const flushTimeout = 2 * time.Second

// Propagator reads and writes traceparent and tracestate. They are passed on even while tracing is
// off, so that this service is no gap in the others' traces.
var Propagator = propagation.TraceContext{}

// Tracing says where spans go. With no Endpoint, nothing is recorded or sent.
type Tracing struct {
	Endpoint    string
	ServiceName string
}

// StartTracing sets the process's tracer. Calling stop sends the spans that are left.
func StartTracing(ctx context.Context, settings Tracing, log *slog.Logger) (stop func(), err error) {
	if settings.Endpoint == "" {
		otel.SetTracerProvider(noop.NewTracerProvider())
		return func() {}, nil
	}
	url := strings.TrimSuffix(settings.Endpoint, "/") + "/v1/traces"
	exporter, err := otlptracehttp.New(ctx, otlptracehttp.WithEndpointURL(url))
	if err != nil {
		return nil, fmt.Errorf("start tracing: %w", err)
	}
	// The resource is given whole, so no detector runs.
	service := resource.NewSchemaless(attribute.String("service.name", settings.ServiceName))
	provider := sdktrace.NewTracerProvider(sdktrace.WithBatcher(exporter), sdktrace.WithResource(service))
	otel.SetTracerProvider(provider)
	otel.SetErrorHandler(otel.ErrorHandlerFunc(func(err error) {
		log.Warn("spans were not sent", "reason", err)
	}))
	return func() {
		ctx, cancel := context.WithTimeout(context.Background(), flushTimeout)
		defer cancel()
		if err := provider.Shutdown(ctx); err != nil {
			otel.Handle(err)
		}
	}, nil
}

// InSpan runs work in a span, which records how the work ended.
func InSpan(ctx context.Context, name string, kind trace.SpanKind, work func(context.Context) error) error {
	ctx, span := otel.Tracer("stoa/reviews").Start(ctx, name, trace.WithSpanKind(kind))
	defer span.End()
	err := work(ctx)
	span.SetAttributes(attribute.String("stoa.code", resultCode(err)))
	if id := RequestID(ctx); id != "" {
		span.SetAttributes(attribute.String("stoa.request_id", id))
	}
	// An error's text may quote what a person wrote, so the code stands in for it.
	if isFault(err) {
		span.SetStatus(codes.Error, resultCode(err))
	}
	return err
}
