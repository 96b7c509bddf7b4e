// Package events carries events between PostgreSQL and NATS: out through an outbox, and in through
// an inbox. Events are protobuf, with CloudEvents headers.
package events

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	streamName = "STOA"
	retention  = 7 * 24 * time.Hour
	retryDelay = 250 * time.Millisecond
)

var errNotConnected = errors.New("NATS is not connected")

// A Bus is one domain's connection to NATS, which may be down at any time, also at the start.
type Bus struct {
	connection *nats.Conn
	jetStream  jetstream.JetStream
	replicas   int
	domain     string
	log        *slog.Logger
	// streamID is the stream that Relay saw last. Nothing else uses it.
	streamID string
}

// Connect returns a Bus that keeps trying to reach one of the servers until it is closed.
func Connect(urls string, replicas int, domain string, log *slog.Logger) (*Bus, error) {
	connection, err := nats.Connect(urls,
		nats.Name(domain),
		nats.RetryOnFailedConnect(true),
		nats.MaxReconnects(-1),
		nats.ReconnectWait(retryDelay),
		nats.IgnoreAuthErrorAbort(),
		nats.PingInterval(5*time.Second),
		// The outbox is the buffer.
		nats.ReconnectBufSize(-1),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			log.Warn("NATS reported an error", "reason", err)
		}),
	)
	if err != nil {
		return nil, fmt.Errorf("cannot use NATS (%w)", err)
	}
	jetStream, err := jetstream.New(connection)
	if err != nil {
		connection.Close()
		return nil, err
	}
	return &Bus{connection: connection, jetStream: jetStream, replicas: replicas, domain: domain, log: log}, nil
}

// Close ends the connection.
func (b *Bus) Close() {
	b.connection.Close()
}

func (b *Bus) stream(ctx context.Context) (jetstream.Stream, error) {
	return b.ensureStream(ctx, jetstream.StreamConfig{Name: streamName, Subjects: []string{"stoa.>"}, Replicas: b.replicas})
}

// ensureStream leaves an existing stream alone: its limits and replicas belong to whoever runs it.
func (b *Bus) ensureStream(ctx context.Context, config jetstream.StreamConfig) (jetstream.Stream, error) {
	if !b.connection.IsConnected() {
		return nil, errNotConnected
	}
	stream, err := b.jetStream.Stream(ctx, config.Name)
	if !errors.Is(err, jetstream.ErrStreamNotFound) {
		return stream, err
	}
	config.MaxAge = retention
	return b.jetStream.CreateStream(ctx, config)
}

// Prune drops old records. One in the inbox outlives every copy of its event in the stream.
func Prune(ctx context.Context, pool *pgxpool.Pool) error {
	_, err := pool.Exec(ctx, `
		with
			published as (delete from outbox where published_at < now() - $1::interval),
			failed as (delete from event_failures where failed_at < now() - $1::interval)
		delete from inbox where handled_at < now() - 2 * $1::interval`,
		retention)
	return err
}
