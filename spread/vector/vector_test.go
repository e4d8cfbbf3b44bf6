package vector_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/internal/graphtest"
	"github.com/evoke/evoke/spread/internal/vocabulary"
	"github.com/evoke/evoke/spread/vector"
)

func find(g *graph.Snapshot, names ...string) (nodes []graph.Node) {
	for _, name := range names {
		nodes = append(nodes, g.Find(name))
	}
	return nodes
}

func with(change func(*vector.Settings)) vector.Settings {
	s := vector.DefaultSettings()
	change(&s)
	return s
}

func tuples(g *graph.Snapshot, nodes []vector.Activation) (lines []string) {
	for _, a := range nodes {
		lines = append(lines, fmt.Sprint(g.Name(a.Node), " ", a.Total, " ", a.Partial, a.Impulses, a.Distance))
	}
	return lines
}

func TestTheThreeCasesOfOutput(t *testing.T) {
	for name, c := range map[string]struct {
		fromA, fromB float64
		want         string // what y gets from x, at a threshold of 0.5
	}{
		"both reach the threshold":   {0.5, 0.75, "y 2 [1 1] [1 1] [2 2]"},
		"one reaches it":             {0.25, 0.5, "y 1 [0 1] [0 1] [-1 2]"},
		"only their sum reaches it":  {0.375, 0.125, "y 1 [1 0] [1 0] [2 -1]"},
		"their sum, and they tie":    {0.25, 0.25, "y 2 [1 1] [1 1] [2 2]"},
		"not even their sum does so": {0.25, 0.125, ""},
	} {
		g := graphtest.Parse(t, fmt.Sprint("a r x ", c.fromA), fmt.Sprint("b r x ", c.fromB), "x r y")
		nodes, _, err := vector.Spread(t.Context(), g, find(g, "a", "b"), with(func(s *vector.Settings) { s.Threshold, s.Incoming = 0.5, false }))
		require.NoError(t, err)
		nodes = slices.DeleteFunc(nodes, func(a vector.Activation) bool { return g.Name(a.Node) != "y" })
		assert.Equal(t, c.want, strings.Join(tuples(g, nodes), ""), name)
	}
}

func TestWorkedCases(t *testing.T) {
	g := graphtest.Parse(t, "a r b", "a s c 0.5", "b r d", "c r d", "e r a 0.25")
	for name, c := range map[string]struct {
		change func(*vector.Settings)
		want   []string
		stats  vector.Stats
		bound  int
	}{
		// c has only 0.5, but what fires is a 1.
		"forward": {func(s *vector.Settings) { s.Incoming = false },
			[]string{"d 2 [2] [2] [2]", "a 1 [1] [0] [0]", "b 1 [1] [1] [1]", "c 0.5 [0.5] [1] [1]"}, vector.Stats{Activated: 4, Lookups: 3, Iterations: 2}, 5},
		// a gets back half of 1 + 0.5 + 0.25.
		"incoming, with decay": {func(s *vector.Settings) { s.Decay, s.Top = 0.5, 3 },
			[]string{"a 1.875 [1.875] [3] [0]", "b 1 [1] [1] [1]", "d 1 [1] [2] [2]"}, vector.Stats{Activated: 5, Lookups: 4, Iterations: 2}, 5},
		"types": {func(s *vector.Settings) { s.Types, s.Iterations = []string{"s", "absent"}, 1 },
			[]string{"a 1 [1] [0] [0]", "c 0.5 [0.5] [1] [1]"}, vector.Stats{Activated: 2, Lookups: 1, Iterations: 1}, 2},
		"it ends when nothing fires": {func(s *vector.Settings) { s.Incoming, s.Threshold, s.Iterations, s.Top = false, 0.75, 100, 1 },
			[]string{"a 1 [1] [0] [0]"}, vector.Stats{Activated: 4, Lookups: 3, Iterations: 3}, 4},
		"a seed is below the threshold": {func(s *vector.Settings) { s.Threshold = 1.5 },
			[]string{"a 1 [1] [0] [0]"}, vector.Stats{Activated: 1}, 1},
	} {
		nodes, stats, err := vector.Spread(t.Context(), g, find(g, "a"), with(c.change))
		require.NoError(t, err)
		bound, err := vector.Bound(t.Context(), g, find(g, "a"), with(c.change))
		require.NoError(t, err)
		assert.Equal(t, c.want, tuples(g, nodes), name)
		assert.Equal(t, c.stats, stats, name)
		assert.Equal(t, c.bound, bound, name)
	}
}

func paths(t *testing.T, g *graph.Snapshot, s vector.Settings, seeds ...string) (lines []string) {
	t.Helper()
	found, err := vector.Connect(t.Context(), g, find(g, seeds...), s)
	require.NoError(t, err)
	for _, p := range found.Paths {
		line := fmt.Sprint(p.Activation, " ", g.Name(p.Steps[0].Node))
		for _, step := range p.Steps[1:] {
			line += map[bool]string{false: ">", true: "<"}[step.Backward] + g.Name(step.Node)
		}
		lines = append(lines, line)
	}
	return lines
}

func TestConnect(t *testing.T) {
	// a has 1 + 2 back from its neighbours + 1 from b, through m; b likewise. m has 2,
	// x and y 1 each, and c has 2. Both seeds reach leaf, but only through m.
	g := graphtest.Parse(t, "a r m", "b r m", "m r leaf", "a r x", "x r c", "c r y", "y r b")
	assert.Equal(t, []string{"12 a>x>c>y>b", "10 a>m<b"}, paths(t, g, vector.DefaultSettings(), "a", "b"))
	assert.Equal(t, []string{"10 b>m<a"}, paths(t, g, with(func(s *vector.Settings) { s.Shortest, s.Top = true, 1 }), "b", "a"))
	assert.Equal(t, []string{"8 a>x>c>y>b"}, paths(t, g, with(func(s *vector.Settings) { s.Avoid = find(g, "m") }), "a", "b"))

	found, err := vector.Connect(t.Context(), g, find(g, "a", "b", "leaf"), with(func(s *vector.Settings) { s.Top = 1 }))
	require.NoError(t, err)
	assert.Equal(t, []string{"m 3 [1 1 1] [1 1 1] [1 1 1]"}, tuples(g, found.Nodes))
	assert.Len(t, found.Paths, 3, "one for each pair")
}

func TestDeepen(t *testing.T) {
	g := graphtest.Parse(t, "a r 1", "1 r 2", "2 r 3", "3 r 4", "4 r 5", "5 r b", "far r away")
	deepen := func(n, maxNodes int) vector.Settings {
		return with(func(s *vector.Settings) { s.Deepen, s.MaxNodes = n, maxNodes })
	}
	assert.Empty(t, paths(t, g, deepen(0, 100), "a", "b"))
	assert.Len(t, paths(t, g, deepen(4, 100), "a", "b"), 1)
	assert.Empty(t, paths(t, g, deepen(4, 6), "a", "b"), "the cap ends the deepening, and is no error")
	assert.Empty(t, paths(t, g, deepen(4, 100), "a", "far"))
}

func TestVocabularyConnectsNothing(t *testing.T) {
	isClass := " " + vocabulary.RDF + "type " + vocabulary.RDFS + "Class"
	g := graphtest.Parse(t, "a"+isClass, "b"+isClass)
	assert.Empty(t, paths(t, g, vector.DefaultSettings(), "a", "b"))
	assert.Len(t, paths(t, g, with(func(s *vector.Settings) { s.Vocabulary = true }), "a", "b"), 1)
}

func TestOnlyNodesThatFireAreRead(t *testing.T) {
	g, store := graphtest.OnDemand(graphtest.Parse(t, "a r x", "x r c", "c r y", "y r b", "c r beyond"))
	seeds := find(g, "a", "b")
	found, err := vector.Connect(t.Context(), g, seeds, vector.DefaultSettings())
	require.NoError(t, err)
	assert.Len(t, found.Paths, 1)
	assert.ElementsMatch(t, find(store.G, "a", "b", "x", "y"), slices.Collect(maps.Keys(store.Read)))

	store.Err = errors.New("the disk is gone")
	_, err = vector.Connect(t.Context(), g, seeds, vector.DefaultSettings())
	assert.ErrorIs(t, err, store.Err)
}

func star(t *testing.T, size int) *graph.Snapshot {
	links := make([]string, size)
	for i := range links {
		links[i] = fmt.Sprint("hub r ", i)
	}
	return graphtest.Parse(t, append(links, "far r away")...)
}

func TestLimits(t *testing.T) {
	g := star(t, 5000)
	spread := func(ctx context.Context, maxNodes int) (vector.Stats, error) {
		_, stats, err := vector.Spread(ctx, g, find(g, "0"), with(func(s *vector.Settings) { s.MaxNodes = maxNodes }))
		return stats, err
	}
	_, err := spread(t.Context(), 5000)
	require.ErrorIs(t, err, vector.ErrTooManyNodes)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = spread(cancelled, 5001)
	require.ErrorIs(t, err, context.Canceled)

	// Those left nothing behind in the arrays that queries share.
	var queries sync.WaitGroup
	for range 8 {
		queries.Go(func() {
			stats, err := spread(t.Context(), 5001)
			assert.NoError(t, err)
			assert.Equal(t, 5001, stats.Activated)
		})
	}
	queries.Wait()

	bound, err := vector.Bound(t.Context(), g, find(g, "hub"), vector.DefaultSettings())
	require.NoError(t, err)
	assert.Equal(t, g.Size().Nodes, bound, "too many neighbours to read")
}

func TestInvalid(t *testing.T) {
	g := star(t, 100)
	for want, c := range map[string]struct {
		seeds  []graph.Node
		change func(*vector.Settings)
	}{
		"not 1":      {find(g, "0"), nil},
		"not 103":    {slices.Collect(g.Nodes()), nil},
		"twice":      {find(g, "0", "0"), nil},
		"threshold":  {find(g, "0", "1"), func(s *vector.Settings) { s.Threshold = -1 }},
		"decay":      {find(g, "0", "1"), func(s *vector.Settings) { s.Decay = 2 }},
		"iterations": {find(g, "0", "1"), func(s *vector.Settings) { s.Iterations = 1001 }},
	} {
		s := vector.DefaultSettings()
		if c.change != nil {
			c.change(&s)
		}
		_, err := vector.Connect(t.Context(), g, c.seeds, s)
		assert.ErrorIs(t, err, vector.ErrInvalid)
		assert.ErrorContains(t, err, want)
	}
	_, _, err := vector.Spread(t.Context(), g, []graph.Node{999}, vector.DefaultSettings())
	assert.ErrorIs(t, err, graph.ErrNoNode)
}
