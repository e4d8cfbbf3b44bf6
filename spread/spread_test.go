package spread

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
)

// link adds links written as "AB AC".
func link(t *testing.T, db *graph.DB, links string) *graph.Snapshot {
	require.NoError(t, db.Update(nil, func(tx *graph.Tx) error {
		for pair := range strings.FieldsSeq(links) {
			tx.Link(tx.Node(pair[:1]), "r", tx.Node(pair[1:]))
		}
		return nil
	}))
	return db.Snapshot()
}

const figure1 = "AB AC CE CF CG GF GH"

func TestTraversalsWorkedOut(t *testing.T) {
	for name, c := range map[string]struct {
		links, source string
		set           func(*Settings)
		want          map[string]float64
	}{
		"the paper's figure": {figure1, "A", func(s *Settings) { s.Depth = 3 },
			map[string]float64{"B": 0.45, "C": 0.45, "E": 0.135, "F": 0.19575, "G": 0.135, "H": 0.06075}},
		"a cut keeps the full fan": {figure1, "A", func(s *Settings) { s.Limit = 3 },
			map[string]float64{"B": 0.45, "C": 0.45, "E": 0.135}},
		"backward": {figure1, "H", func(s *Settings) { s.Direction, s.Depth = Backward, 2 },
			map[string]float64{"G": 0.9, "C": 0.81}},
		"both": {figure1, "G", func(s *Settings) { s.Direction, s.Depth = Both, 1 },
			map[string]float64{"F": 0.3, "H": 0.3, "C": 0.3}},
		"a loop": {"AB BA", "A", func(s *Settings) { s.Limit = 3 }, map[string]float64{"B": 0.9 + 0.729, "A": 0.81}},
		"a loop avoided": {"AB BA BC", "A", func(s *Settings) { s.AvoidLoops = true },
			map[string]float64{"B": 0.9, "C": 0.405}},
		"best first": {"AB AC BD BE BF CG DH GI", "A", func(s *Settings) { s.Threshold, s.Limit = 0.01, 7 },
			map[string]float64{"B": 0.45, "C": 0.45, "D": 0.135, "E": 0.135, "F": 0.135, "G": 0.405, "I": 0.3645}},
		"threshold": {figure1, "A", func(s *Settings) { s.Threshold = 0.2 }, map[string]float64{"B": 0.45, "C": 0.45}},
	} {
		g, s := link(t, graph.New(nil, 0), c.links), DefaultSettings()
		c.set(&s)
		got := map[string]float64{}
		for n, amount := range Traverse(g, g.Find(c.source), s).Recipients() {
			got[g.Name(n)] = amount.Float()
		}
		assert.InDeltaMapValues(t, c.want, got, 1e-11, name)
	}
}

func TestPathIsTheStrongestStep(t *testing.T) {
	g := link(t, graph.New(nil, 0), figure1)
	assert.Equal(t, []graph.Node{g.Find("A"), g.Find("C"), g.Find("F")}, Path(g, g.Find("A"), g.Find("F"), DefaultSettings()))
	assert.Nil(t, Path(g, g.Find("B"), g.Find("F"), DefaultSettings()))
}

func TestAWriteRedoesOnlyTheTraversalsThatItAffects(t *testing.T) {
	db := graph.New(nil, 0)
	g := link(t, db, figure1+" XY")
	settings := DefaultSettings()
	settings.Depth = 2
	cache := NewCache(settings)
	c, err := NewContext(cache, Tuned)
	require.NoError(t, err)
	made := func() int64 {
		before := cache.Stats().Made
		c.Spread(db.Snapshot(), nil, nil)
		return cache.Stats().Made - before
	}
	for _, name := range []string{"A", "G", "X"} {
		c.Set(g.Find(name), 1)
	}
	assert.Zero(t, cache.Stats().Made, "nothing is done before a query")
	assert.EqualValues(t, 3, made())
	link(t, db, "GZ")
	assert.EqualValues(t, 1, made(), "A reaches G but does not expand it")
	link(t, db, "ZA")
	assert.EqualValues(t, 1, made(), "a link to A changes nothing that spreads from A")
	require.NoError(t, db.Update(nil, func(tx *graph.Tx) error { tx.Add(tx.Find("A"), "a", graph.Int(1)); return nil }))
	assert.Zero(t, made(), "constants are not links")
	c.Set(g.Find("A"), 0.5)
	c.Remove(g.Find("X"))
	c.Set(g.Find("X"), 1)
	assert.Zero(t, made(), "neither a new strength nor a return to the context redoes a traversal")
}

func TestPrecalculationKeepsToItsBudget(t *testing.T) {
	var b graph.Builder
	for i := range 3000 {
		b.Link(b.Node(fmt.Sprint(i)), b.Symbol("r"), b.Node(fmt.Sprint(i/2)))
	}
	g, err := b.Build()
	require.NoError(t, err)
	settings := DefaultSettings()
	whole := NewCache(settings)
	require.NoError(t, whole.Precalculate(t.Context(), g))
	assert.Equal(t, 3000, whole.Stats().Traversals)

	settings.CacheBytes = whole.Stats().Bytes / 10
	tenth := NewCache(settings)
	require.NoError(t, tenth.Precalculate(t.Context(), g))
	assert.LessOrEqual(t, tenth.Stats().Bytes, settings.CacheBytes)
	assert.Less(t, tenth.Stats().Made, int64(3000))

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, NewCache(settings).Precalculate(ctx, g), context.Canceled)
}

func TestLedgerAgreesWithAMapInBothForms(t *testing.T) {
	for _, last := range []graph.Node{100, 40_000, maxDense} {
		r := rand.New(rand.NewPCG(1, uint64(last)))
		var l ledger
		var posted []*Traversal
		want := map[graph.Node]Amount{}
		for range 400 {
			next, sign := new(Traversal), Amount(1)
			if len(posted) > 5 {
				next, sign, posted = posted[0], -1, posted[1:]
			} else {
				for range r.IntN(50) {
					next.steps, next.amounts = append(next.steps, 1+graph.Node(r.IntN(3000))), append(next.amounts, Amount(r.IntN(9)))
					next.runEnds = append(next.runEnds, uint32(len(next.steps)))
				}
				posted = append(posted, next)
			}
			l.post(next, sign, last)
			for i, n := range next.steps {
				want[n] += sign * next.amounts[i]
			}
		}
		require.Equal(t, last < maxDense, l.dense != nil)
		for n := range graph.Node(3100) {
			require.Equal(t, want[n], l.sum(n))
		}
	}
}

// The filter, the memo and the ledger each pay only in a larger graph than the
// worlds of package smem, and with candidates both close together and far apart.
func TestSearchesAgreeWithSumsInALargeGraph(t *testing.T) {
	const nodes = 5000
	r := rand.New(rand.NewPCG(7, 7))
	node := func() graph.Node { return graph.Node(1 + r.IntN(nodes)) }
	var b graph.Builder
	for range nodes {
		b.NewNode()
	}
	for range 4 * nodes {
		b.Link(graph.Node(1+r.IntN(int(node()))), b.Symbol("r"), node())
	}
	g, err := b.Build()
	require.NoError(t, err)
	c, err := NewContext(NewCache(DefaultSettings()), Tuned)
	require.NoError(t, err)
	given := map[graph.Node]map[graph.Node]Amount{}
	var candidates []graph.Node
	for range 1500 {
		if n := node(); r.IntN(6) == 0 {
			c.Set(n, 1)
			given[n] = maps.Collect(Traverse(g, n, DefaultSettings()).Recipients())
		} else if len(given) > 20 {
			n = slices.Min(slices.Collect(maps.Keys(given)))
			c.Remove(n)
			delete(given, n)
		}
		if len(candidates) > 1 && r.IntN(2) == 0 {
			candidates = candidates[1:]
		} else {
			candidates = nil
			for n, gap := node(), []int{3, 40, 900}[r.IntN(3)]; n <= nodes && r.IntN(60) > 0; n += graph.Node(1 + r.IntN(gap)) {
				candidates = append(candidates, n)
			}
		}
		got, want := make([]Amount, len(candidates)), make([]Amount, len(candidates))
		for _, amounts := range given {
			for i, n := range candidates {
				want[i] += amounts[n]
			}
		}
		c.Spread(g, candidates, got)
		require.Equal(t, want, got)
	}
	assert.Positive(t, c.posted)
}

func TestNaiveTraversesEachSourceOnceACycle(t *testing.T) {
	g := link(t, graph.New(nil, 0), figure1)
	c, err := NewContext(NewCache(DefaultSettings()), Naive)
	require.NoError(t, err)
	c.Set(g.Find("A"), 1)
	c.Spread(g, nil, nil)
	forTheQuery := c.sources[0].traversal
	c.Cycle(g)
	assert.Same(t, forTheQuery, c.sources[0].traversal)
	c.Cycle(g)
	assert.NotSame(t, forTheQuery, c.sources[0].traversal)
}
