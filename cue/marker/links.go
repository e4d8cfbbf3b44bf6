package marker

import (
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// Propagation is a start node and the steps to follow from it.
type Propagation struct {
	From graph.Node
	Via  []Step
}

// Intersect appends the nodes that every one of the propagations marks, in
// stored order.
//
// With a [Layout.LinkLevel], it first propagates between clusters, which is
// approximate: it finds every cluster that could hold an answer, and perhaps
// more. The clusters on the paths to those get a pass marker, and the exact
// propagations enter no others.
func (net *Network) Intersect(dst []graph.Node, propagations ...Propagation) []graph.Node {
	markers := make(conjunction, len(propagations))
	passes := net.passMarkers(propagations)
	for i, p := range propagations {
		m := net.Temporary()
		defer m.Clear()
		if markers[i] = m; passes == nil {
			m.Propagate(p.From, p.Via...)
			continue
		}
		span := net.span()
		net.route.compile(net.g, p.Via, false)
		net.flood(m.pyramid(), []graph.Node{p.From}, func(n graph.Node) bool { return passes[i][net.groupOf(n, span)] }, unlimited)
	}
	return net.Select(dst, markers)
}

// group is a cluster at the level of the cluster links.
type group uint32

// span returns the number of clusters of nodes under one group.
func (net *Network) span() int {
	span := 1
	for level := 1; level < net.clusters.LinkLevel && span < net.capacity; level++ {
		span *= net.clusters.Size
	}
	return span
}

func (net *Network) groupOf(n graph.Node, span int) group {
	return group(net.clusters.placeOf(n).cluster() / span)
}

func (net *Network) groups() int { return net.capacity/net.span() + 1 }

// passMarkers returns, for each propagation, the groups that it need enter, or
// nil if there are no cluster links.
func (net *Network) passMarkers(propagations []Propagation) [][]bool {
	if net.clusters.LinkLevel == 0 {
		return nil
	}
	reached := make([][]bool, len(propagations))
	for i, p := range propagations {
		var start []group
		if net.g.Exists(p.From) {
			start = append(start, net.groupOf(p.From, net.span()))
		}
		reached[i] = net.approximate(start, p.Via, false, nil)
	}
	var meeting []group
	for g := range group(net.groups()) {
		if !slices.ContainsFunc(reached, func(marked []bool) bool { return !marked[g] }) {
			meeting = append(meeting, g)
		}
	}
	for i, p := range propagations {
		reached[i] = net.approximate(slices.Clone(meeting), p.Via, true, reached[i])
	}
	return reached
}

// approximate propagates over cluster links from the groups in queue, or with
// reversed traces back from them. If within is not nil, it stays within it.
func (net *Network) approximate(queue []group, via []Step, reversed bool, within []bool) []bool {
	marked := make([]bool, net.groups())
	for _, g := range queue {
		marked[g] = true
	}
	var links []*clusterLinks
	for _, step := range via {
		links = append(links, net.clusterLinks(Step{step.Relation, step.Backward != reversed}))
	}
	for i := 0; i < len(queue); i++ {
		for _, l := range links {
			net.stats.Tests += int64(len(l.next[queue[i]]))
			for _, g := range l.next[queue[i]] {
				if !marked[g] && (within == nil || within[g]) {
					marked[g], queue = true, append(queue, g)
				}
			}
		}
	}
	net.stats.Marks += int64(len(queue))
	return marked
}

// clusterLinks joins two groups wherever one step joins a node of each. A link
// that outlives its cause only makes the approximation rougher, so writes add
// links and never remove them.
type clusterLinks struct {
	next    [][]group // in order
	version graph.Version
}

// clusterLinks returns the links of a step, made or brought up to date.
func (net *Network) clusterLinks(step Step) *clusterLinks {
	g, l := net.g, net.links[step]
	nodes := g.Nodes()
	if l == nil {
		if l = (&clusterLinks{next: make([][]group, net.groups())}); net.links == nil {
			net.links = map[Step]*clusterLinks{}
		}
	} else if relinked, known := g.Relinked(l.version); known {
		nodes = slices.Values(relinked)
	}
	var r route
	r.compile(g, []Step{step}, false)
	span := net.span()
	for n := range nodes {
		from := net.groupOf(n, span)
		net.queue = r.next(g, n, net.queue[:0])
		for _, end := range net.queue {
			to := net.groupOf(end, span)
			if i, found := slices.BinarySearch(l.next[from], to); !found && to != from {
				l.next[from] = slices.Insert(l.next[from], i, to)
			}
		}
	}
	l.version, net.links[step] = g.Version(), l
	return l
}
