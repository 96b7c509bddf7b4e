package telemetry

import (
	"slices"

	"connectrpc.com/connect"
)

var faults = []connect.Code{
	connect.CodeInternal,
	connect.CodeUnknown,
	connect.CodeUnavailable,
	connect.CodeDeadlineExceeded,
	connect.CodeDataLoss,
}

func resultCode(err error) string {
	if err == nil {
		return "ok"
	}
	return connect.CodeOf(err).String()
}

// isFault tells a failure of the shop from a refusal of what it was asked.
func isFault(err error) bool {
	return err != nil && slices.Contains(faults, connect.CodeOf(err))
}
