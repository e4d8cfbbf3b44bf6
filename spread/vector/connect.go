package vector

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// Connections are where the activation of several seeds meets.
type Connections struct {
	// Nodes holds the connecting nodes: those, other than seeds, that two seeds or
	// more have reached. Those that the most seeds reached come first, and then
	// the most active.
	Nodes []Activation
	Paths []Path // the best first
	Stats Stats
}

// Path joins two seeds through a node that both have reached. From each seed to
// that node, it takes the most active of the ways by which activation first came.
// No node is in it twice.
type Path struct {
	Steps      []Step  // from the earlier seed to the later
	Activation float64 // the sum over its nodes
}

// Step is a node of a path, and the link that joins it to the one before.
type Step struct {
	Node       graph.Node
	Activation float64
	Relation   graph.Symbol // zero in the first step
	Backward   bool         // the link points at the node before
}

// Connect spreads from two or more seeds, and returns the connecting nodes and
// the most activated paths. After n iterations, a path has up to 2n links.
func Connect(ctx context.Context, g *graph.Snapshot, seeds []graph.Node, settings Settings) (c Connections, err error) {
	defer graph.Catch(&err)
	if err := settings.prepare(g, seeds, 2); err != nil {
		return c, err
	}
	c, joined, err := connect(ctx, g, seeds, &settings)
	for range min(settings.Deepen, MaxIterations-settings.Iterations) {
		if err != nil || joined || c.Stats.Iterations < settings.Iterations {
			break
		}
		settings.Iterations++
		last := c
		if c, joined, err = connect(ctx, g, seeds, &settings); errors.Is(err, ErrTooManyNodes) {
			return last, nil
		}
	}
	return c, err
}

// connect also reports whether every pair of seeds has a path.
func connect(ctx context.Context, g *graph.Snapshot, seeds []graph.Node, s *Settings) (c Connections, joined bool, err error) {
	w := newWave(g, seeds, s, true)
	defer w.release()
	if err := w.run(ctx); err != nil {
		return c, false, err
	}
	w.settle()
	c.Stats, joined = w.stats(), true
	c.Nodes = w.connecting()
	for a := range seeds {
		for b := a + 1; b < len(seeds); b++ {
			if err := ctx.Err(); err != nil {
				return Connections{}, false, err
			}
			paths := w.paths(a, b)
			c.Paths, joined = append(c.Paths, paths...), joined && len(paths) > 0
		}
	}
	slices.SortStableFunc(c.Paths, func(a, b Path) int {
		if w.settings.Shortest && len(a.Steps) != len(b.Steps) {
			return len(a.Steps) - len(b.Steps)
		}
		return cmp.Compare(b.Activation, a.Activation)
	})
	return c, joined, nil
}

// connecting lists in w.meetings the nodes that several seeds have reached, and
// returns the best of those that are not seeds.
func (w *wave) connecting() []Activation {
	best := podium{size: w.settings.Top}
	w.meetings = w.meetings[:0]
	for p := range place(len(w.nodes)) {
		reached := 0
		for _, c := range w.row(p) {
			reached += int(min(c.first, 1))
		}
		if reached < 2 {
			continue
		}
		if w.meetings = append(w.meetings, p); int(p) >= w.width {
			best.offer(entry{-reached, w.total(p), w.nodes[p], p})
		}
	}
	return w.activations(best.sorted())
}

// paths returns the best paths between two seeds.
func (w *wave) paths(a, b int) (paths []Path) {
	// Each node of a path may propose that same path, so enough are kept to leave
	// Top distinct ones.
	best := podium{size: min(w.settings.Top, len(w.meetings)) * (2*w.iterations + 1)}
	var steps []Step
	for _, p := range w.meetings {
		first, second := w.row(p)[a].first, w.row(p)[b].first
		if first == nobody || second == nobody {
			continue
		}
		from, to := &w.trails.senders[first], &w.trails.senders[second]
		if from.from == to.from && min(first, second) != origin {
			continue // The commonest repeat, by far: both seeds came through one hub.
		}
		e := entry{score: from.sum + w.total(p) + to.sum, node: w.nodes[p], place: p}
		if w.settings.Shortest {
			e.class = int(from.links + to.links)
		}
		if !best.admits(e) {
			continue
		}
		if steps = w.appendPath(steps[:0], p, a, b); isSimple(steps, int(from.links)) {
			best.offer(e)
		}
	}
	seen := map[string]bool{}
	for _, e := range best.sorted() {
		steps := w.appendPath(nil, e.place, a, b)
		if key := pathKey(steps); !seen[key] && (w.settings.Top == 0 || len(paths) < w.settings.Top) {
			seen[key], paths = true, append(paths, Path{steps, e.score})
		}
	}
	return paths
}

// appendPath appends to an empty slice the steps from seed a through p to seed b.
func (w *wave) appendPath(steps []Step, p place, a, b int) []Step {
	for at := p; ; {
		s := w.senderOf(at, a)
		if steps, at = append(steps, Step{w.nodes[at], w.total(at), s.relation, s.backward}), s.from; s.links == 0 {
			break
		}
	}
	slices.Reverse(steps)
	for s := w.senderOf(p, b); s.links > 0; s = w.senderOf(s.from, b) {
		steps = append(steps, Step{w.nodes[s.from], w.total(s.from), s.relation, !s.backward})
	}
	return steps
}

// isSimple reports whether the two legs that meet at steps[middle] share no other node.
func isSimple(steps []Step, middle int) bool {
	return !slices.ContainsFunc(steps[:middle], func(a Step) bool {
		return slices.ContainsFunc(steps[middle+1:], func(b Step) bool { return a.Node == b.Node })
	})
}

func pathKey(steps []Step) string {
	var key []byte
	for _, s := range steps {
		key = append(key, byte(s.Node), byte(s.Node>>8), byte(s.Node>>16), byte(s.Node>>24))
	}
	return string(key)
}
