package events

import (
	"maps"
	"slices"

	"github.com/nats-io/nats.go"
)

// A headerCarrier carries a trace in NATS headers. Their names are case-sensitive, so the carrier
// for HTTP, which capitalizes them, will not do.
type headerCarrier struct{ nats.Header }

func (c headerCarrier) Keys() []string {
	return slices.Collect(maps.Keys(c.Header))
}
