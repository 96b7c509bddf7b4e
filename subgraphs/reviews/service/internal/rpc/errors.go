package rpc

import (
	"context"
	"errors"
	"log/slog"
	"strings"

	"connectrpc.com/connect"

	commonv1 "stoa/reviews/gen/stoa/common/v1"
	"stoa/reviews/internal/auth"
	"stoa/reviews/internal/database"
	"stoa/reviews/internal/telemetry"
)

// gRPC sends an error in trailers, and its clients take 8 KiB of those. The summary goes twice.
const (
	longestSummary = 900
	mostViolations = 20
)

var refusalCodes = map[commonv1.ViolationCode]connect.Code{
	commonv1.ViolationCode_VIOLATION_CODE_INVALID:   connect.CodeInvalidArgument,
	commonv1.ViolationCode_VIOLATION_CODE_NOT_FOUND: connect.CodeNotFound,
	commonv1.ViolationCode_VIOLATION_CODE_CONFLICT:  connect.CodeFailedPrecondition,
}

// Refusal is the error for what the caller can put right. The first violation decides its code.
func Refusal(violations ...*commonv1.Violation) error {
	violations = violations[:min(len(violations), mostViolations)]
	sentences := make([]string, len(violations))
	for i, violation := range violations {
		sentences[i] = violation.GetMessage()
		if path := strings.Join(violation.GetField(), "."); path != "" {
			sentences[i] = path + ": " + sentences[i]
		}
	}
	summary := strings.Join(sentences, " ")
	refusal := newError(refusalCodes[violations[0].GetCode()], summary[:min(len(summary), longestSummary)])
	for _, violation := range violations {
		detail, err := connect.NewErrorDetail(violation)
		if err != nil {
			return err
		}
		refusal.AddDetail(detail)
	}
	return refusal
}

// Denial is the error for a caller who may not do what they asked.
func Denial(caller auth.Principal) error {
	if caller.Role == auth.Anonymous {
		return newError(connect.CodeUnauthenticated, "This needs a bearer token. Sign in first.")
	}
	return newError(connect.CodePermissionDenied, "This token does not allow that.")
}

// An OutageError means that another domain gave no usable answer.
type OutageError struct {
	Domain string
	Cause  error
}

func (e *OutageError) Error() string {
	return e.Domain + " is unavailable: " + e.Cause.Error()
}

// publicError withholds the text of an error that nobody foresaw, since it may name hosts and data.
func publicError(ctx context.Context, err error, domain string, log *slog.Logger) error {
	if public, ok := errors.AsType[*connect.Error](err); ok {
		return public
	}
	if errors.Is(ctx.Err(), context.Canceled) {
		return newError(connect.CodeCanceled, "The call was cancelled.")
	}
	if ctx.Err() != nil || errors.Is(err, context.DeadlineExceeded) {
		return newError(connect.CodeDeadlineExceeded, "The deadline passed.")
	}
	if outage, ok := errors.AsType[*OutageError](err); ok {
		log.WarnContext(ctx, outage.Domain+" unavailable", "reason", outage.Cause)
		return newError(connect.CodeUnavailable, outage.Domain+" is unavailable.")
	}
	if database.IsOutage(err) {
		log.WarnContext(ctx, "database unavailable", "reason", err)
		return newError(connect.CodeUnavailable, domain+" is unavailable.")
	}
	log.ErrorContext(ctx, "rpc failed", slog.Group("err", "message", err))
	return newError(connect.CodeInternal, "Internal error in request "+telemetry.RequestID(ctx)+".")
}

// newError takes a sentence, since people read it.
func newError(code connect.Code, sentence string) *connect.Error {
	return connect.NewError(code, errors.New(sentence))
}
