package database

import (
	"context"
	"errors"
	"io"
	"net"
	"regexp"

	"github.com/jackc/pgx/v5/pgconn"
)

const readOnlyCode = "25006"

// SQLSTATE classes 08 (connection), 40 (a deadlock), 53 (out of connections, disk or memory) and 57
// (stopping, starting, out of time); read-only; and the other timeouts.
var outageCodes = regexp.MustCompile(`^((08|40|53|57)...|25006|25P0[34]|55P03)$`)

// A refused login, a database that is missing or closed, and the server's own faults.
var troubleCodes = regexp.MustCompile(`^(28|3D|55|58|XX)...$`)

// IsOutage reports whether the same statement is likely to work later.
func IsOutage(err error) bool {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return outageCodes.MatchString(refusal.Code) || isStaleStatement(refusal)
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

// isStaleStatement reports whether a migration has changed what a prepared statement returns.
func isStaleStatement(refusal *pgconn.PgError) bool {
	return refusal.Code == "0A000" && refusal.Routine == "RevalidateCachedQuery"
}
