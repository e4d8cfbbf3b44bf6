package marker

import "github.com/evoke/evoke/smem/graph"

// Marker is a mark that any of a network's nodes may carry. It is also the
// [Condition] that a node carries it.
type Marker struct {
	net       *Network
	marks     *pyramid // nil while it marks nothing
	temporary bool
}

// Temporary returns a new marker that [Network.EndSequence] clears.
func (net *Network) Temporary() *Marker { return &Marker{net: net, temporary: true} }

// Context returns a new marker that outlasts sequences, until [Marker.Clear].
func (net *Network) Context() *Marker { return &Marker{net: net} }

// Clear takes the marker off every node, and frees its space. It can be used again.
func (m *Marker) Clear() { m.net.release(func(other *Marker) bool { return other == m }) }

// Has reports whether n carries the marker.
func (m *Marker) Has(n graph.Node) bool { return m.marks != nil && m.net.has(m.marks, n) }

func (m *Marker) pyramid() *pyramid {
	if m.marks == nil {
		m.marks, m.net.markers = m.net.blank(), append(m.net.markers, m)
	}
	return m.marks
}

// Mark puts the marker on those of the nodes that exist.
func (m *Marker) Mark(nodes ...graph.Node) {
	for _, n := range nodes {
		if m.net.g.Exists(n) {
			m.net.mark(m.pyramid(), n)
		}
	}
}

// Propagate marks a node, and every node that it leads to by any number of the
// steps, in any order. If that is many nodes, the propagation is recorded, and
// is not done again until a write touches it.
func (m *Marker) Propagate(from graph.Node, via ...Step) {
	net := m.net
	if r := net.record(from, via, false); r != nil && r.marks != nil {
		net.stats.Replayed++
		net.stats.Marks += int64(m.pyramid().include(r.marks))
		return
	}
	reached := net.blank()
	net.route.compile(net.g, via, false)
	net.flood(reached, []graph.Node{from}, nil, unlimited)
	m.pyramid().include(reached)
	if len(net.queue) < worthRecording {
		net.recycle(reached)
	} else {
		net.keep(net.record(from, via, true), reached)
	}
}

// PropagateFrom is [Marker.Propagate] from every node for which a condition
// holds. With no steps, it marks just those nodes.
func (m *Marker) PropagateFrom(start Condition, via ...Step) {
	net := m.net
	from, reached := net.Select(nil, start), net.blank()
	net.route.compile(net.g, via, false)
	net.flood(reached, from, nil, unlimited)
	m.pyramid().include(reached)
	net.recycle(reached)
}
