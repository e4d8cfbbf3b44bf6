package marker

import (
	"math"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

const unlimited = math.MaxInt

// next appends the nodes that are one step from n.
func (r *route) next(g *graph.Snapshot, n graph.Node, dst []graph.Node) []graph.Node {
	if len(r.out) > 0 {
		dst = appendEnds(dst, g.Out(n), r.out)
	}
	if len(r.in) > 0 {
		dst = appendEnds(dst, g.In(n), r.in)
	}
	return dst
}

func appendEnds(dst []graph.Node, links []graph.Link, relations []graph.Symbol) []graph.Node {
	for i := range links {
		if slices.Contains(relations, links[i].Relation) {
			dst = append(dst, links[i].Node)
		}
	}
	return dst
}

// flood is the one propagation over the base network. It marks, in a blank
// pyramid, the start nodes and all that net.route leads to from them, and leaves
// them in net.queue. If pass is not nil, it enters only nodes that pass. It gives
// up, and reports false, once it has marked more than limit.
//
// It goes breadth first, so that a distant store is asked once for each depth.
func (net *Network) flood(p *pyramid, from []graph.Node, pass func(graph.Node) bool, limit int) bool {
	g, queue := net.g, net.queue[:0]
	// enter keeps, of the nodes from queue[first] on, those that are new.
	enter := func(first int) {
		net.stats.Tests += int64(len(queue) - first)
		for _, n := range queue[first:] {
			if (pass == nil || pass(n)) && net.mark(p, n) {
				queue[first] = n
				first++
			}
		}
		queue = queue[:first]
	}
	for _, n := range from {
		if g.Exists(n) {
			queue = append(queue, n)
		}
	}
	enter(0)
	for done := 0; done < len(queue) && len(queue) <= limit; {
		g.Prefetch(queue[done:])
		for end := len(queue); done < end && len(queue) <= limit; done++ {
			first := len(queue)
			queue = net.route.next(g, queue[done], queue)
			enter(first)
		}
	}
	net.queue = queue
	return len(queue) <= limit
}
