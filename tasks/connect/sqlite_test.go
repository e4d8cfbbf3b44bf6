package connect_test

import (
	"database/sql"
	"errors"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
	_ "modernc.org/sqlite" // the driver

	"github.com/evoke/evoke/smem/graph"
)

// fillEdgeTable copies a graph's links into SQLite. The table is clustered by
// source and has a covering index by target, so either end of a node is one range.
func fillEdgeTable(tb testing.TB, path string, g *graph.Snapshot) {
	db, err := sql.Open("sqlite", path)
	require.NoError(tb, err)
	db.SetMaxOpenConns(1)
	exec := func(query string, args ...any) {
		_, err := db.Exec(query, args...)
		require.NoError(tb, err)
	}
	exec(`PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -65536;
		CREATE TABLE edges (source INTEGER, target INTEGER, relation INTEGER, weight REAL, PRIMARY KEY (source, target, relation)) WITHOUT ROWID;
		BEGIN`)
	// The generated links differ only in their ends, which go in as one number each,
	// many to a statement.
	var ends []byte
	var targets []graph.Node
	flush := func() {
		exec(`INSERT INTO edges SELECT value >> 32, value & 0xFFFFFFFF, ?, 1 FROM json_each(?)`, g.Out(1)[0].Relation, "["+string(ends[1:])+"]")
		ends = ends[:0]
	}
	for n := range g.Nodes() {
		if len(ends) > 1<<20 {
			flush()
		}
		targets = targets[:0]
		for _, l := range g.Out(n) {
			targets = append(targets, l.Node)
		}
		slices.Sort(targets) // so that every row goes at the table's end
		for _, to := range targets {
			ends = strconv.AppendInt(append(ends, ','), int64(n)<<32|int64(to), 10)
		}
	}
	flush()
	exec(`CREATE INDEX incoming ON edges (target, source, relation, weight); COMMIT`)
	require.NoError(tb, db.Close())
}

// edgeTable reads links from SQLite, so that the very same algorithm runs on it.
type edgeTable struct {
	graph.Reader // for names and indexes, which it lacks
	db           *sql.DB
	out, in      *sql.Stmt
}

func openEdgeTable(tb testing.TB, path string) *edgeTable {
	db, err := sql.Open("sqlite", path+"?_pragma=cache_size(-262144)&_pragma=mmap_size(17179869184)&_pragma=locking_mode(EXCLUSIVE)")
	require.NoError(tb, err)
	db.SetMaxOpenConns(1)
	t := &edgeTable{db: db}
	t.out, err = db.Prepare(`SELECT target, relation, weight FROM edges WHERE source = ?`)
	require.NoError(tb, err)
	t.in, err = db.Prepare(`SELECT source, relation, weight FROM edges WHERE target = ?`)
	require.NoError(tb, err)
	return t
}

func (t *edgeTable) Record(n graph.Node, wanted graph.Parts) (r *graph.Record, err error) {
	r = &graph.Record{Exists: true}
	if wanted&graph.PartOut != 0 {
		r.Out, err = selectLinks(t.out, n)
	}
	if wanted&graph.PartIn != 0 && err == nil {
		r.In, err = selectLinks(t.in, n)
	}
	return r, err
}

func selectLinks(query *sql.Stmt, n graph.Node) (links []graph.Link, err error) {
	rows, err := query.Query(int64(n))
	if err != nil {
		return nil, err
	}
	var other, relation int64
	var weight float64
	for err == nil && rows.Next() {
		err = rows.Scan(&other, &relation, &weight)
		links = append(links, graph.Link{Node: graph.Node(other), Relation: graph.Symbol(relation), Weight: weight})
	}
	return links, errors.Join(err, rows.Err(), rows.Close())
}

func (t *edgeTable) Prefetch([]graph.Node) error { return nil }

func (t *edgeTable) Symbol(string) (graph.Symbol, error) { return 0, nil }
