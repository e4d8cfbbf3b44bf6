package vector

import (
	"context"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// Activation is what one node has had. Each slice has an element for each seed.
type Activation struct {
	Node     graph.Node
	Total    float64
	Partial  []float64
	Impulses []int
	// Distance is the iteration in which the seed's activation first came: 0 for
	// the seed itself, and -1 if it never did.
	Distance []int
}

// Stats count a query's work.
type Stats struct {
	Activated  int `json:"activated"`  // nodes, with the seeds
	Lookups    int `json:"lookups"`    // of a node's links: one each time that a node fires
	Iterations int `json:"iterations"` // in which some node fired
}

// Spread returns the activated nodes, the most active first. Of equals, the
// one that was stored first comes first.
func Spread(ctx context.Context, g *graph.Snapshot, seeds []graph.Node, settings Settings) (_ []Activation, _ Stats, err error) {
	defer graph.Catch(&err)
	if err := settings.prepare(g, seeds, 1); err != nil {
		return nil, Stats{}, err
	}
	w := newWave(g, seeds, &settings, false)
	defer w.release()
	if err := w.run(ctx); err != nil {
		return nil, Stats{}, err
	}
	best := podium{size: settings.Top}
	for p, n := range w.nodes {
		best.offer(entry{score: w.total(place(p)), node: n, place: place(p)})
	}
	return w.activations(best.sorted()), w.stats(), nil
}

func (w *wave) stats() Stats { return Stats{len(w.nodes), w.lookups, w.iterations} }

func (w *wave) row(p place) []cell { return w.cells[int(p)*w.width:][:w.width] }

// ceiling keeps sums of huge weights finite, even along a path.
const ceiling = 1e300

func (w *wave) total(p place) (sum float64) {
	for _, c := range w.row(p) {
		sum += c.partial
	}
	return min(sum, ceiling)
}

func (w *wave) activations(entries []entry) []Activation {
	size := len(entries) * w.width
	list, partials, counts := make([]Activation, len(entries)), make([]float64, size), make([]int, 2*size)
	for i, e := range entries {
		a := Activation{Node: e.node, Total: w.total(e.place)}
		a.Partial, a.Impulses, a.Distance = take(&partials, w.width), take(&counts, w.width), take(&counts, w.width)
		for seed, c := range w.row(e.place) {
			a.Partial[seed], a.Impulses[seed], a.Distance[seed] = min(c.partial, ceiling), int(c.impulses), int(w.trails.senders[c.first].iteration)
		}
		list[i] = a
	}
	return list
}

// take cuts n elements from the start of *s.
func take[T any](s *[]T, n int) []T {
	part := (*s)[:n:n]
	*s = (*s)[n:]
	return part
}

// entry is a node to be ranked: by the lowest class, the highest score, and
// then the node that was stored first.
type entry struct {
	class int
	score float64
	node  graph.Node
	place place
}

func (a entry) compare(b entry) int {
	switch {
	case a.class != b.class:
		return a.class - b.class
	case a.score > b.score:
		return -1
	case a.score < b.score:
		return 1
	case a.node < b.node:
		return -1
	case a.node > b.node:
		return 1
	}
	return 0
}

// podium keeps the best entries of those offered, or all if its size is 0.
type podium struct {
	size    int
	entries []entry
	full    bool // entries[size-1] is a bar that later entries must pass
}

func (p *podium) admits(e entry) bool { return !p.full || e.compare(p.entries[p.size-1]) < 0 }

func (p *podium) offer(e entry) {
	if !p.admits(e) {
		return
	}
	if p.entries = append(p.entries, e); p.size > 0 && len(p.entries)/2 >= p.size {
		p.entries, p.full = p.sorted(), true
	}
}

func (p *podium) sorted() []entry {
	slices.SortFunc(p.entries, entry.compare)
	if p.size > 0 && len(p.entries) > p.size {
		return p.entries[:p.size]
	}
	return p.entries
}
