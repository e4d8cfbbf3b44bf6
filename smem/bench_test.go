package smem_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/facts"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// lexicon is some copies of WordNet side by side, each with words of its own.
type lexicon struct {
	*smem.Memory
	nodes     int
	ambiguous [][2]string // each word and part of speech that has several senses
}

func loadLexicon(b *testing.B, copies int) lexicon {
	g, err := facts.Load(b.Context(), testenv.Get(b, testenv.WordNet), facts.Options{})
	require.NoError(b, err)
	l := lexicon{Memory: smem.New(), nodes: copies * g.Size().Nodes}
	var all graph.Builder
	for i := range l.nodes {
		all.Node(fmt.Sprint(g.Name(graph.Node(1+i%g.Size().Nodes)), "/", i/g.Size().Nodes))
	}
	for c := range copies {
		shift := graph.Node(c * g.Size().Nodes)
		var last [2]string
		for n := range g.Nodes() {
			for _, link := range g.Out(n) {
				all.Link(n+shift, all.Symbol(g.Text(link.Relation)), link.Node+shift)
			}
			if words := g.Values(n, wordnet.WordAttribute); len(words) > 0 {
				word := [2]string{fmt.Sprint(words[0], c), g.Values(n, wordnet.POSAttribute)[0].Text()}
				all.Add(n+shift, all.Symbol("word"), graph.String(word[0]))
				all.Add(n+shift, all.Symbol("pos"), graph.String(word[1]))
				if word == last && (l.ambiguous == nil || l.ambiguous[len(l.ambiguous)-1] != word) {
					l.ambiguous = append(l.ambiguous, word)
				}
				last = word
			}
		}
	}
	built, err := all.Build()
	require.NoError(b, err)
	require.NoError(b, l.Import(built))
	return l
}

// reader is a session with a context of random nodes, which asks for random words.
type reader struct {
	lexicon
	*smem.Session
	r       *rand.Rand
	context []graph.Node
	_       [64]byte // Keeps two readers out of each other's cache lines.
}

func (l lexicon) reader(seed uint64, contextSize int) *reader {
	r := &reader{lexicon: l, Session: l.NewSession(), r: rand.New(rand.NewPCG(seed, 0))}
	for range contextSize {
		r.context = append(r.context, r.node())
	}
	r.Attend(r.context...)
	return r
}

func (r *reader) node() graph.Node { return graph.Node(1 + r.r.IntN(r.nodes)) }

func (r *reader) query(b *testing.B) {
	word := &r.ambiguous[r.r.IntN(len(r.ambiguous))]
	if _, err := r.Retrieve(cue.Has("word", word[0]), cue.Has("pos", word[1])); err != nil {
		b.Error(err)
	}
}

// warm queries until most words have been retrieved, and so have a history.
func (r *reader) warm(b *testing.B) *reader {
	for range 10 * len(r.ambiguous) {
		r.query(b)
	}
	return r
}

// replaceSource swaps one node of the context for another.
func (r *reader) replaceSource() {
	old := &r.context[r.r.IntN(len(r.context))]
	r.Release(*old)
	*old = r.node()
	r.Attend(*old)
}

func BenchmarkEmbeddedQuery(b *testing.B) {
	r := loadLexicon(b, 1).reader(1, 25).warm(b)
	b.ReportAllocs()
	for b.Loop() {
		r.query(b)
	}
}

// BenchmarkTwoReaders times one reader and then two, in short turns.
func BenchmarkTwoReaders(b *testing.B) {
	const turn = 50_000
	l := loadLexicon(b, 1)
	readers := []*reader{l.reader(1, 25).warm(b), l.reader(2, 25).warm(b)}
	var elapsed [2]time.Duration
	for b.Loop() {
		for i := range elapsed {
			start := time.Now()
			var wg sync.WaitGroup
			for _, r := range readers[:i+1] {
				wg.Go(func() {
					for range turn {
						r.query(b)
					}
				})
			}
			wg.Wait()
			elapsed[i] += time.Since(start)
		}
	}
	b.ReportMetric(2*elapsed[0].Seconds()/elapsed[1].Seconds(), "x-throughput")
}

// BenchmarkMemorySize gives each query a new source, whose traversal is mostly
// not yet cached.
func BenchmarkMemorySize(b *testing.B) {
	for _, copies := range []int{1, 10, 30} {
		b.Run(fmt.Sprint(copies, "x"), func(b *testing.B) {
			const queries = 50_000
			l := loadLexicon(b, copies)
			var times []time.Duration
			for b.Loop() {
				fork, err := l.Fork()
				require.NoError(b, err)
				r := lexicon{fork, l.nodes, l.ambiguous}.reader(1, 25)
				for range queries {
					r.replaceSource()
					start := time.Now()
					r.query(b)
					times = append(times, time.Since(start))
				}
			}
			slices.Sort(times)
			for unit, at := range map[string]int{"p50-ns": len(times) / 2, "p99-ns": len(times) * 99 / 100, "max-ns": len(times) - 1} {
				b.ReportMetric(float64(times[at]), unit)
			}
		})
	}
}

func BenchmarkContextSize(b *testing.B) {
	l := loadLexicon(b, 1)
	for _, size := range []int{10, 100, 1000, 10_000} {
		r := l.reader(1, size).warm(b)
		b.Run(fmt.Sprint(size, "/steady"), func(b *testing.B) {
			for b.Loop() {
				r.query(b)
			}
		})
		b.Run(fmt.Sprint(size, "/one-new-source-a-query"), func(b *testing.B) {
			for b.Loop() {
				r.replaceSource()
				r.query(b)
			}
		})
	}
}

func BenchmarkMatches(b *testing.B) {
	l := loadLexicon(b, 1)
	for _, matches := range []int{2, 100, 10_000, 100_000} {
		r := l.reader(1, 25)
		require.NoError(b, l.Update(func(tx *smem.Tx) error {
			for _, i := range r.r.Perm(l.nodes)[:matches] {
				tx.Add(graph.Node(i+1), "group", graph.Int(int64(matches)))
			}
			return nil
		}))
		b.Run(fmt.Sprint(matches), func(b *testing.B) {
			for b.Loop() {
				if _, err := r.Retrieve(cue.Has("group", matches)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// BenchmarkWriteBeforeEveryQuery is the paper's worst case: each write relinks a
// source, and so makes its traversal stale. The algorithms take short turns.
func BenchmarkWriteBeforeEveryQuery(b *testing.B) {
	l := loadLexicon(b, 1)
	algorithms := []spread.Algorithm{spread.Tuned, spread.ChangeOnly}
	var readers []*reader
	for _, algorithm := range algorithms {
		fork, err := l.Fork()
		require.NoError(b, err)
		settings := smem.DefaultSettings()
		settings.Algorithm = algorithm
		require.NoError(b, fork.Configure(settings))
		readers = append(readers, lexicon{fork, l.nodes, l.ambiguous}.reader(1, 25))
		readers[len(readers)-1].TimeSpreading()
	}
	const turn = 1000
	elapsed := make([]time.Duration, len(readers))
	for b.Loop() {
		for i, r := range readers {
			start := time.Now()
			for range turn {
				require.NoError(b, r.Update(func(tx *smem.Tx) error {
					tx.Set(r.context[r.r.IntN(len(r.context))], "new", graph.To(r.node()))
					return nil
				}))
				r.query(b)
			}
			elapsed[i] += time.Since(start)
		}
	}
	for i, r := range readers {
		queries := float64(r.Stats().Queries)
		b.ReportMetric(float64(elapsed[i])/queries, algorithms[i].String()+"-ns")
		b.ReportMetric(float64(r.Stats().SpreadTime)/queries, algorithms[i].String()+"-spread-ns")
	}
}
