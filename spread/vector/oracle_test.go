package vector_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/internal/graphtest"
	"github.com/evoke/evoke/spread/vector"
)

// oracle is the paper's formulas, over every node in every iteration.
type oracle struct {
	vector.Settings
	g     *graph.Snapshot
	seeds []graph.Node
	nodes map[graph.Node]*vector.Activation
	// senders holds, by seed and node, those whose impulses came first.
	senders []map[graph.Node][]graph.Node
}

func (o *oracle) output(input []float64) []bool {
	ones, sum := make([]bool, len(input)), 0.0
	for i, x := range input {
		ones[i], sum = x > 0 && x >= o.Threshold, sum+x
	}
	if !slices.Contains(ones, true) && sum >= o.Threshold {
		for i, x := range input {
			ones[i] = x > 0 && x == slices.Max(input)
		}
	}
	return ones
}

func (o *oracle) receive(input map[graph.Node][]float64, n graph.Node, seed int, amount float64, iteration int) *vector.Activation {
	width := len(o.seeds)
	if o.nodes[n] == nil {
		o.nodes[n] = &vector.Activation{Node: n, Partial: make([]float64, width), Impulses: make([]int, width), Distance: slices.Repeat([]int{-1}, width)}
	}
	if input[n] == nil {
		input[n] = make([]float64, width)
	}
	a := o.nodes[n]
	input[n][seed], a.Total, a.Partial[seed] = input[n][seed]+amount, a.Total+amount, a.Partial[seed]+amount
	if a.Impulses[seed] += min(iteration, 1); a.Distance[seed] < 0 {
		a.Distance[seed] = iteration
	}
	return a
}

func (o *oracle) links(n graph.Node) []graph.Link {
	links := slices.Clone(o.g.Out(n))
	if o.Incoming {
		links = append(links, o.g.In(n)...)
	}
	return slices.DeleteFunc(links, func(l graph.Link) bool {
		return l.Weight == 0 || o.Types != nil && !slices.Contains(o.Types, o.g.Text(l.Relation)) ||
			slices.Contains(o.Avoid, l.Node) && !slices.Contains(o.seeds, l.Node)
	})
}

func (o *oracle) run() {
	input := map[graph.Node][]float64{}
	for i, n := range o.seeds {
		o.receive(input, n, i, 1, 0)
		o.senders = append(o.senders, map[graph.Node][]graph.Node{})
	}
	for iteration := 1; iteration <= o.Iterations; iteration++ {
		next := map[graph.Node][]float64{}
		for n := range o.g.Nodes() {
			for seed, one := range o.output(input[n]) {
				for _, l := range o.links(n) {
					amount := l.Weight * math.Pow(o.Decay, float64(iteration-1))
					if one && amount > 0 && o.receive(next, l.Node, seed, amount, iteration).Distance[seed] == iteration {
						o.senders[seed][l.Node] = append(o.senders[seed][l.Node], n)
					}
				}
			}
		}
		input = next
	}
}

func (o *oracle) sum(path []graph.Node) (sum float64) {
	for _, n := range path {
		sum += o.nodes[n].Total
	}
	return sum
}

// leg returns the best way from a seed to n.
func (o *oracle) leg(seed int, n graph.Node) (best []graph.Node) {
	for _, sender := range o.senders[seed][n] {
		if way := o.leg(seed, sender); best == nil || o.sum(way) > o.sum(best) {
			best = way
		}
	}
	return append(best, n)
}

// paths returns the best paths between two seeds, as text.
func (o *oracle) paths(a, b int) (lines []string) {
	var paths [][]graph.Node
	for n := range o.g.Nodes() {
		if at := o.nodes[n]; at != nil && at.Distance[a] >= 0 && at.Distance[b] >= 0 {
			back := o.leg(b, n)
			slices.Reverse(back)
			path := append(o.leg(a, n), back[1:]...)
			if len(slices.Compact(slices.Sorted(slices.Values(path)))) == len(path) {
				paths = append(paths, path)
			}
		}
	}
	slices.SortStableFunc(paths, func(p, q []graph.Node) int {
		if o.Shortest && len(p) != len(q) {
			return len(p) - len(q)
		}
		return cmp.Compare(o.sum(q), o.sum(p))
	})
	for _, p := range paths {
		if line := fmt.Sprint(o.sum(p), p); !slices.Contains(lines, line) && (o.Top == 0 || len(lines) < o.Top) {
			lines = append(lines, line)
		}
	}
	return lines
}

// ranked returns the nodes that at least so many seeds reached.
func (o *oracle) ranked(fewest int) []vector.Activation {
	reached := func(a vector.Activation) int {
		return len(slices.DeleteFunc(slices.Clone(a.Distance), func(d int) bool { return d < 0 }))
	}
	list := []vector.Activation{}
	for n := range o.g.Nodes() {
		if a := o.nodes[n]; a != nil && reached(*a) >= fewest && (fewest == 1 || !slices.Contains(o.seeds, n)) {
			list = append(list, *a)
		}
	}
	slices.SortStableFunc(list, func(a, b vector.Activation) int {
		return cmp.Or((fewest-1)*(reached(b)-reached(a)), cmp.Compare(b.Total, a.Total))
	})
	return list[:min(len(list), cmp.Or(o.Top, len(list)))]
}

func TestAgainstTheOracle(t *testing.T) {
	pathCount := 0
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 2))
		g := graphtest.Random(t, r, 40, "p", "q", "r")
		o := oracle{g: g, seeds: graphtest.Nodes(r, g, 2+r.IntN(2)), nodes: map[graph.Node]*vector.Activation{}, Settings: vector.Settings{
			Threshold: graphtest.Pick(r, 0, 0, 0.5, 0.75, 1, 1.5), Decay: graphtest.Pick(r, 1, 1, 0.5, 0.5, 0), Incoming: r.IntN(3) > 0,
			Types: graphtest.Some(r, "p", "q"), Iterations: r.IntN(6), Avoid: graphtest.Nodes(r, g, r.IntN(2)),
			MaxNodes: 100, Top: graphtest.Pick(r, 0, 1, 3), Shortest: r.IntN(3) == 0,
		}}
		o.run()
		if seed%2 == 0 {
			g, _ = graphtest.OnDemand(g)
		}
		nodes, stats, err := vector.Spread(t.Context(), g, o.seeds, o.Settings)
		require.NoError(t, err)
		require.Equal(t, o.ranked(1), nodes, "seed %d", seed)
		require.Equal(t, len(o.nodes), stats.Activated, "seed %d", seed)
		bound, err := vector.Bound(t.Context(), g, o.seeds, o.Settings)
		require.NoError(t, err)
		require.GreaterOrEqual(t, bound, stats.Activated, "seed %d", seed)

		found, err := vector.Connect(t.Context(), g, o.seeds, o.Settings)
		require.NoError(t, err)
		require.Equal(t, o.ranked(2), found.Nodes, "seed %d", seed)
		var want, got []string
		for a := range o.seeds {
			for b := a + 1; b < len(o.seeds); b++ {
				want = append(want, o.paths(a, b)...)
			}
		}
		for _, p := range found.Paths {
			got = append(got, fmt.Sprint(p.Activation, checkedNodes(t, g, p)))
		}
		require.ElementsMatch(t, want, got, "seed %d", seed)
		pathCount += len(got)
	}
	require.Greater(t, pathCount, 1000, "the graphs should have paths")
}

// checkedNodes returns a path's nodes, and checks that its links are in the graph.
func checkedNodes(t *testing.T, g *graph.Snapshot, p vector.Path) []graph.Node {
	nodes := []graph.Node{p.Steps[0].Node}
	for i, step := range p.Steps[1:] {
		from, to := nodes[i], step.Node
		if step.Backward {
			from, to = to, from
		}
		require.True(t, g.Has(from, graph.Attr{Name: step.Relation, Kind: graph.KindLink, Bits: uint64(to)}))
		nodes = append(nodes, step.Node)
	}
	return nodes
}
