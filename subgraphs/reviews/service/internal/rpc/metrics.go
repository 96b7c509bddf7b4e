package rpc

import (
	"context"
	"net/http"
	"path"
	"time"

	"connectrpc.com/connect"

	"stoa/reviews/internal/telemetry"
)

func countAnswers(metrics *telemetry.Metrics) connect.UnaryInterceptorFunc {
	return func(next connect.UnaryFunc) connect.UnaryFunc {
		return func(ctx context.Context, request connect.AnyRequest) (connect.AnyResponse, error) {
			start := time.Now()
			response, err := next(ctx, request)
			metrics.Answered(path.Base(request.Spec().Procedure), start, err)
			return response, err
		}
	}
}

// countRefusals records the calls that a gate turns away, which no interceptor sees.
func countRefusals(metrics *telemetry.Metrics, gate connect.RequestGateFunc) connect.RequestGateFunc {
	return func(ctx context.Context, spec connect.Spec, peer connect.Peer, header http.Header) (context.Context, error) {
		start := time.Now()
		admitted, err := gate(ctx, spec, peer, header)
		if err != nil {
			metrics.Answered(path.Base(spec.Procedure), start, err)
		}
		return admitted, err
	}
}
