package postgres

import (
	"crypto/rand"
	"errors"
	"fmt"
	"iter"

	"github.com/jackc/pgx/v5"

	"github.com/evoke/evoke/internal/store/kv"
)

const lockSQL = `SELECT version FROM evoke_head WHERE space = $1 FOR UPDATE`

// Write holds the space's head while write runs.
func (d *Database) Write(space kv.Space, known kv.Version, write func(kv.News, kv.Commit) error) error {
	return d.retry(func() error {
		tx, err := d.pool.Begin(d.open)
		if err != nil {
			return err
		}
		defer func() { _ = tx.Rollback(d.open) }() // If it fails, so has the connection.
		var news kv.News
		var b pgx.Batch
		b.Queue(lockSQL, int16(space))
		b.Queue(sinceSQL, int16(space), int64(known)).Query(func(rows pgx.Rows) (err error) {
			news, err = d.readNews(rows, space, known)
			return err
		})
		if err := tx.SendBatch(d.open, &b).Close(); err != nil {
			return err
		}
		var failure error
		err = write(news, func(batch kv.Batch) (kv.State, error) {
			failure = d.commit(tx, space, batch)
			return d.state(space, batch.Version, batch.Summary), failure
		})
		if failure == nil && err != nil {
			return final{err}
		}
		return failure
	})
}

func (d *Database) commit(tx pgx.Tx, space kv.Space, batch kv.Batch) error {
	var b pgx.Batch
	at, version, token := int16(space), int64(batch.Version), rand.Text()
	if batch.Bulk == nil {
		queueRows(&b, at, version, batch.Rows)
	} else if err := d.copyRows(tx, at, version, batch.Bulk); err != nil {
		return err
	}
	b.Queue(`INSERT INTO evoke_log (space, version, token, made, changes) VALUES ($1, $2, $3, clock_timestamp(), $4)`,
		at, version, token, batch.Changes)
	b.Queue(`UPDATE evoke_head SET version = $2, summary = $3 WHERE space = $1`, at, version, batch.Summary)
	const forgetEvery = 16
	if version%forgetEvery == 0 {
		d.queueForgetting(&b, at)
	}
	if err := tx.SendBatch(d.open, &b).Close(); err != nil {
		return err
	}
	err := tx.Commit(d.open)
	if isPassing(err) && !isConflict(err) {
		return d.settle(at, version, token, err)
	}
	if err == nil && batch.Bulk != nil {
		// Plans made for an empty table would read all of a full one. This is only
		// for speed: the server gets round to it by itself.
		_, _ = d.pool.Exec(d.open, `ANALYZE evoke_rows`)
	}
	return err
}

func queueRows(b *pgx.Batch, space int16, version int64, rows []kv.Row) {
	const mostBytes = 16 << 20 // for one statement
	for len(rows) > 0 {
		var all, deleted, keys, values [][]byte
		for size := 0; len(rows) > 0 && size < mostBytes; rows = rows[1:] {
			row := rows[0]
			if all, size = append(all, row.Key), size+len(row.Key)+len(row.Value); row.Value == nil {
				deleted = append(deleted, row.Key)
			} else {
				keys, values = append(keys, row.Key), append(values, row.Value)
			}
		}
		b.Queue(`INSERT INTO evoke_past (space, died, key, born, value)
			SELECT space, $2::INT8, key, born, value FROM evoke_rows WHERE space = $1 AND key = ANY($3)`, space, version, all)
		if len(deleted) > 0 {
			b.Queue(`DELETE FROM evoke_rows WHERE space = $1 AND key = ANY($2)`, space, deleted)
		}
		b.Queue(`INSERT INTO evoke_rows (space, key, born, value)
			SELECT $1::INT2, k, $2::INT8, v FROM unnest($3::BYTEA[], $4::BYTEA[]) AS given (k, v)
			ON CONFLICT (space, key) DO UPDATE SET born = excluded.born, value = excluded.value`, space, version, keys, values)
	}
}

// copySource gives COPY the rows of a bulk load.
type copySource struct {
	next   func() (kv.Row, error, bool)
	values []any
	err    error
}

func (s *copySource) Next() bool {
	row, err, more := s.next()
	s.values[2], s.values[3], s.err = row.Key, row.Value, err
	return more && err == nil
}

func (s *copySource) Values() ([]any, error) { return s.values, nil }
func (s *copySource) Err() error             { return s.err }

func (d *Database) copyRows(tx pgx.Tx, space int16, version int64, rows iter.Seq2[kv.Row, error]) error {
	next, stop := iter.Pull2(rows)
	defer stop()
	source := &copySource{next: next, values: []any{space, version, nil, nil}}
	_, err := tx.CopyFrom(d.open, pgx.Identifier{"evoke_rows"}, []string{"space", "born", "key", "value"}, source)
	if source.err != nil {
		return final{source.err}
	}
	return err
}

// queueForgetting moves the horizon up to the last version that was replaced too
// long ago, and drops what only earlier ones need.
func (d *Database) queueForgetting(b *pgx.Batch, space int16) {
	const horizon = `(SELECT horizon FROM evoke_head WHERE space = $1)`
	b.Queue(`UPDATE evoke_head SET horizon = coalesce((SELECT version - 1 FROM evoke_log
		WHERE space = $1 AND made >= now() - $2::INTERVAL ORDER BY version LIMIT 1), horizon) WHERE space = $1`, space, d.memory)
	b.Queue(`DELETE FROM evoke_past WHERE space = $1 AND died <= `+horizon, space)
	b.Queue(`DELETE FROM evoke_log WHERE space = $1 AND version <= `+horizon, space)
}

// settle finds out whether a commit that was not answered took place. Taking the
// head first waits for it to end, one way or the other. If it did not, the cause
// is returned, and the write is tried again.
func (d *Database) settle(space int16, version int64, token string, cause error) error {
	var logged string
	err := d.retry(func() error {
		return pgx.BeginFunc(d.open, d.pool, func(tx pgx.Tx) error {
			if _, err := tx.Exec(d.open, lockSQL, space); err != nil {
				return err
			}
			err := tx.QueryRow(d.open, `SELECT token FROM evoke_log WHERE space = $1 AND version = $2`, space, version).Scan(&logged)
			if errors.Is(err, pgx.ErrNoRows) {
				return nil
			}
			return err
		})
	})
	switch {
	case err != nil:
		return final{d.named(fmt.Errorf("%w: %w", kv.ErrInDoubt, cause))}
	case logged == token:
		return nil
	default:
		return cause
	}
}
