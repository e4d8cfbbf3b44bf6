package constrained_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
	"github.com/evoke/evoke/spread/constrained"
	"github.com/evoke/evoke/spread/internal/graphtest"
)

// oracle is the paper's Algorithm 1, with lists, maps and names.
type oracle struct {
	settings
	g              *graph.Snapshot
	activation     map[graph.Node]float64
	path           map[graph.Node][]graph.Node
	queued, spread []graph.Node
	carried        map[[2]graph.Node]bool
}

func (o *oracle) weight(l graph.Link, backward bool) float64 {
	relation := o.g.Text(l.Relation)
	directed := o.Direction == spread.Both || backward == (o.Direction == spread.Backward)
	has := func(p constrained.Pattern) bool { return slices.Contains(o.Patterns, p) }
	followed := len(o.Patterns) == 0 && directed ||
		has(constrained.Ascending) && !backward && (relation == "is-a" || relation == "instance-of") ||
		has(constrained.Descending) && backward && relation == "is-a" ||
		has(constrained.Nominal) && backward && relation == "instance-of" ||
		has(constrained.Crossing) && directed && (slices.Contains(o.Crossing, relation) || o.Crossing == nil && len(relation) == 1)
	if weight, listed := o.Weights[relation]; followed && listed {
		return l.Weight * weight
	} else if followed {
		return l.Weight * o.DefaultWeight
	}
	return 0
}

func (o *oracle) run() {
	for len(o.queued) > 0 && (o.MaxSpread == 0 || len(o.spread) < o.MaxSpread) {
		n := slices.MaxFunc(o.queued, func(a, b graph.Node) int { return cmp.Compare(o.activation[a], o.activation[b]) })
		if len(o.spread) >= o.MinSpread && o.activation[n] < o.MinActivation {
			return
		}
		o.queued, o.spread = slices.DeleteFunc(o.queued, func(m graph.Node) bool { return m == n }), append(o.spread, n)
		o.spreadFrom(n)
	}
}

func (o *oracle) spreadFrom(n graph.Node) {
	var links []graph.Link
	for i, l := range slices.Concat(o.g.Out(n), o.g.In(n)) {
		if l.Weight = o.weight(l, i >= len(o.g.Out(n))); l.Weight > 0 {
			links = append(links, l)
		}
	}
	distance := len(o.path[n]) - 1
	if o.MaxDistance > 0 && distance == o.MaxDistance || o.MaxFanOut > 0 && len(links) > o.MaxFanOut && distance > 0 {
		return
	}
	output := o.activation[n]
	if x := output / float64(len(o.spread)); o.Degradation == constrained.H2 {
		output = (1 + x) * math.Exp(-x)
	} else if o.Degradation == constrained.H1 && distance > 0 {
		output /= float64(distance)
	}
	if o.Share {
		output /= float64(len(links))
	}
	for _, l := range links {
		m := l.Node
		if len(o.path[m]) != 1 && (slices.Contains(o.Avoid, m) || o.Namespaces != nil && !strings.HasPrefix(o.g.Name(m), o.Namespaces[0])) {
			continue
		}
		o.activation[m] += float64(l.Weight * output)
		o.carried[[2]graph.Node{n, m}], o.carried[[2]graph.Node{m, n}] = true, true
		if o.path[m] == nil {
			o.queued = append(o.queued, m)
		}
		if o.path[m] == nil || !slices.Contains(o.spread, m) && len(o.path[m]) > distance+2 {
			o.path[m] = append(slices.Clone(o.path[n]), m)
		}
	}
}

// count adds to through each path that begins with path and ends at a seed with a higher number.
func (o *oracle) count(path []graph.Node, through map[graph.Node]int) {
	last := path[len(path)-1]
	if len(o.path[last]) == 1 && last > path[0] {
		for _, n := range path {
			through[n]++
		}
	}
	for _, n := range o.spread {
		if o.carried[[2]graph.Node{last, n}] && !slices.Contains(path, n) {
			o.count(append(path, n), through)
		}
	}
}

func randomSettings(r *rand.Rand, g *graph.Snapshot) settings {
	pick := func(choices ...int) int { return graphtest.Pick(r, choices...) }
	s := constrained.DefaultSettings()
	s.Direction, s.Degradation = spread.Direction(r.IntN(3)), constrained.Degradation(r.IntN(3))
	s.Weights = map[string]float64{graphtest.Pick(r, "is-a", "p", "absent"): graphtest.Pick(r, 0, 0.3, 2)}
	s.DefaultWeight, s.MinActivation = graphtest.Pick(r, 1, 1, 0.7, 0), graphtest.Pick(r, 0, 0, 0.5, 1)
	s.MinSpread, s.MaxSpread, s.MaxDistance, s.MaxFanOut = pick(0, 2, 5), pick(0, 5, 12), pick(0, 0, 1, 3), pick(0, 0, 2, 4)
	s.Share, s.Reward, s.Avoid = r.IntN(2) == 0, s.MaxSpread > 0, graphtest.Nodes(r, g, r.IntN(2))
	if r.IntN(2) == 0 {
		s.Patterns = graphtest.Some(r, constrained.Ascending, constrained.Descending, constrained.Nominal, constrained.Crossing)
	}
	if slices.Contains(s.Patterns, constrained.Crossing) {
		s.Crossing = graphtest.Some(r, "p", "is-a", "hyponym")
	}
	return s
}

func TestAgainstTheOracle(t *testing.T) {
	rewarded := 0
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 1))
		g := graphtest.Random(t, r, 30, "is-a", "instance-of", "hyponym", "p", "q")
		o := oracle{settings: randomSettings(r, g), g: g, queued: graphtest.Nodes(r, g, 1+r.IntN(3)),
			activation: map[graph.Node]float64{}, path: map[graph.Node][]graph.Node{}, carried: map[[2]graph.Node]bool{}}
		var seeds []constrained.Seed
		for _, n := range o.queued {
			o.activation[n], o.path[n] = graphtest.Pick(r, 1, 1, 0.5, 3), []graph.Node{n}
			seeds = append(seeds, constrained.Seed{Node: n, Activation: o.activation[n]})
		}
		if r.IntN(2) == 0 && !slices.ContainsFunc(o.queued, func(n graph.Node) bool { return g.Name(n)[0] == 'b' }) {
			o.Namespaces = []string{"a:"}
		}
		if seed%2 == 0 {
			g, _ = graphtest.OnDemand(g)
		}
		result, err := constrained.Run(t.Context(), g, seeds, o.settings)
		require.NoError(t, err)

		o.run()
		through := map[graph.Node]int{}
		for _, s := range seeds {
			if o.Reward && slices.Contains(o.spread, s.Node) {
				o.count([]graph.Node{s.Node}, through)
			}
		}
		require.Len(t, result.Concepts, len(o.spread), "seed %d", seed)
		require.Equal(t, len(o.path), result.Stats.Activated, "seed %d", seed)
		for i, c := range result.Concepts {
			want := o.activation[c.Node]
			if len(o.path[c.Node]) > 1 {
				want *= math.Log(float64(through[c.Node]+1)) + 1
				rewarded += min(1, through[c.Node])
			}
			var path []graph.Node
			for _, on := range result.Path(c) {
				path = append(path, on.Node)
			}
			require.Equal(t, o.spread[c.Beat-1], c.Node, "seed %d", seed)
			require.InEpsilon(t, want, c.Activation, 1e-12, "seed %d", seed)
			require.Equal(t, o.path[c.Node], path, "seed %d", seed)
			require.GreaterOrEqual(t, result.Concepts[max(0, i-1)].Activation, c.Activation)
		}
	}
	require.Greater(t, rewarded, 200, "the graphs should exercise the reward")
}
