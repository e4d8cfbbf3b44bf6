// Package postgres keeps a store's rows in a database that several processes share.
//
// Each space has a head row, which a writer locks first and moves on as it
// commits. So versions commit in order, and a follower of the change log can miss
// none. A row that is replaced moves to a table of past rows for a while, so that
// a reader can go on as of its version with no transaction open.
//
// The SQL is what the distributed engines on PostgreSQL's protocol also offer:
// no LISTEN, advisory locks, sequences, triggers or procedures.
package postgres

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/evoke/evoke/internal/store/kv"
)

var schema = []string{
	`CREATE TABLE IF NOT EXISTS evoke_rows (
		space INT2, key BYTEA, born INT8 NOT NULL, value BYTEA NOT NULL, PRIMARY KEY (space, key))`,
	`CREATE TABLE IF NOT EXISTS evoke_past (
		space INT2, died INT8, key BYTEA, born INT8 NOT NULL, value BYTEA NOT NULL, PRIMARY KEY (space, died, key))`,
	`CREATE TABLE IF NOT EXISTS evoke_log (
		space INT2, version INT8, token TEXT NOT NULL, made TIMESTAMPTZ NOT NULL, changes BYTEA, PRIMARY KEY (space, version))`,
	// The log and the past rows reach back to the version called horizon.
	`CREATE TABLE IF NOT EXISTS evoke_head (
		space INT2 PRIMARY KEY, format INT4 NOT NULL, version INT8 NOT NULL, horizon INT8 NOT NULL, summary BYTEA)`,
	fmt.Sprintf(`INSERT INTO evoke_head (space, format, version, horizon)
		VALUES (0, %[1]d, 0, 0), (1, %[1]d, 0, 0), (2, %[1]d, 0, 0) ON CONFLICT DO NOTHING`, kv.Format),
}

// Database is an open store in a database. It is a [kv.Backend].
type Database struct {
	name string
	pool *pgxpool.Pool
	// open ends at Close, and with it every call that is waiting.
	open  context.Context
	close context.CancelFunc

	patience time.Duration // how long a call goes on trying
	memory   time.Duration // how long the log and the past rows are kept
}

// Open opens the store at a URL, and makes its tables if need be. Errors call it
// by name, and never show the URL.
func Open(location, name string, access kv.Access) (*Database, error) {
	d := &Database{name: name, patience: 30 * time.Second, memory: 10 * time.Minute}
	config, err := configure(location)
	if err != nil {
		return nil, d.named(err)
	}
	if d.pool, err = pgxpool.NewWithConfig(context.Background(), config); err != nil {
		return nil, d.named(err)
	}
	d.open, d.close = context.WithCancel(context.Background())
	if err := d.prepare(access); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

var errBadURL = errors.New("the URL cannot be read; check its parameters, and in a name or password write @ / ? # % as %40 %2F %3F %23 %25")

func configure(location string) (*pgxpool.Config, error) {
	// Part of a password with a bare @ / ? or # would be taken for a host, a
	// database or a parameter, and be sent or shown as that.
	scheme, rest, _ := strings.Cut(location, "://")
	if end := strings.IndexAny(rest, "@/?#"); strings.Contains(rest[end+1:], "@") {
		return nil, errBadURL
	}
	config, err := pgxpool.ParseConfig(strings.ToLower(scheme) + "://" + rest)
	if err != nil {
		// The error quotes the URL, and most causes quote parts of it.
		if cause := errors.Unwrap(err); cause != nil && strings.Contains(err.Error(), "failed to configure TLS") {
			return nil, fmt.Errorf("the URL's TLS parameters are wrong: %w", cause)
		}
		return nil, errBadURL
	}
	// The writer of each space holds a connection, and reads through another.
	config.MaxConns = max(config.MaxConns, 2*int32(kv.Spaces))
	config.ConnConfig.ConnectTimeout = cmp.Or(config.ConnConfig.ConnectTimeout, 10*time.Second)
	return config, nil
}

// prepare does not wait for a server that is away: a wrong address is likelier.
func (d *Database) prepare(access kv.Access) error {
	format, err := d.format()
	if err == nil && format == 0 {
		if access.ReadOnly || access.MustExist {
			return d.named(noStore{})
		}
		for _, statement := range schema {
			if err := d.retry(func() error { return d.define(statement) }); err != nil {
				return err
			}
		}
		format, err = d.format()
	}
	switch {
	case isPassing(err):
		return d.named(fmt.Errorf("%w: %w", kv.ErrUnavailable, err))
	case hasCode(err, undefinedColumn):
		return d.named(fmt.Errorf("%w: its table evoke_head is another program's", kv.ErrNotStore))
	case format > kv.Format:
		return d.named(fmt.Errorf("%w: its format is %d, and this version reads up to %d", kv.ErrNewerFormat, format, kv.Format))
	}
	return d.named(err)
}

type noStore struct{}

func (noStore) Error() string { return "the database holds no Evoke store" }
func (noStore) Unwrap() error { return fs.ErrNotExist }

// format returns 0 if there is no store.
func (d *Database) format() (format int, err error) {
	err = d.pool.QueryRow(d.open, `SELECT coalesce(max(format), 0) FROM evoke_head`).Scan(&format)
	if hasCode(err, undefinedTable) {
		return 0, nil
	}
	return format, err
}

// define runs a statement of the schema. IF NOT EXISTS can still lose a race with
// another process, and then it is only a matter of asking again.
func (d *Database) define(statement string) error {
	_, err := d.pool.Exec(d.open, statement)
	if hasCode(err, uniqueViolation, duplicateTable, duplicateObject) {
		_, err = d.pool.Exec(d.open, statement)
	}
	return err
}

// Shared is true.
func (d *Database) Shared() bool { return true }

// Check leaves the pages to the server.
func (d *Database) Check() error { return nil }

// Close ends the calls under way, and closes the connections.
func (d *Database) Close() error {
	d.close()
	d.pool.Close()
	return nil
}

func (d *Database) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", d.name, err)
}
