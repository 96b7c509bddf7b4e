// Package app puts the service together.
package app

import (
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"stoa/reviews/gen/stoa/reviews/v1/reviewsv1connect"
	"stoa/reviews/internal/api"
	"stoa/reviews/internal/auth"
	"stoa/reviews/internal/catalog"
	"stoa/reviews/internal/config"
	"stoa/reviews/internal/database"
	"stoa/reviews/internal/discovery"
	"stoa/reviews/internal/events"
	"stoa/reviews/internal/rpc"
	"stoa/reviews/internal/store"
	"stoa/reviews/internal/telemetry"
	"stoa/reviews/internal/worker"
	"stoa/reviews/migrations"
)

const domain = "reviews"

// Run serves until ctx ends, and then finishes the requests that it has begun.
func Run(ctx context.Context, settings config.Settings, log *slog.Logger) error {
	stopTracing, err := telemetry.StartTracing(ctx, settings.Tracing, log)
	if err != nil {
		return err
	}
	defer stopTracing()

	pool, err := database.Open(ctx, databaseOptions(settings))
	if ctx.Err() != nil {
		return nil
	}
	if err != nil {
		return fmt.Errorf("%w. Check that it runs, and check STOA_REVIEWS_DATABASE_URL", err)
	}
	defer pool.Close()
	if err := database.Migrate(ctx, pool, migrations.Files); err != nil {
		return err
	}

	bus, err := events.Connect(settings.NATSURL, settings.NATSReplicas, domain, log)
	if err != nil {
		return fmt.Errorf("%w. Check STOA_NATS_URL", err)
	}
	defer bus.Close()

	relay := worker.New("outbox", time.Second, func(ctx context.Context) error {
		return bus.Relay(ctx, pool)
	})
	pruner := worker.New("prune-events", time.Hour, func(ctx context.Context) error {
		return events.Prune(ctx, pool)
	})
	workers := []*worker.Worker{relay, pruner}
	for _, consumer := range api.Consumers() {
		workers = append(workers, worker.New(consumer.Name, time.Second, func(ctx context.Context) error {
			return bus.Consume(ctx, pool, consumer, relay.Wake)
		}))
	}
	defer startWorkers(workers, log)()

	metrics := telemetry.NewMetrics(domain)
	events.WatchOutbox(metrics, pool)

	catalogs := discovery.NewBalancer(settings.Catalog, discovery.NewResolver(settings.DNSServers), settings.ClientTLS)
	handler := api.NewHandler(store.New(pool, relay.Wake), catalog.New(catalogs))
	options := rpc.HandlerOptions(domain, auth.NewVerifier(settings.PublicKeys), api.Policy, metrics, log)
	_, routes := reviewsv1connect.NewReviewsServiceHandler(handler, options)
	server := rpc.Server{
		Address:    settings.Address,
		TLS:        settings.ServerTLS,
		Service:    reviewsv1connect.ReviewsServiceName,
		Handler:    routes,
		Metrics:    metrics.Handler(),
		Log:        log,
		DrainDelay: settings.DrainDelay,
	}
	return server.Serve(ctx)
}

func databaseOptions(settings config.Settings) database.Options {
	options := database.Options{
		URL:                settings.DatabaseURL,
		PoolSize:           settings.DatabasePoolSize,
		LongestIdle:        settings.SQLTimeout,
		PreparesStatements: settings.PreparesStatements,
	}
	if settings.Tracing.Endpoint != "" {
		options.Tracer = telemetry.SQLTracer{}
	}
	return options
}

// startWorkers runs workers until stop is called, so that they outlast the last request.
func startWorkers(workers []*worker.Worker, log *slog.Logger) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	for _, w := range workers {
		running.Go(func() { w.Run(ctx, log) })
	}
	return func() {
		cancel()
		running.Wait()
	}
}
