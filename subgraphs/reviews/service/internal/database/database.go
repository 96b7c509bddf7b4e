// Package database opens PostgreSQL and keeps its schema current.
package database

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"regexp"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

const (
	patience   = 10 * time.Second
	retryDelay = 250 * time.Millisecond
)

// SQLSTATE class 08 is a broken connection, 57P a server that is stopping or starting, and 53300
// one that is full. 25P03 ends a transaction that lay idle.
var outageCodes = regexp.MustCompile(`^(08...|57P0[123]|53300|25P03)$`)

// Read-only, a deadlock, out of resources, a lock or statement timeout, and the server's own faults.
var troubleCodes = regexp.MustCompile(`^(25006|(28|3D|40|53|55|57|58|XX)...)$`)

// Options say how a pool is opened.
type Options struct {
	URL      string
	PoolSize int32
	// LongestIdle is how long a transaction keeps its locks if this process freezes.
	LongestIdle time.Duration
	Tracer      pgx.QueryTracer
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
		limit := fmt.Sprintf("set idle_in_transaction_session_timeout = %d", options.LongestIdle.Milliseconds())
		return connection.PgConn().Exec(ctx, limit).Close()
	}
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = patience
	}
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, err
	}
	if err := waitFor(ctx, pool); err != nil {
		pool.Close()
		return nil, fmt.Errorf("cannot open the database (%w)", err)
	}
	return pool, nil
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

// IsOutage reports whether the server is away, so that the same statement may work later.
func IsOutage(err error) bool {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return outageCodes.MatchString(refusal.Code)
	}
	_, isNetwork := errors.AsType[net.Error](err)
	return isNetwork || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) || pgconn.SafeToRetry(err)
}

// IsTrouble reports whether the database is at fault, and not what was asked of it.
func IsTrouble(err error) bool {
	refusal, isRefusal := errors.AsType[*pgconn.PgError](err)
	isCutShort := errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
	return IsOutage(err) || isCutShort || isRefusal && troubleCodes.MatchString(refusal.Code)
}
