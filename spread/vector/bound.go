package vector

import (
	"context"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// boundLookups is the most nodes whose links Bound reads.
const boundLookups = 4096

// Bound returns a number of nodes that the query cannot pass, without running it.
//
// It adds up the degrees of the nodes that could fire: for one iteration the
// seeds, for two their neighbours as well, and so on. If those are more than
// 4,096, it gives up and returns the size of the graph.
func Bound(ctx context.Context, g *graph.Snapshot, seeds []graph.Node, settings Settings) (nodes int, err error) {
	defer graph.Catch(&err)
	if err := settings.prepare(g, seeds, 1); err != nil {
		return 0, err
	}
	if settings.Threshold > 1 {
		return len(seeds), nil // Not even a seed fires.
	}
	b := bounder{g: g, filter: newFilter(g, &settings), seen: map[graph.Node]bool{}}
	for _, n := range slices.Concat(seeds, settings.Avoid) {
		b.seen[n] = true
	}
	nodes, frontier := len(seeds), seeds
	for left := settings.Iterations; left > 0 && len(frontier) > 0; left-- {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		g.Prefetch(frontier)
		if left == 1 {
			return min(nodes+b.degrees(frontier), g.Size().Nodes), nil
		}
		frontier = b.beyond(frontier, boundLookups-nodes)
		if nodes += len(frontier); nodes > boundLookups {
			return g.Size().Nodes, nil
		}
	}
	return nodes, nil
}

type bounder struct {
	g      *graph.Snapshot
	filter filter
	seen   map[graph.Node]bool
}

func (b *bounder) degrees(nodes []graph.Node) (sum int) {
	for _, n := range nodes {
		for _, links := range b.filter.links(b.g, n) {
			if b.filter.all {
				sum += len(links)
				continue
			}
			for _, l := range links {
				if b.filter.follows(l) {
					sum++
				}
			}
		}
	}
	return sum
}

// beyond returns the neighbours that have not been seen, or more than most of them.
func (b *bounder) beyond(nodes []graph.Node, most int) (next []graph.Node) {
	for _, n := range nodes {
		for _, links := range b.filter.links(b.g, n) {
			for _, l := range links {
				if b.seen[l.Node] || !b.filter.follows(l) {
					continue
				}
				if b.seen[l.Node], next = true, append(next, l.Node); len(next) > most {
					return next
				}
			}
		}
	}
	return next
}
