package rpc

import (
	"errors"
	"slices"
	"testing"

	"connectrpc.com/connect"

	commonv1 "stoa/reviews/gen/stoa/common/v1"
)

func TestALongRefusalFitsInGRPCTrailers(t *testing.T) {
	violation := &commonv1.Violation{Field: []string{"productIds", "4999"}, Message: "Remove the NUL or broken characters."}
	refusal, _ := errors.AsType[*connect.Error](Refusal(slices.Repeat([]*commonv1.Violation{violation}, 100)...))
	status := len(refusal.Message())
	for _, detail := range refusal.Details() {
		status += len("type.googleapis.com/"+detail.Type()) + len(detail.Bytes())
	}
	if size := len(refusal.Message()) + status*4/3; size > 8192 {
		t.Errorf("the trailers take %d bytes", size)
	}
}
