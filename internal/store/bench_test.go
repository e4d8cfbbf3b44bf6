package store_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/facts"
	"github.com/evoke/evoke/smem/graph"
)

func loadWordNet(b *testing.B) *graph.Snapshot {
	g, err := facts.Load(b.Context(), testenv.Get(b, testenv.WordNet), facts.Options{})
	require.NoError(b, err)
	return g
}

func fill(b *testing.B, location string, g *graph.Snapshot) string {
	mem, err := smem.Open(location, smem.OnDemand())
	require.NoError(b, err)
	require.NoError(b, errors.Join(mem.Import(g), mem.Close()))
	return location
}

func benchPath(b *testing.B) string { return filepath.Join(b.TempDir(), "bench.db") }

// attending returns a session with 25 nodes from all over the graph in its context.
func attending(mem *smem.Memory) *smem.Session {
	s, last := mem.NewSession(), snapshot(mem).Size().Last
	for i := range graph.Node(25) {
		s.Attend(1 + i*(last/25))
	}
	return s
}

func retrieveBank(b *testing.B, s *smem.Session) {
	if _, err := s.Retrieve(cue.Has(wordnet.WordAttribute, "bank")); err != nil {
		b.Fatal(err)
	}
}

// benchQueries times a query from Open to Close, with the file in the system's
// cache, and then queries whose rows are in the store's.
func benchQueries(b *testing.B, location string, options ...smem.Option) {
	b.Run("first query", func(b *testing.B) {
		for b.Loop() {
			mem, err := smem.Open(location, append(options, smem.ReadOnly())...)
			require.NoError(b, err)
			retrieveBank(b, attending(mem))
			require.NoError(b, mem.Close())
		}
	})
	b.Run("warm query", func(b *testing.B) {
		s := attending(open(b, location, options...))
		retrieveBank(b, s)
		b.ReportAllocs()
		for b.Loop() {
			retrieveBank(b, s)
		}
	})
}

func benchCommit(b *testing.B, location string) {
	mem, i := open(b, location, smem.OnDemand()), 0
	for b.Loop() {
		i++
		update(b, mem, func(tx *smem.Tx) {
			n := tx.Node(fmt.Sprint("new", i))
			tx.Add(n, wordnet.WordAttribute, graph.String("novelty"))
			tx.Link(n, "like", graph.Node(i))
		})
	}
}

func BenchmarkWordNetFile(b *testing.B) {
	g := loadWordNet(b)
	b.Run("import", func(b *testing.B) {
		for b.Loop() {
			fill(b, benchPath(b), g)
		}
	})
	path := fill(b, benchPath(b), g)
	b.Run("loaded", func(b *testing.B) { benchQueries(b, path) })
	b.Run("on demand", func(b *testing.B) { benchQueries(b, path, smem.OnDemand()) })
	b.Run("commit", func(b *testing.B) { benchCommit(b, path) })
	mem := open(b, path, smem.OnDemand())
	require.NoError(b, errors.Join(mem.SaveTraversals(b.Context()), mem.Close()))
	b.Run("precalculated", func(b *testing.B) { benchQueries(b, path, smem.OnDemand()) })
}

func BenchmarkWordNetPostgres(b *testing.B) {
	g, cluster := loadWordNet(b), testenv.StartPostgres(b)
	var url string
	b.Run("import", func(b *testing.B) {
		for b.Loop() {
			url = fill(b, cluster.NewURL(), g)
		}
	})
	if url == "" {
		url = fill(b, cluster.NewURL(), g)
	}
	benchQueries(b, url)
	b.Run("commit", func(b *testing.B) { benchCommit(b, url) })
}

func BenchmarkOneMoreLinkToAHubOfAMillion(b *testing.B) {
	const spokes = 1_000_000
	mem, r := open(b, fill(b, benchPath(b), star(b, spokes)), smem.OnDemand()), rand.New(rand.NewPCG(1, 1))
	for b.Loop() {
		update(b, mem, func(tx *smem.Tx) { tx.Link(graph.Node(2+r.IntN(spokes)), "new", 1) })
	}
}

func BenchmarkFiveMillionAssociations(b *testing.B) {
	const targets, sources = 50_000, 100
	path := fill(b, benchPath(b), ring(b, "a", targets))
	b.Run("learn and sync", func(b *testing.B) {
		mem := open(b, path)
		s := mem.NewSession()
		for i := range graph.Node(sources) {
			s.Attend(1 + i*(targets/sources))
		}
		for b.Loop() {
			for n := range graph.Node(targets) {
				require.NoError(b, s.Feedback(n+1))
			}
			require.NoError(b, mem.Sync())
		}
	})
	b.Run("load", func(b *testing.B) {
		for b.Loop() {
			require.NoError(b, open(b, path).Close())
		}
	})
}
