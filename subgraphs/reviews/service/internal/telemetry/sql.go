package telemetry

import (
	"context"
	"regexp"
	"strings"

	"github.com/jackc/pgx/v5"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/trace"
)

var firstWord = regexp.MustCompile(`\w+`)

// SQLTracer records statements by their text, which has placeholders where the values go.
type SQLTracer struct{}

// TraceQueryStart starts no trace for polling, which belongs to none.
func (SQLTracer) TraceQueryStart(ctx context.Context, _ *pgx.Conn, query pgx.TraceQueryStartData) context.Context {
	parent := trace.SpanFromContext(ctx)
	if !parent.IsRecording() {
		return ctx
	}
	ctx, _ = parent.TracerProvider().Tracer("stoa/reviews").Start(ctx,
		strings.ToUpper(firstWord.FindString(query.SQL)),
		trace.WithSpanKind(trace.SpanKindClient),
		trace.WithAttributes(attribute.String("db.system.name", "postgresql"), attribute.String("db.query.text", query.SQL)),
	)
	return ctx
}

// TraceQueryEnd ends the span that TraceQueryStart began, if it began one.
func (SQLTracer) TraceQueryEnd(ctx context.Context, _ *pgx.Conn, outcome pgx.TraceQueryEndData) {
	span := trace.SpanFromContext(ctx)
	span.SetAttributes(attribute.String("stoa.code", resultCode(outcome.Err)))
	if outcome.Err != nil {
		span.SetStatus(codes.Error, resultCode(outcome.Err))
	}
	span.End()
}
