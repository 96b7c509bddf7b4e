package events

import (
	"context"

	"github.com/jackc/pgx/v5/pgxpool"

	"stoa/reviews/internal/telemetry"
)

// WatchOutbox reports how far behind the relay is.
func WatchOutbox(metrics *telemetry.Metrics, pool *pgxpool.Pool) {
	const help = "How long the oldest unpublished event has waited, or 0."
	metrics.Watch("stoa_outbox_age_seconds", help, func(ctx context.Context) (age float64, err error) {
		err = pool.QueryRow(ctx, `
			select coalesce(extract(epoch from now() - min(created_at)), 0)::float8
			from outbox
			where published_at is null`).Scan(&age)
		return age, err
	})
}
