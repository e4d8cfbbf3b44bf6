package postgres

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/evoke/evoke/internal/store/kv"
)

// The SQLSTATE codes that are told apart.
const (
	uniqueViolation      = "23505"
	serializationFailure = "40001"
	deadlock             = "40P01"
	undefinedColumn      = "42703"
	duplicateObject      = "42710"
	undefinedTable       = "42P01"
	duplicateTable       = "42P07"
	tooManyConnections   = "53300"
	connectionClass      = "08"
	shutdownClass        = "57P"
)

func hasCode(err error, prefixes ...string) bool {
	var refusal *pgconn.PgError
	return errors.As(err, &refusal) && slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(refusal.Code, p) })
}

func isConflict(err error) bool { return hasCode(err, serializationFailure, deadlock) }

// final marks an error that is not the driver's. It is passed on as it is.
type final struct{ error }

// isPassing reports whether trying again may help: after a conflict, or when the
// server said nothing or is going away.
func isPassing(err error) bool {
	if err == nil || errors.As(err, new(final)) {
		return false
	}
	return !hasCode(err, "") || isConflict(err) || hasCode(err, connectionClass, shutdownClass, tooManyConnections)
}

// retry calls try until it works, fails for good, or patience runs out.
func (d *Database) retry(try func() error) error {
	const longestPause = 250 * time.Millisecond
	var deadline time.Time
	for pause := time.Millisecond; ; pause = min(2*pause, longestPause) {
		err := try()
		var passed final
		switch {
		case errors.As(err, &passed):
			return passed.error
		case err != nil && d.open.Err() != nil:
			return d.named(kv.ErrClosed)
		case !isPassing(err):
			return d.named(err)
		case deadline.IsZero():
			deadline = time.Now().Add(d.patience)
		case time.Now().After(deadline):
			return d.named(fmt.Errorf("%w: %w", kv.ErrUnavailable, err))
		}
		if isConflict(err) {
			pause = min(pause, longestPause/32) // A long wait would only let others in first.
		} else {
			d.pool.Reset() // The other connections are likely to be dead too.
		}
		select {
		case <-d.open.Done():
		case <-time.After(rand.N(pause)):
		}
	}
}
