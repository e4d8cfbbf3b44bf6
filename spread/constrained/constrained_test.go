package constrained_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
	"github.com/evoke/evoke/spread/constrained"
	"github.com/evoke/evoke/spread/internal/graphtest"
	"github.com/evoke/evoke/spread/internal/vocabulary"
)

type settings = constrained.Settings

// plain returns the paper's basic algorithm, with one change.
func plain(change func(*settings)) settings {
	s := constrained.DefaultSettings()
	s.Direction, s.Share, s.Degradation = spread.Forward, false, constrained.H0
	if change != nil {
		change(&s)
	}
	return s
}

func seedsOf(g *graph.Snapshot, names ...string) (seeds []constrained.Seed) {
	for _, name := range names {
		seeds = append(seeds, constrained.Seed{Node: g.Find(name), Activation: 1})
	}
	return seeds
}

func run(t *testing.T, g *graph.Snapshot, s settings, seeds ...string) (map[string]float64, *constrained.Result) {
	t.Helper()
	result, err := constrained.Run(t.Context(), g, seedsOf(g, seeds...), s)
	require.NoError(t, err)
	got := map[string]float64{}
	for _, c := range result.Concepts {
		got[g.Name(c.Node)] = c.Activation
	}
	return got, result
}

// diamond spreads in the order a, b, c, d, e unless a test says otherwise.
func diamond(t *testing.T) *graph.Snapshot {
	return graphtest.Parse(t, "a r b 0.8", "a s c 0.5", "b r d 0.5", "c r d", "d r e", "d r a 0.1")
}

func TestWorkedCases(t *testing.T) {
	h2 := func(i, k float64) float64 { return (1 + i/k) * math.Exp(-i/k) }
	b2, c2 := 0.8*h2(1, 1), 0.5*h2(1, 1)
	for name, c := range map[string]struct {
		change func(*settings)
		want   map[string]float64
		stop   constrained.Stop
	}{
		// d has 0.8×0.5 from b and 0.5 from c, and gives a tenth back to a.
		"h0": {nil, map[string]float64{"a": 1.09, "b": 0.8, "c": 0.5, "d": 0.9, "e": 0.9}, constrained.Exhausted},
		// d is two links away, and so gives half.
		"h1": {func(s *settings) { s.Degradation = constrained.H1 },
			map[string]float64{"a": 1.045, "b": 0.8, "c": 0.5, "d": 0.9, "e": 0.45}, constrained.Exhausted},
		// b's output is so high that d, with 0.48, goes before c, with 0.37.
		"h2": {func(s *settings) { s.Degradation, s.MaxSpread = constrained.H2, 3 },
			map[string]float64{"a": 1 + 0.1*h2(0.5*h2(b2, 2), 3), "b": b2, "d": 0.5 * h2(b2, 2)}, constrained.AtMaxSpread},
		"h2 reaches c": {func(s *settings) { s.Degradation, s.Weights = constrained.H2, map[string]float64{"r": 0} },
			map[string]float64{"a": 1, "c": c2}, constrained.Exhausted},
		// c gets 2×0.5 and goes first, then d with 1; b's 0.4 comes too late for e.
		"weights": {func(s *settings) { s.Weights = map[string]float64{"s": 2} },
			map[string]float64{"a": 1.1, "b": 0.8, "c": 1, "d": 1.4, "e": 1}, constrained.Exhausted},
		"share": {func(s *settings) { s.Share = true },
			map[string]float64{"a": 1.0225, "b": 0.4, "c": 0.25, "d": 0.45, "e": 0.225}, constrained.Exhausted},
		"the minimum activation is enough": {func(s *settings) { s.MinActivation = 0.8 },
			map[string]float64{"a": 1, "b": 0.8}, constrained.BelowMinActivation},
		"the minimum number overrides it": {func(s *settings) { s.MinActivation, s.MinSpread = 0.95, 3 },
			map[string]float64{"a": 1, "b": 0.8, "c": 0.5}, constrained.BelowMinActivation},
		"the minimum number is no stop": {func(s *settings) { s.MinActivation, s.MinSpread, s.MaxSpread = 0.5, 1, 3 },
			map[string]float64{"a": 1, "b": 0.8, "c": 0.5}, constrained.AtMaxSpread},
		"distance": {func(s *settings) { s.MaxDistance = 2 },
			map[string]float64{"a": 1, "b": 0.8, "c": 0.5, "d": 0.9}, constrained.Exhausted},
		"fan-out silences d but not the seed": {func(s *settings) { s.MaxFanOut = 1 },
			map[string]float64{"a": 1, "b": 0.8, "c": 0.5, "d": 0.9}, constrained.Exhausted},
		"namespaces": {func(s *settings) { s.Namespaces = []string{"a", "b", "d"} },
			map[string]float64{"a": 1.04, "b": 0.8, "d": 0.4}, constrained.Exhausted},
		"the cap on nodes": {func(s *settings) { s.MaxNodes = 4 },
			map[string]float64{"a": 1, "b": 0.8, "c": 0.5}, constrained.AtMaxNodes},
		"top, without seeds": {func(s *settings) { s.Top, s.HideSeeds = 2, true },
			map[string]float64{"d": 0.9, "e": 0.9}, constrained.Exhausted},
		"the caller's degradation and stop": {func(s *settings) {
			s.Degrade = func(c constrained.Concept, beat int) float64 { return c.Activation * float64(beat) }
			s.Stop = func(_ constrained.Concept, beat int) bool { return beat > 3 }
		}, map[string]float64{"a": 1.24, "b": 0.8, "d": 0.8}, constrained.ByCaller},
		"the caller's restriction": {func(s *settings) {
			s.Restrictions = append(s.Restrictions, func(g *graph.Snapshot, _ constrained.Concept, l graph.Link, _ bool) bool {
				return g.Name(l.Node) != "d"
			})
		}, map[string]float64{"a": 1, "b": 0.8, "c": 0.5}, constrained.Exhausted},
	} {
		t.Run(name, func(t *testing.T) {
			got, result := run(t, diamond(t), plain(c.change), "a")
			assert.InDeltaMapValues(t, c.want, got, 1e-12)
			assert.Equal(t, c.stop, result.Stats.Stop)
		})
	}
}

func TestPathsAndStatistics(t *testing.T) {
	g := diamond(t)
	_, result := run(t, g, plain(func(s *settings) { s.MaxSpread = 4 }), "a")
	var path []string
	for _, c := range result.Path(result.Concepts[1]) {
		path = append(path, g.Text(c.Relation)+">"+g.Name(c.Node))
	}
	assert.Equal(t, []string{">a", "r>b", "r>d"}, path)
	result.Stats.Seconds = 0
	assert.Equal(t, constrained.Stats{Activated: 5, Spread: 4, Highest: 1.09, Deepest: 2, Stop: constrained.AtMaxSpread}, result.Stats)
}

func TestPatterns(t *testing.T) {
	g := graphtest.Parse(t, "dog is-a animal", "pug is-a dog", "cat is-a animal", "rex instance-of dog",
		"dog has tail", "dog chases cat", "animal hyponym dog")
	for want, c := range map[string]struct {
		patterns []constrained.Pattern
		crossing []string
	}{
		"animal dog":         {patterns: []constrained.Pattern{constrained.Ascending}},
		"dog pug":            {patterns: []constrained.Pattern{constrained.Descending}},
		"dog rex":            {patterns: []constrained.Pattern{constrained.Nominal}},
		"cat dog tail":       {patterns: []constrained.Pattern{constrained.Crossing}},
		"dog rex tail":       {[]constrained.Pattern{constrained.Nominal, constrained.Crossing}, []string{"has"}},
		"animal cat dog pug": {patterns: []constrained.Pattern{constrained.Ascending, constrained.Descending}},
	} {
		got, _ := run(t, g, plain(func(s *settings) { s.Patterns, s.Crossing = c.patterns, c.crossing }), "dog")
		assert.Equal(t, want, strings.Join(slices.Sorted(maps.Keys(got)), " "))
	}
}

func TestReward(t *testing.T) {
	// The paths between seeds are a-x-b, a-x-c, b-x-c, a-x-y-c and b-x-y-c. z is on none.
	g := graphtest.Parse(t, "a r x", "b r x", "c r x", "c r y", "x r y", "x r z")
	got, result := run(t, g, plain(func(s *settings) { s.Reward = true }), "a", "b", "c")
	want := map[string]float64{"a": 1, "b": 1, "c": 1, "z": 2, "x": 3 * (math.Log(6) + 1), "y": 3 * (math.Log(3) + 1)}
	assert.InDeltaMapValues(t, want, got, 1e-12)
	assert.Zero(t, result.Stats.RewardLength)
}

func TestRewardInADenseGraphCountsTheShortPaths(t *testing.T) {
	const size = 30
	var links []string
	for i := range size * size {
		links = append(links, fmt.Sprint(i/size, " r ", i%size))
	}
	_, result := run(t, graphtest.Parse(t, links...), plain(func(s *settings) { s.Reward = true }), "0", "1")
	require.Equal(t, 3, result.Stats.RewardLength)
	// One path of two links goes through a node, and two of three with each other node.
	assert.Equal(t, 1+2*(size-3), result.Concepts[0].Converging)
}

func TestVocabularyIsAvoided(t *testing.T) {
	g := graphtest.Parse(t, "a "+vocabulary.RDF+"type "+vocabulary.RDFS+"Class")
	got, _ := run(t, g, plain(nil), "a")
	assert.Len(t, got, 1)
	got, _ = run(t, g, plain(func(s *settings) { s.Vocabulary = true }), "a")
	assert.Len(t, got, 2)
}

func TestActivationStaysFinite(t *testing.T) {
	g := graphtest.Parse(t, "a r b 1e308", "b r c 1e308", "c r a 1e308")
	_, result := run(t, g, plain(func(s *settings) { s.DefaultWeight, s.Reward = 1e12, true }), "a", "c")
	_, err := json.Marshal(result)
	assert.NoError(t, err)
}

func TestTimeLimit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := diamond(t)
		p, err := constrained.NewPlayer(g, seedsOf(g, "a"), plain(func(s *settings) {
			s.TimeLimit, s.MinSpread = 25*time.Millisecond, 5
			s.Degrade = func(c constrained.Concept, _ int) float64 { time.Sleep(10 * time.Millisecond); return c.Activation }
		}))
		require.NoError(t, err)
		_, err = p.Forward(t.Context(), 1)
		require.NoError(t, err)
		time.Sleep(time.Hour) // A paused player spends no time.
		done, err := p.Forward(t.Context(), 10)
		require.NoError(t, err)
		assert.Equal(t, 2, done)
		assert.Equal(t, constrained.OutOfTime, p.Result().Stats.Stop)
	})
}

func TestPlayer(t *testing.T) {
	g, ctx := diamond(t), t.Context()
	start := func(s settings) *constrained.Player {
		p, err := constrained.NewPlayer(g, seedsOf(g, "a"), s)
		require.NoError(t, err)
		return p
	}
	state := func(p *constrained.Player) constrained.State {
		s := p.State()
		s.Elapsed = 0
		return s
	}
	p := start(plain(nil))
	states := []constrained.State{state(p)}
	for done, _ := p.Forward(ctx, 1); done == 1; done, _ = p.Forward(ctx, 1) {
		states = append(states, state(p))
	}
	require.Len(t, states, 6)
	for beat := 4; beat >= 0; beat-- {
		require.NoError(t, p.Back(ctx, 1))
		assert.Equal(t, states[beat], state(p))
	}
	require.NoError(t, p.Back(ctx, 3))

	saved, err := json.Marshal(states[2])
	require.NoError(t, err)
	var loaded constrained.State
	require.NoError(t, json.Unmarshal(saved, &loaded))
	require.NoError(t, p.Restore(ctx, loaded))
	assert.Equal(t, 2, p.Beat())
	_, err = p.Forward(ctx, 100)
	require.NoError(t, err)
	assert.Equal(t, states[5], state(p))
	assert.ErrorIs(t, start(plain(func(s *settings) { s.Share = true })).Restore(ctx, loaded), constrained.ErrState)
}

func TestAPlayerGoesOnAfterAnError(t *testing.T) {
	g, store := graphtest.OnDemand(diamond(t))
	want, _ := run(t, g, plain(nil), "a")
	p, err := constrained.NewPlayer(g, seedsOf(g, "a"), plain(nil))
	require.NoError(t, err)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = p.Forward(cancelled, 9)
	require.ErrorIs(t, err, context.Canceled)
	store.Err = errors.New("the disk is gone")
	_, err = p.Forward(t.Context(), 9)
	require.ErrorIs(t, err, store.Err)
	store.Err = nil
	_, err = p.Forward(t.Context(), 9)
	require.NoError(t, err)
	for _, c := range p.Result().Concepts {
		assert.Equal(t, want[g.Name(c.Node)], c.Activation)
	}
	assert.Equal(t, len(want), p.Beat())
}

func TestInvalid(t *testing.T) {
	g := diamond(t)
	for want, change := range map[string]func(*settings){
		"weight of":         func(s *settings) { s.Weights = map[string]float64{"r": math.NaN()} },
		"more than max":     func(s *settings) { s.MinSpread = 51 },
		"0 or more":         func(s *settings) { s.MaxDistance = -1 },
		"unknown pattern":   func(s *settings) { s.Patterns = []constrained.Pattern{9} },
		"unknown direction": func(s *settings) { s.Direction = 9 },
		"include crossing":  func(s *settings) { s.Crossing = []string{"r"} },
		"namespaces":        func(s *settings) { s.Namespaces = []string{"b"} },
		"max-nodes":         func(s *settings) { *s = settings{} },
		"Degrade returned":  func(s *settings) { s.Degrade = func(constrained.Concept, int) float64 { return -1 } },
	} {
		_, err := constrained.Run(t.Context(), g, seedsOf(g, "a"), plain(change))
		assert.ErrorIs(t, err, constrained.ErrInvalid)
		assert.ErrorContains(t, err, want)
	}
	for _, seeds := range [][]constrained.Seed{nil, {{Node: 1}}, {{Node: 1, Activation: math.Inf(1)}}} {
		_, err := constrained.Run(t.Context(), g, seeds, plain(nil))
		assert.ErrorIs(t, err, constrained.ErrInvalid)
	}
	_, err := constrained.Run(t.Context(), g, seedsOf(g, "nobody"), plain(nil))
	assert.ErrorIs(t, err, graph.ErrNoNode)
}
