package postgres

import (
	"bytes"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/evoke/evoke/internal/store/kv"
)

var (
	errTooOld   = errors.New("the snapshot is older than the database remembers; take a new one")
	errWentBack = errors.New("the database has gone back to an earlier state; open the store again")
)

// view is a space as of one version. Each read is one statement, which sees the
// present rows, the past rows and the horizon as of one moment.
type view struct {
	db      *Database
	space   kv.Space
	version kv.Version
}

const (
	present = `SELECT key, value FROM evoke_rows WHERE space = $1 AND born <= $2 AND `
	past    = `SELECT key, value FROM evoke_past WHERE space = $1 AND died > $2 AND born <= $2 AND `
	// A row without a key says that the version cannot be read.
	beyond = `SELECT NULL::BYTEA, NULL::BYTEA FROM evoke_head WHERE space = $1 AND (horizon > $2 OR version < $2)`

	byKey   = `key = ANY($3)`
	byRange = `key >= $3 AND key < $4 ORDER BY key LIMIT $5`

	getSQL  = present + byKey + ` UNION ALL ` + past + byKey + ` UNION ALL ` + beyond
	scanSQL = `(` + present + byRange + `) UNION ALL (` + past + byRange + `) UNION ALL ` + beyond
)

func (v view) query(sql string, more ...any) (found []kv.Row, err error) {
	err = v.db.retry(func() error {
		rows, err := v.db.pool.Query(v.db.open, sql, append([]any{int16(v.space), int64(v.version)}, more...)...)
		if err != nil {
			return err
		}
		found, err = pgx.CollectRows(rows, func(r pgx.CollectableRow) (row kv.Row, err error) {
			if err = r.Scan(&row.Key, &row.Value); err == nil && row.Key == nil {
				err = final{v.db.named(errTooOld)}
			}
			return row, err
		})
		return err
	})
	return found, err
}

func (v view) Get(keys [][]byte) ([][]byte, error) {
	if len(keys) == 0 {
		return nil, nil
	}
	rows, err := v.query(getSQL, keys)
	byKey := make(map[string][]byte, len(rows))
	for _, row := range rows {
		byKey[string(row.Key)] = row.Value
	}
	values := make([][]byte, len(keys))
	for i, key := range keys {
		values[i] = byKey[string(key)]
	}
	return values, err
}

func (v view) Scan(from, to []byte) (rows []kv.Row, next []byte, err error) {
	rows, err = v.query(scanSQL, from, to, kv.PageRows)
	slices.SortFunc(rows, func(a, b kv.Row) int { return bytes.Compare(a.Key, b.Key) })
	if len(rows) < kv.PageRows {
		return rows, nil, err
	}
	return rows[:kv.PageRows], kv.After(rows[kv.PageRows-1].Key), err
}

func (d *Database) state(space kv.Space, version kv.Version, summary []byte) kv.State {
	if version == 0 {
		return kv.State{View: kv.Empty{}}
	}
	return kv.State{View: view{d, space, version}, Version: version, Summary: summary}
}

// Who knows version 0 has nothing to forget, and is spared the log.
const sinceSQL = `SELECT h.version, h.summary, l.changes FROM evoke_head h
	LEFT JOIN evoke_log l ON l.space = h.space AND l.version > $2::INT8 AND $2::INT8 > 0
	WHERE h.space = $1 ORDER BY l.version`

// Since reads the head and the log in one round trip.
func (d *Database) Since(space kv.Space, known kv.Version) (news kv.News, err error) {
	err = d.retry(func() error {
		rows, err := d.pool.Query(d.open, sinceSQL, int16(space), int64(known))
		if err == nil {
			news, err = d.readNews(rows, space, known)
		}
		return err
	})
	return news, err
}

func (d *Database) readNews(rows pgx.Rows, space kv.Space, known kv.Version) (news kv.News, err error) {
	var version int64
	var summary, changes []byte
	_, err = pgx.ForEachRow(rows, []any{&version, &summary, &changes}, func() error {
		if changes != nil {
			news.Changes = append(news.Changes, changes)
		}
		return nil
	})
	if err == nil && kv.Version(version) < known {
		err = final{d.named(errWentBack)}
	}
	news.State = d.state(space, kv.Version(version), summary)
	news.Gap = news.Version != known+kv.Version(len(news.Changes))
	return news, err
}
