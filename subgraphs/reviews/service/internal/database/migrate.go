package database

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// ErrNewerData means that the database has had a migration that this release does not know.
var ErrNewerData = errors.New("the database was written by a newer Stoa")

// Migrate applies the .sql files that the database has not had, in name order. It runs in one
// transaction under a lock, so instances may start together.
func Migrate(ctx context.Context, pool *pgxpool.Pool, files fs.FS) error {
	known, err := fs.Glob(files, "*.sql")
	if err != nil {
		return err
	}
	return pgx.BeginFunc(ctx, pool, func(tx pgx.Tx) error {
		applied, err := lockHistory(ctx, tx)
		if err != nil {
			return fmt.Errorf("read migrations: %w", err)
		}
		for _, name := range applied {
			if !slices.Contains(known, name) {
				const remedy = "Upgrade Stoa, or restore a backup from before the upgrade"
				return fmt.Errorf("%w: this release lacks the migration %s. %s", ErrNewerData, name, remedy)
			}
		}
		for _, name := range known {
			if slices.Contains(applied, name) {
				continue
			}
			if err := apply(ctx, tx, files, name); err != nil {
				return fmt.Errorf("apply %s: %w", name, err)
			}
		}
		return nil
	})
}

func lockHistory(ctx context.Context, tx pgx.Tx) ([]string, error) {
	_, err := tx.Exec(ctx, `
		select pg_advisory_xact_lock(0, 0);
		create table if not exists migrations (
			name text collate "C" primary key,
			applied_at timestamptz not null default now()
		)`)
	if err != nil {
		return nil, err
	}
	rows, _ := tx.Query(ctx, `select name from migrations order by name`)
	return pgx.CollectRows(rows, pgx.RowTo[string])
}

func apply(ctx context.Context, tx pgx.Tx, files fs.FS, name string) error {
	statements, err := fs.ReadFile(files, name)
	if err != nil {
		return err
	}
	if _, err := tx.Exec(ctx, string(statements)); err != nil {
		return err
	}
	_, err = tx.Exec(ctx, `insert into migrations (name) values ($1)`, name)
	return err
}
