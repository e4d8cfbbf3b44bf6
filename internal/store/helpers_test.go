package store_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

func newPath(t *testing.T) string { return filepath.Join(t.TempDir(), "facts.db") }

func open(tb testing.TB, location string, options ...smem.Option) *smem.Memory {
	tb.Helper()
	mem, err := smem.Open(location, options...)
	require.NoError(tb, err)
	tb.Cleanup(func() { require.NoError(tb, mem.Close()) })
	return mem
}

func update(tb testing.TB, mem *smem.Memory, write func(*smem.Tx)) {
	tb.Helper()
	require.NoError(tb, mem.Update(func(tx *smem.Tx) error { write(tx); return nil }))
}

func snapshot(mem *smem.Memory) (g *graph.Snapshot) {
	_ = mem.View(func(now *graph.Snapshot) error { g = now; return nil })
	return g
}

func top(tb testing.TB, s *smem.Session, terms ...cue.Term) []smem.Hit {
	tb.Helper()
	hits, err := s.Top(0, terms...)
	require.NoError(tb, err)
	return hits
}

func history(tb testing.TB, mem *smem.Memory, n graph.Node) bla.History {
	tb.Helper()
	h, err := mem.History(n)
	require.NoError(tb, err)
	return h
}

// ring returns named nodes, each of which links to the next.
func ring(tb testing.TB, kind string, nodes int) *graph.Snapshot {
	var b graph.Builder
	for i := range nodes {
		n := b.Node(fmt.Sprint(kind, i))
		b.Add(n, b.Symbol("kind"), graph.String(kind))
		b.Add(n, b.Symbol("number"), graph.Int(int64(i)))
		b.Link(n, b.Symbol("next"), b.Node(fmt.Sprint(kind, (i+1)%nodes)))
	}
	g, err := b.Build()
	require.NoError(tb, err)
	return g
}

// count adds a node that links to the counter, and adds 1 to that.
func count(mem *smem.Memory, name string) error {
	return mem.Update(func(tx *smem.Tx) error {
		counter, sum := tx.Node("counter"), int64(1)
		for _, v := range tx.Values(counter, "count") {
			sum += v.Int()
		}
		tx.Set(counter, "count", graph.Int(sum))
		tx.Link(tx.Node(name), "counted by", counter)
		return nil
	})
}

// checkCount fails if a snapshot shows part of a call of count, or one twice.
func checkCount(mem *smem.Memory) error {
	return mem.View(func(g *graph.Snapshot) error {
		counter := g.Find("counter")
		if counter == graph.None {
			return nil
		}
		key, _ := g.Attr("counted by", graph.Value{})
		sum, links, holders := int(g.Values(counter, "count")[0].Int()), len(g.In(counter)), len(g.Holders(nil, key))
		if sum != links || sum != holders {
			return fmt.Errorf("the count is %d, with %d links and %d holders", sum, links, holders)
		}
		return nil
	})
}

// describe lists all that a snapshot can be asked.
func describe(g *graph.Snapshot) []string {
	lines := []string{fmt.Sprint(g.Size())}
	seen := map[graph.Attr]bool{}
	for n := range g.Nodes() {
		lines = append(lines, fmt.Sprint(n, g.Name(n), g.Find(g.Name(n)), g.Attrs(n), g.Out(n), g.In(n)))
		for key := range g.Record(n).Keys() {
			if !seen[key] {
				seen[key], lines = true, append(lines, fmt.Sprint(key, g.Holders(nil, key)))
			}
		}
	}
	for s := range graph.Symbol(g.Size().Symbols) {
		lines = append(lines, fmt.Sprint(g.Text(s+1), g.Symbol(g.Text(s+1))))
	}
	return lines
}

func requireSameFacts(tb testing.TB, want, got *graph.Snapshot) {
	tb.Helper()
	require.Equal(tb, describe(want), describe(got))
}

// requireSameMemory shows the clock and the associations through a ranking.
func requireSameMemory(tb testing.TB, want, got *smem.Memory) {
	tb.Helper()
	requireSameFacts(tb, snapshot(want), snapshot(got))
	nodes := slices.Collect(snapshot(want).Nodes())
	var rankings [2][]smem.Hit
	for i, mem := range []*smem.Memory{want, got} {
		s := mem.NewSession()
		s.Attend(nodes...)
		rankings[i] = top(tb, s, cue.Any("kind"))
	}
	require.Equal(tb, rankings[0], rankings[1])
	for _, n := range nodes {
		require.Equal(tb, history(tb, want, n), history(tb, got, n))
	}
}

// user does seeded random things to a memory. Two with one seed do the same.
type user struct {
	*rand.Rand
	mem     *smem.Memory
	session *smem.Session
}

func newUser(seed uint64, mem *smem.Memory) *user {
	u := &user{Rand: rand.New(rand.NewPCG(seed, 0))}
	u.join(mem)
	return u
}

func (u *user) join(mem *smem.Memory) {
	settings := smem.DefaultSettings()
	settings.Learning.Cooccurrence, settings.Learning.Limit, settings.Traversal.Weighted = 0.2, 4, true
	if u.IntN(2) == 0 {
		settings.BaseLevel.Mode = bla.Exact
	}
	u.mem, u.session = mem, mem.NewSession()
	_ = u.session.Configure(settings)
}

func (u *user) name() string { return fmt.Sprint("n", u.IntN(24)) }

var errAbort = errors.New("abort")

// step returns what the user saw.
func (u *user) step(tb testing.TB) string {
	seed, abort := u.Uint64(), u.IntN(8) == 0
	err := u.mem.Update(func(tx *smem.Tx) error {
		writer := user{Rand: rand.New(rand.NewPCG(seed, 1))}
		for range 1 + writer.IntN(6) {
			writer.write(tx)
		}
		if abort {
			return errAbort
		}
		return nil
	})
	if !abort {
		require.NoError(tb, err)
	}
	if u.IntN(5) == 0 {
		u.session.ReleaseAll()
	}
	if n, err := u.mem.Find(u.name()); err == nil {
		u.session.Attend(n)
	}
	terms := []cue.Term{cue.Has("kind", u.IntN(3)), cue.Less("weight", u.Float64()), cue.Any("r1")}
	hit, err := u.session.Retrieve(terms[u.IntN(len(terms))])
	if err == nil && u.IntN(3) == 0 {
		require.NoError(tb, u.session.Feedback(graph.None, hit.Node))
	}
	return fmt.Sprint(hit, err)
}

func (u *user) write(tx *smem.Tx) {
	n, relation := tx.Node(u.name()), fmt.Sprint("r", u.IntN(3))
	switch u.IntN(16) {
	case 0:
		tx.Delete(n)
	case 1:
		tx.Clear(n)
	case 2:
		tx.Set(n, relation)
	case 3:
		tx.Link(tx.NewNode(), relation, n)
	case 4, 5, 6:
		tx.Set(n, "weight", graph.Float(u.NormFloat64()))
	case 7, 8, 9:
		tx.Add(n, "kind", graph.Int(int64(u.IntN(3))))
	default:
		tx.LinkWeighted(n, relation, tx.Node(u.name()), float64(u.IntN(4)))
	}
}
