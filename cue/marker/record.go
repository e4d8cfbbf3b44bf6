package marker

import (
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

const (
	// worthRecording is the fewest nodes of a propagation that Propagate records.
	worthRecording = 64
	// recordBytes bounds the records of one network.
	recordBytes = 16 << 20
	// entryBytes is about what a record takes without its marks.
	entryBytes = 256
)

// record is what is known of the propagation from one node by some steps.
type record struct {
	from    graph.Node
	via     []Step
	marks   *pyramid      // nil if it has not been made, or is stale
	checked graph.Version // the latest version in which marks is known to hold
	used    bool          // since eviction last passed
	// spent is the work that searches have done for want of marks, and price is
	// how much that must be before the next attempt to make them.
	spent, price int
}

// records keeps each record at its start node.
type records struct {
	at    map[graph.Node][]*record
	queue []*record // in the order in which eviction looks at them
	bytes int
}

// record returns the record of a propagation, without its marks if they are
// stale. If there is none, it returns nil, or with create an empty one.
func (net *Network) record(from graph.Node, via []Step, create bool) *record {
	all := &net.records
	for _, r := range all.at[from] {
		if slices.Equal(r.via, via) {
			if r.used = true; r.marks != nil && !net.holds(r) {
				net.forget(r)
			}
			return r
		}
	}
	if !create {
		return nil
	}
	if all.at == nil {
		all.at = map[graph.Node][]*record{}
	}
	net.makeRoom(entryBytes, nil)
	r := &record{from: from, via: slices.Clone(via)}
	all.at[from], all.queue = append(all.at[from], r), append(all.queue, r)
	return r
}

// holds reports whether r's marks are right for the network's snapshot. Only a
// change to the links of a marked node can make them wrong.
func (net *Network) holds(r *record) bool {
	g := net.g
	if r.checked == g.Version() {
		return true
	}
	suspects := net.queue[:0]
	if relinked, known := g.Relinked(r.checked); known {
		for _, n := range relinked {
			if net.has(r.marks, n) {
				suspects = append(suspects, n)
			}
		}
	} else {
		suspects = net.nodesOf(suspects, r.marks)
	}
	net.queue = suspects
	for _, step := range r.via {
		if step.Backward && g.InChanged(suspects, r.checked) || !step.Backward && g.OutChanged(suspects, r.checked) {
			return false
		}
	}
	r.checked = g.Version()
	return g.Exists(r.from)
}

// keep gives a record its marks, which it then owns.
func (net *Network) keep(r *record, marks *pyramid) {
	net.makeRoom(marks.bytes(), r)
	r.marks, r.checked = marks, net.g.Version()
	net.stats.Recorded++
}

func (net *Network) forget(r *record) {
	if r.marks != nil {
		net.records.bytes -= r.marks.bytes()
		net.recycle(r.marks)
		r.marks = nil
	}
}

// makeRoom counts more bytes, and evicts records other than spared until they
// fit. A record that has been used gets a second chance.
func (net *Network) makeRoom(bytes int, spared *record) {
	all := &net.records
	for all.bytes += bytes; all.bytes > recordBytes && len(all.queue) > 1; {
		r := all.queue[0]
		if all.queue = all.queue[1:]; r.used || r == spared {
			r.used, all.queue = false, append(all.queue, r)
			continue
		}
		net.forget(r)
		all.bytes -= entryBytes
		if all.at[r.from] = slices.DeleteFunc(all.at[r.from], func(other *record) bool { return other == r }); len(all.at[r.from]) == 0 {
			delete(all.at, r.from)
		}
	}
}

// Sift deletes from nodes, in place, those that a propagation would not mark,
// or with invert those that it would.
//
// For a few nodes it is far cheaper to search back from them than to mark a
// large hierarchy, so that is what it does, until the searches have cost as much
// as the propagation. Then it records the propagation, and each node is one test.
func (net *Network) Sift(nodes []graph.Node, invert bool, from graph.Node, via ...Step) []graph.Node {
	if len(nodes) == 0 {
		return nodes
	}
	r := net.record(from, via, true)
	marks := r.marks
	if marks != nil {
		net.stats.Replayed++
	} else {
		marks = net.towards(nodes, r)
	}
	net.stats.Tests += int64(len(nodes))
	nodes = slices.DeleteFunc(nodes, func(n graph.Node) bool { return net.has(marks, n) == invert })
	if marks != r.marks {
		net.recycle(marks)
	}
	return nodes
}

// towards returns marks that are right for the nodes, if not for others. It
// searches back from the nodes and propagates forward in turn, with a limit that
// doubles, so that it costs little more than the cheaper of the two.
func (net *Network) towards(nodes []graph.Node, r *record) *pyramid {
	start, marks := []graph.Node{r.from}, net.blank()
	for limit := 4*worthRecording + len(nodes); ; limit *= 2 {
		if r.spent > r.price {
			net.route.compile(net.g, r.via, false)
			if net.flood(marks, start, nil, r.spent) && len(net.queue) > 0 {
				r.spent, r.price = 0, len(net.queue)
				net.keep(r, marks)
				return marks
			}
			r.price = 2 * r.spent
			marks.clear()
		}
		pass := net.blank()
		net.route.compile(net.g, r.via, true)
		complete := net.flood(pass, nodes, nil, limit)
		if r.spent += len(net.queue); complete {
			net.route.compile(net.g, r.via, false)
			net.flood(marks, start, func(n graph.Node) bool { return net.has(pass, n) }, unlimited)
		}
		if net.recycle(pass); complete {
			return marks
		}
	}
}
