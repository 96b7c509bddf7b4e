// Package database opens PostgreSQL and keeps its schema current.
package database

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

const (
	patience   = 10 * time.Second
	retryDelay = 250 * time.Millisecond
)

// Options say how a pool is opened.
type Options struct {
	URL      string
	PoolSize int32
	// LongestIdle is how long a transaction keeps its locks if this process freezes.
	LongestIdle time.Duration
	// PreparesStatements is false behind a pooler that does not track named statements.
	PreparesStatements bool
	Tracer             pgx.QueryTracer
}

// Open returns a pool once the server answers, which it is given a few seconds to do.
func Open(ctx context.Context, options Options) (*pgxpool.Pool, error) {
	config, err := pgxpool.ParseConfig(options.URL)
	if err != nil {
		return nil, fmt.Errorf("cannot read the database's address (%w)", err)
	}
	config.MaxConns = options.PoolSize
	config.ConnConfig.Tracer = options.Tracer
	config.AfterConnect = func(ctx context.Context, connection *pgx.Conn) error {
		return setUpSession(ctx, connection, options.LongestIdle)
	}
	if !options.PreparesStatements {
		config.ConnConfig.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	}
	var pool *pgxpool.Pool
	keepsConnection := config.ConnConfig.OnPgError
	config.ConnConfig.OnPgError = func(connection *pgconn.PgConn, refusal *pgconn.PgError) bool {
		// After a failover or a migration, the other connections would fail in the same way.
		if refusal.Code == readOnlyCode || isStaleStatement(refusal) {
			pool.Reset()
		}
		return keepsConnection(connection, refusal)
	}
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = patience
	}
	pool, err = pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, err
	}
	if err := waitFor(ctx, pool); err != nil {
		pool.Close()
		return nil, fmt.Errorf("cannot open the database (%w)", err)
	}
	return pool, nil
}

// setUpSession overrides the server's defaults. Whatever locks and then reads needs read committed.
func setUpSession(ctx context.Context, connection *pgx.Conn, longestIdle time.Duration) error {
	return connection.PgConn().Exec(ctx, fmt.Sprintf(`
		set default_transaction_isolation = 'read committed';
		set timezone = 'UTC';
		set idle_in_transaction_session_timeout = %d`,
		longestIdle.Milliseconds())).Close()
}

func waitFor(ctx context.Context, pool *pgxpool.Pool) error {
	giveUp := time.After(patience)
	for {
		err := pool.Ping(ctx)
		if !IsOutage(err) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-giveUp:
			return err
		case <-time.After(retryDelay):
		}
	}
}
