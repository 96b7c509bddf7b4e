// Package migrations holds the database schema, as files that apply in name order.
package migrations

import "embed"

// Files are never changed once released: a change is a new file.
//
//go:embed *.sql
var Files embed.FS
