package connect_test

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime/debug"
	"runtime/metrics"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/facts"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/vector"
	"github.com/evoke/evoke/tasks/connect"
)

// BenchmarkScaleFree repeats the SGDB paper's experiment. It generates an edge
// list, imports it into a one-file store, and runs 1,000 connection queries of
// two iterations, reading on demand: first cold, from a store that is newly
// opened and not in the page cache, and then again, warm. The first 100 also run
// over an indexed edge table in SQLite, and must give the same answers.
//
// EVOKE_SCALE_NODES sets the size. The paper's is 3300000:
//
//	EVOKE_SCALE_NODES=3300000 go test ./tasks/connect -run '^$' -bench ScaleFree -benchtime 1x -timeout 1h -v
func BenchmarkScaleFree(b *testing.B) {
	nodes, err := strconv.Atoi(cmp.Or(os.Getenv("EVOKE_SCALE_NODES"), "20000"))
	require.NoError(b, err)
	require.GreaterOrEqual(b, nodes, 1000)
	for b.Loop() {
		for unit, value := range experiment(b, scaleFree{nodes}, 1000, 100) {
			b.ReportMetric(value, unit)
		}
	}
}

func TestAStoreAndSQLiteAgreeOnAScaleFreeGraph(t *testing.T) {
	figures := experiment(t, scaleFree{1000}, 10, 5)
	require.Greater(t, figures["nodes/query"], 500.0)
}

// pass holds what each query of a series took and gave.
type pass struct {
	times []time.Duration
	stats []vector.Stats
	best  []float64 // the activation of the best path, or 0
	heap  uint64    // the most after any query, garbage included
}

func timed(queries int, query func(i int) (vector.Stats, float64)) (p pass) {
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	for i := range queries {
		began := time.Now()
		stats, best := query(i)
		p.times, p.stats, p.best = append(p.times, time.Since(began)), append(p.stats, stats), append(p.best, best)
		metrics.Read(heap)
		p.heap = max(p.heap, heap[0].Value.Uint64())
	}
	return p
}

// millis returns the mean time of the first queries.
func (p pass) millis(queries int) (mean float64) {
	for _, t := range p.times[:queries] {
		mean += 1000 * t.Seconds() / float64(queries)
	}
	return mean
}

// experiment returns its figures by unit.
func experiment(tb testing.TB, s scaleFree, queries, compared int) map[string]float64 {
	dir, pairs, figures := tb.TempDir(), s.pairs(queries), map[string]float64{}
	list, store, table := filepath.Join(dir, "links.tsv"), filepath.Join(dir, "links.db"), filepath.Join(dir, "links.sqlite")
	stage := func(unit string, do func()) {
		began := time.Now()
		do()
		figures[unit] = time.Since(began).Seconds()
		tb.Logf("%s: %.1f", unit, figures[unit])
		debug.FreeOSMemory()
	}
	stage("generate-s", func() { s.write(tb, list) })
	stage("import-s", func() {
		withStore(tb, store, func(mem *smem.Memory) { require.NoError(tb, facts.Import(tb.Context(), mem, facts.Options{}, list)) })
	})
	require.NoError(tb, os.Remove(list))

	var cold, warm pass
	evict(tb, store)
	withStore(tb, store, func(mem *smem.Memory) { cold, warm = onStore(tb, mem, pairs), onStore(tb, mem, pairs) })
	require.Equal(tb, cold.best, warm.best)
	figures["cold-ms"], figures["warm-ms"], figures["heap-MB"] = cold.millis(queries), warm.millis(queries), float64(max(cold.heap, warm.heap))/1e6
	for i, stats := range warm.stats {
		figures["nodes/query"] += float64(stats.Activated) / float64(queries)
		figures["lookups/query"] += float64(stats.Lookups) / float64(queries)
		figures["connected-%"] += min(warm.best[i], 1) * 100 / float64(queries)
	}
	tb.Logf("cold %.1f ms, warm %.1f ms, for %.0f nodes", figures["cold-ms"], figures["warm-ms"], figures["nodes/query"])

	seeds, size := make([][]graph.Node, compared), graph.Size{}
	stage("sqlite-load-s", func() {
		withStore(tb, store, func(mem *smem.Memory) {
			require.NoError(tb, mem.View(func(g *graph.Snapshot) error {
				for i := range seeds {
					seeds[i] = []graph.Node{g.Find(pairs[i][0]), g.Find(pairs[i][1])}
				}
				size = g.Size()
				fillEdgeTable(tb, table, g)
				return nil
			}))
		})
	})
	require.Equal(tb, []int{s.nodes, s.links()}, []int{size.Nodes, size.Links})
	evict(tb, table)
	edges := openEdgeTable(tb, table)
	for _, p := range []struct {
		name string
		ours pass
	}{{"cold", cold}, {"warm", warm}} {
		theirs := onTable(tb, graph.OnDemand(edges, size, 0).Snapshot(), seeds)
		require.Equal(tb, p.ours.stats[:compared], theirs.stats)
		require.Equal(tb, p.ours.best[:compared], theirs.best)
		figures["sqlite-"+p.name+"-ms"] = theirs.millis(compared)
		figures[p.name+"-x-sqlite"] = theirs.millis(compared) / p.ours.millis(compared)
	}
	require.NoError(tb, edges.db.Close())
	return figures
}

func withStore(tb testing.TB, path string, use func(*smem.Memory)) {
	mem, err := smem.Open(path, smem.OnDemand())
	require.NoError(tb, err)
	defer func() { require.NoError(tb, mem.Close()) }()
	use(mem)
}

// papersRequest is a full expansion of exactly two iterations.
func papersRequest(nodes ...string) connect.Request {
	r := connect.NewRequest(nodes...)
	r.Settings.Deepen = 0
	return r
}

// onStore times whole queries, from names to named paths.
func onStore(tb testing.TB, mem *smem.Memory, pairs [][]string) pass {
	return timed(len(pairs), func(i int) (vector.Stats, float64) {
		report, err := connect.Run(tb.Context(), mem, papersRequest(pairs[i]...))
		require.NoError(tb, err)
		return report.Stats, append(report.Paths, connect.Path{})[0].Activation
	})
}

// onTable spares SQLite the names.
func onTable(tb testing.TB, g *graph.Snapshot, seeds [][]graph.Node) pass {
	return timed(len(seeds), func(i int) (vector.Stats, float64) {
		found, err := vector.Connect(tb.Context(), g, seeds[i], papersRequest().Settings)
		require.NoError(tb, err)
		return found.Stats, append(found.Paths, vector.Path{})[0].Activation
	})
}
