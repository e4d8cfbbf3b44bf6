// Package marker propagates markers through a graph, and addresses the nodes
// that carry a combination of them.
//
// It follows H. Alshawi, "A clustering technique for semantic network
// processing" (1982). Nodes are grouped into clusters, those into clusters in
// turn, and so on up to an apex. A mark on a node is also put on the clusters
// above it, so that a search from the apex enters only clusters in which the
// combination may hold, and takes whole those in which it must. Here a cluster's
// marks are one machine word, so its members are tested together.
//
// If the graph is read on demand from a store, use a [Network] inside
// smem.Memory.View, which turns a failed read into an error.
package marker

import (
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// Network is a graph with its clusters, markers and recorded propagations. It
// and its markers are for one goroutine at a time.
type Network struct {
	g        *graph.Snapshot
	clusters *clusters
	capacity int        // the clusters that each pyramid has room for
	markers  []*Marker  // those that hold a pyramid
	spare    []*pyramid // cleared
	existing *pyramid   // marks every node; made when a negation first needs it
	records  records
	links    map[Step]*clusterLinks
	stats    Stats

	route  route
	queue  []graph.Node
	search search
	sorter *pyramid // in stored order
}

// Stats counts a network's work. Marks and Tests are the paper's primitive
// operations.
type Stats struct {
	Marks    int64 // nodes and cluster nodes that gained a marker
	Tests    int64 // nodes and cluster nodes whose markers were looked at
	Recorded int64 // propagations that were kept
	Replayed int64 // propagations that a record made needless
}

// New clusters a graph.
func New(g *graph.Snapshot, layout Layout) (*Network, error) {
	net := &Network{g: g}
	if err := net.Recluster(layout); err != nil {
		return nil, err
	}
	return net, nil
}

// Stats returns the counts so far.
func (net *Network) Stats() Stats { return net.stats }

// Recluster builds the pyramid again, which may pay after many writes. Markers
// stay on their nodes.
func (net *Network) Recluster(layout Layout) error {
	if err := layout.Validate(); err != nil {
		return err
	}
	net.rebuild(newClusters(net.g, layout))
	return nil
}

// rebuild moves the markers to new pyramids over these clusters, and drops all
// else that depends on the old ones.
func (net *Network) rebuild(c *clusters) {
	marked := make([][]graph.Node, len(net.markers))
	for i, m := range net.markers {
		marked[i] = net.nodesOf(nil, m.marks)
	}
	net.clusters, net.capacity = c, c.count()+c.count()/4
	net.spare, net.existing, net.records, net.links = nil, nil, records{}, nil
	for i, m := range net.markers {
		m.marks = net.blank()
		m.Mark(marked[i]...)
	}
}

// Advance moves the network to a later snapshot of its graph. New nodes join
// clusters, and deleted ones lose their markers. Other marks stay: a marker is
// not propagated again by itself. A recorded propagation is checked when it is
// next wanted, and dropped only if a node that it marked has been relinked.
//
// Given an earlier snapshot or another graph, the network starts afresh, with
// the same layout and no marks.
func (net *Network) Advance(g *graph.Snapshot) {
	old := net.g
	if g == old {
		return
	}
	net.g = g
	if !g.Follows(old) {
		net.release(func(*Marker) bool { return true })
		net.rebuild(newClusters(g, net.clusters.Layout))
		return
	}
	if net.clusters.admit(g); net.clusters.count() > net.capacity {
		net.rebuild(net.clusters)
	}
	if len(net.markers) > 0 || net.existing != nil {
		net.followNodes(old.Size())
	}
}

// followNodes mends the marks for nodes that have come and gone.
func (net *Network) followNodes(old graph.Size) {
	expected := old.Nodes
	for n := old.Last; n < net.g.Size().Last; {
		if n++; net.g.Exists(n) {
			expected++
			if net.existing != nil {
				net.mark(net.existing, n)
			}
		}
	}
	if expected == net.g.Size().Nodes {
		return
	}
	net.existing = nil
	for _, m := range net.markers {
		net.queue = net.nodesOf(net.queue[:0], m.marks)
		m.marks.clear()
		m.Mark(net.queue...)
	}
}

// blank returns a pyramid without marks, which recycle takes back.
func (net *Network) blank() *pyramid {
	if last := len(net.spare) - 1; last >= 0 {
		p := net.spare[last]
		net.spare = net.spare[:last]
		return p
	}
	return newPyramid(net.capacity, net.clusters.Size)
}

func (net *Network) recycle(p *pyramid) {
	p.clear()
	net.spare = append(net.spare, p)
}

// mark marks a node that exists, and reports whether it lacked the mark.
func (net *Network) mark(p *pyramid, n graph.Node) bool {
	at := net.clusters.placeOf(n)
	if p.has(at) {
		return false
	}
	net.stats.Marks += int64(p.add(at.cluster(), at.bit()))
	return true
}

func (net *Network) has(p *pyramid, n graph.Node) bool {
	return n <= net.clusters.last && p.has(net.clusters.placeOf(n))
}

// nodesOf appends the nodes that p marks, in the order of their clusters.
func (net *Network) nodesOf(dst []graph.Node, p *pyramid) []graph.Node {
	p.each(func(cluster int, members uint64) { dst = net.clusters.appendMembers(dst, cluster, members) })
	return dst
}

// everyNode returns the pyramid that marks the nodes that exist.
func (net *Network) everyNode() *pyramid {
	if net.existing == nil {
		p := net.blank()
		for n := range net.g.Nodes() {
			at := net.clusters.placeOf(n)
			p.add(at.cluster(), at.bit())
		}
		net.existing = p
	}
	return net.existing
}

// EndSequence ends a sequence of propagations: it clears the temporary markers,
// and leaves the context markers.
func (net *Network) EndSequence() { net.release(func(m *Marker) bool { return m.temporary }) }

func (net *Network) release(chosen func(*Marker) bool) {
	net.markers = slices.DeleteFunc(net.markers, func(m *Marker) bool {
		if chosen(m) {
			net.recycle(m.marks)
			m.marks = nil
		}
		return m.marks == nil
	})
}
