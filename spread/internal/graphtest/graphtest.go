// Package graphtest makes graphs for the tests of the spreading algorithms.
package graphtest

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
)

// Parse builds a graph from links such as "a is-a b" and "a near c 0.5".
func Parse(tb testing.TB, links ...string) *graph.Snapshot {
	tb.Helper()
	var b graph.Builder
	for _, link := range links {
		words := append(strings.Fields(link), "1")
		weight, err := strconv.ParseFloat(words[3], 64)
		require.NoError(tb, err)
		require.NoError(tb, b.LinkWeighted(b.Node(words[0]), b.Symbol(words[1]), b.Node(words[2]), weight))
	}
	g, err := b.Build()
	require.NoError(tb, err)
	return g
}

// Random returns a graph of 3 to most nodes, with loops and parallel links. Their
// names start with a: or b:. The weights are powers of two or 0, so that sums are
// exact in any order and ties are common.
func Random(tb testing.TB, r *rand.Rand, most int, relations ...string) *graph.Snapshot {
	tb.Helper()
	size := 3 + r.IntN(most-2)
	name := func(n int) string { return fmt.Sprintf("%c:%d", "aaab"[n%4], n) }
	var links []string
	for i := range size + r.IntN(2*size) {
		links = append(links, fmt.Sprint(name(i%size), " ", Pick(r, relations...), " ", name(r.IntN(size)), " ", Pick(r, 1, 1, 1, 0.5, 0.25, 2, 0)))
	}
	return Parse(tb, links...)
}

// Pick returns one of the choices.
func Pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// Some returns each choice with a chance of one in three.
func Some[T any](r *rand.Rand, choices ...T) (some []T) {
	for _, c := range choices {
		if r.IntN(3) == 0 {
			some = append(some, c)
		}
	}
	return some
}

// Nodes returns n distinct nodes of a graph that has no gaps.
func Nodes(r *rand.Rand, g *graph.Snapshot, n int) (nodes []graph.Node) {
	for _, i := range r.Perm(g.Size().Nodes)[:n] {
		nodes = append(nodes, graph.Node(i+1))
	}
	return nodes
}

// Store serves a graph on demand. It counts the records that are read, and fails
// while Err is set.
type Store struct {
	graph.Reader // for the indexes, which spreading never uses
	G            *graph.Snapshot
	Read         map[graph.Node]int
	Err          error
}

// OnDemand returns g as a store would give it.
func OnDemand(g *graph.Snapshot) (*graph.Snapshot, *Store) {
	s := &Store{G: g, Read: map[graph.Node]int{}}
	return graph.OnDemand(s, g.Size(), 0).Snapshot(), s
}

// Record implements graph.Reader.
func (s *Store) Record(n graph.Node, _ graph.Parts) (*graph.Record, error) {
	s.Read[n]++
	return new(s.G.Record(n)), s.Err
}

// Prefetch implements graph.Reader.
func (s *Store) Prefetch([]graph.Node) error { return s.Err }

// Named implements graph.Reader.
func (s *Store) Named(name graph.Symbol) (graph.Node, error) { return s.G.Find(s.G.Text(name)), s.Err }

// Symbol implements graph.Reader.
func (s *Store) Symbol(text string) (graph.Symbol, error) { return s.G.Symbol(text), s.Err }

// Text implements graph.Reader.
func (s *Store) Text(symbol graph.Symbol) (string, error) { return s.G.Text(symbol), s.Err }
