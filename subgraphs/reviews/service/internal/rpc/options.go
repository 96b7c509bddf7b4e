package rpc

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"connectrpc.com/connect"
	"github.com/google/uuid"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"

	"stoa/reviews/internal/auth"
	"stoa/reviews/internal/telemetry"
)

const (
	largestMessage  = 4 << 20
	defaultTimeout  = 10 * time.Second
	requestIDHeader = "X-Request-Id"
)

var usableRequestID = regexp.MustCompile(`^[\w.:-]{1,100}$`)

// A Policy says who may call each procedure. Nobody may call one that it leaves out.
type Policy map[string]Access

// Access lists who may call a procedure. Staff also need one of the staff roles, or to be admins.
type Access struct {
	Roles []auth.Role
	Staff []auth.StaffRole
}

func (a Access) allows(caller auth.Principal) bool {
	if caller.Role == auth.Staff && !slices.Contains(a.Roles, auth.Anonymous) && !caller.HoldsAny(a.Staff...) {
		return false
	}
	return slices.Contains(a.Roles, caller.Role)
}

// HandlerOptions gives a domain's service the limits, checks, logs and errors that all of them have.
func HandlerOptions(domain string, verifier *auth.Verifier, policy Policy, metrics *telemetry.Metrics, log *slog.Logger) connect.HandlerOption {
	return connect.WithHandlerOptions(
		connect.WithReadMaxBytes(largestMessage),
		connect.WithCodec(strictJSON{name: "json"}),
		connect.WithCodec(strictJSON{name: "json; charset=utf-8"}),
		connect.WithRequestGate(countRefusals(metrics, admit(verifier, policy))),
		connect.WithInterceptors(countAnswers(metrics), observe(domain, log)),
		connect.WithRecover(func(_ context.Context, _ connect.Spec, _ http.Header, cause any) error {
			return fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}),
	)
}

// admit turns a caller away before their message is read.
func admit(verifier *auth.Verifier, policy Policy) connect.RequestGateFunc {
	return func(ctx context.Context, spec connect.Spec, _ connect.Peer, header http.Header) (context.Context, error) {
		caller, err := verifier.Authenticate(header.Get("Authorization"))
		switch {
		case errors.Is(err, auth.ErrExpiredToken):
			return nil, newError(connect.CodeUnauthenticated, "The token has expired.")
		case err != nil:
			return nil, newError(connect.CodeUnauthenticated, "The token is not valid.")
		case !policy[spec.Procedure].allows(caller):
			return nil, Denial(caller)
		}
		return auth.NewContext(ctx, caller), nil
	}
}

func observe(domain string, log *slog.Logger) connect.UnaryInterceptorFunc {
	return func(next connect.UnaryFunc) connect.UnaryFunc {
		return func(ctx context.Context, request connect.AnyRequest) (response connect.AnyResponse, err error) {
			if _, hasDeadline := ctx.Deadline(); !hasDeadline {
				var cancel context.CancelFunc
				ctx, cancel = context.WithTimeout(ctx, defaultTimeout)
				defer cancel()
			}
			ctx = telemetry.WithRequestID(ctx, requestID(request.Header()))
			ctx = telemetry.Propagator.Extract(ctx, propagation.HeaderCarrier(request.Header()))
			name := nameOf(request)
			err = telemetry.InSpan(ctx, name, trace.SpanKindServer, func(ctx context.Context) (err error) {
				log.DebugContext(ctx, "rpc", "rpc", name)
				if response, err = next(ctx, request); err != nil {
					return publicError(ctx, err, domain, log.With("rpc", name))
				}
				return nil
			})
			return response, err
		}
	}
}

// AsCaller has a client pass on the token, request id and trace of the request that is being served.
func AsCaller() connect.ClientOption {
	return connect.WithInterceptors(connect.UnaryInterceptorFunc(func(next connect.UnaryFunc) connect.UnaryFunc {
		return func(ctx context.Context, request connect.AnyRequest) (response connect.AnyResponse, err error) {
			if authorization := auth.FromContext(ctx).Authorization; authorization != "" {
				request.Header().Set("Authorization", authorization)
			}
			request.Header().Set(requestIDHeader, telemetry.RequestID(ctx))
			err = telemetry.InSpan(ctx, nameOf(request), trace.SpanKindClient, func(ctx context.Context) (err error) {
				telemetry.Propagator.Inject(ctx, propagation.HeaderCarrier(request.Header()))
				response, err = next(ctx, request)
				return err
			})
			return response, err
		}
	}))
}

func requestID(header http.Header) string {
	if id := header.Get(requestIDHeader); usableRequestID.MatchString(id) {
		return id
	}
	return uuid.NewString()
}

func nameOf(request connect.AnyRequest) string {
	return strings.TrimPrefix(request.Spec().Procedure, "/")
}
