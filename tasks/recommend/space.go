package recommend

import (
	"cmp"
	"maps"
	"slices"

	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
	"github.com/evoke/evoke/spread/constrained"
)

type settingsChange func(*constrained.Settings)

// dimension holds the values that tuning tries for one setting. The first leaves
// it as the caller gave it.
type dimension []settingsChange

// point chooses a value in each dimension.
type point []byte

func valuesOf[T any](field func(*constrained.Settings) *T, values ...T) dimension {
	d := dimension{func(*constrained.Settings) {}}
	for _, v := range values {
		d = append(d, func(s *constrained.Settings) { *field(s) = v })
	}
	return d
}

// newSpace returns what tuning may change. It leaves alone what the caller set as
// a bound: namespaces, avoided nodes, time and nodes touched.
func newSpace(g *graph.Snapshot, training []example) []dimension {
	type s = constrained.Settings
	space := []dimension{
		valuesOf(func(s *s) *spread.Direction { return &s.Direction }, spread.Forward, spread.Backward, spread.Both),
		valuesOf(func(s *s) *constrained.Degradation { return &s.Degradation }, constrained.H0, constrained.H1, constrained.H2),
		valuesOf(func(s *s) *bool { return &s.Share }, false, true),
		valuesOf(func(s *s) *[]constrained.Pattern { return &s.Patterns }, patternSets()...),
		valuesOf(func(s *s) *int { return &s.MaxDistance }, 0, 1, 2, 3, 4, 6),
		valuesOf(func(s *s) *int { return &s.MaxFanOut }, 0, 10, 30, 100, 300),
		valuesOf(func(s *s) *int { return &s.MaxSpread }, 20, 50, 100, 200),
		valuesOf(func(s *s) *float64 { return &s.MinActivation }, 0, 0.01, 0.1, 0.5, 1),
		valuesOf(func(s *s) *bool { return &s.Reward }, false, true),
		valuesOf(func(s *s) *float64 { return &s.DefaultWeight }, 0, 0.1, 0.3, 0.6, 1),
	}
	for _, relation := range commonRelations(g, training) {
		d := dimension{func(*s) {}}
		for _, weight := range []float64{0, 0.25, 0.5, 1, 2, 4} {
			d = append(d, func(s *s) { s.Weights[relation] = weight })
		}
		space = append(space, d)
	}
	return space
}

// patternSets returns every combination of patterns, the empty one first.
func patternSets() [][]constrained.Pattern {
	sets := [][]constrained.Pattern{nil}
	for p := constrained.Ascending; p <= constrained.Crossing; p++ {
		for _, set := range sets {
			sets = append(sets, append(slices.Clip(set), p))
		}
	}
	return sets
}

// commonRelations returns the relations that the most seeds and wanted concepts
// have. Weights for rarer ones would only fit the training examples.
func commonRelations(g *graph.Snapshot, training []example) (names []string) {
	const most = 12
	counts := map[graph.Symbol]int{}
	for _, e := range training {
		nodes := slices.Clone(e.wanted)
		for _, s := range e.seeds {
			nodes = append(nodes, s.Node)
		}
		for _, n := range nodes {
			counted := map[graph.Symbol]bool{}
			for _, l := range slices.Concat(g.Out(n), g.In(n)) {
				if !counted[l.Relation] {
					counted[l.Relation] = true
					counts[l.Relation]++
				}
			}
		}
	}
	ranked := slices.SortedFunc(maps.Keys(counts), func(a, b graph.Symbol) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	for _, relation := range ranked[:min(most, len(ranked))] {
		names = append(names, g.Text(relation))
	}
	return names
}

// settingsAt returns base with the values that p chooses.
func settingsAt(space []dimension, p point, base constrained.Settings) constrained.Settings {
	s := base
	s.Weights = map[string]float64{}
	maps.Copy(s.Weights, base.Weights)
	for i, d := range space {
		d[p[i]](&s)
	}
	return s
}
