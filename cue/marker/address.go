package marker

import (
	"math/bits"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// Count returns the number of nodes for which a condition holds.
func (net *Network) Count(c Condition) int { return net.address(c).count }

// Select appends the nodes for which a condition holds, in stored order.
func (net *Network) Select(dst []graph.Node, c Condition) []graph.Node {
	s, start := net.address(c), len(dst)
	dst = slices.Grow(dst, s.count)
	for _, r := range s.found {
		if net.clusters.natural() && r.clusters > 1 {
			dst = appendRun(dst, graph.Node(r.first*wordBits), r.clusters*wordBits)
			continue
		}
		for i := range r.clusters {
			dst = net.clusters.appendMembers(dst, r.first+i, r.members)
		}
	}
	if net.clusters.Clustering != ByCreation {
		net.sort(dst[start:])
	}
	return dst
}

// search is one descent from the apex.
type search struct {
	wanted []*pyramid  // markers that a node must carry, which need no dispatch
	rest   conjunction // whatever else must hold
	size   int
	full   uint64
	found  []run
	count  int // of nodes found
	opened int // clusters whose members were tested
}

// run is the same members of each of some clusters in a row.
type run struct {
	first, clusters int
	members         uint64
}

func (net *Network) address(c Condition) *search {
	s := &net.search
	s.wanted, s.rest, s.found, s.count, s.opened = s.wanted[:0], s.rest[:0], s.found[:0], 0, 0
	if !c.belongs(net) {
		panic("marker: a condition has a marker of another network")
	}
	if !s.require(c) {
		return s
	}
	if len(s.wanted) == 0 {
		s.wanted = append(s.wanted, net.everyNode()) // A negation alone would hold for empty places too.
	}
	shape := s.wanted[0]
	s.size, s.full = shape.size, shape.full
	s.descend(len(shape.upper), 0)
	net.stats.Tests += int64(s.opened * s.size)
	return s
}

// require adds a condition to the search, and reports false if it cannot hold.
func (s *search) require(c Condition) bool {
	switch c := c.(type) {
	case *Marker:
		s.wanted = append(s.wanted, c.marks)
		return c.marks != nil
	case conjunction:
		for _, part := range c {
			if !s.require(part) {
				return false
			}
		}
	default:
		s.rest = append(s.rest, c)
	}
	return true
}

// bounds is Condition.bounds for the whole search.
func (s *search) bounds(level, i int) summary {
	s.opened++
	b := summary{s.full, s.full}
	for _, p := range s.wanted {
		w := p.upper[level-1][i]
		b.some, b.all = b.some&w.some, b.all&w.all
	}
	if len(s.rest) > 0 {
		w := s.rest.bounds(level, i)
		b.some, b.all = b.some&w.some, b.all&w.all
	}
	return b
}

func (s *search) descend(level, i int) {
	b := s.bounds(level, i)
	for b.some != 0 {
		member := bits.TrailingZeros64(b.some)
		child, whole := i*s.size+member, bits.TrailingZeros64(^(b.all >> member))
		switch {
		case whole > 0:
			span := 1
			for range level - 1 {
				span *= s.size
			}
			s.found = append(s.found, run{child * span, whole * span, s.full})
			s.count += whole * span * s.size
			b.some &^= (1<<whole - 1) << member
			continue
		case level > 1:
			s.descend(level-1, child)
		default:
			s.testNodes(child)
		}
		b.some &= b.some - 1
	}
}

func (s *search) testNodes(cluster int) {
	s.opened++
	members := s.full
	for _, p := range s.wanted {
		members &= p.base[cluster]
	}
	if len(s.rest) > 0 {
		members &= s.rest.bounds(0, cluster).some
	}
	if members != 0 {
		s.found = append(s.found, run{cluster, 1, members})
		s.count += bits.OnesCount64(members)
	}
}

// appendMembers appends the nodes of a cluster whose bits are set.
func (c *clusters) appendMembers(dst []graph.Node, cluster int, members uint64) []graph.Node {
	if c.natural() {
		return appendBits(dst, cluster, members)
	}
	nodes := c.members[cluster]
	if bits.OnesCount64(members) == len(nodes) {
		return append(dst, nodes...)
	}
	for ; members != 0; members &= members - 1 {
		dst = append(dst, nodes[bits.TrailingZeros64(members)])
	}
	return dst
}

// appendBits appends the nodes whose numbers are the set bits of a word.
func appendBits(dst []graph.Node, word int, members uint64) []graph.Node {
	first := graph.Node(word * wordBits)
	if members == ^uint64(0) {
		return appendRun(dst, first, wordBits)
	}
	start, count := len(dst), bits.OnesCount64(members)
	dst = slices.Grow(dst, count)[:start+count]
	for i := range dst[start:] {
		dst[start+i] = first + graph.Node(bits.TrailingZeros64(members))
		members &= members - 1
	}
	return dst
}

// appendRun appends count nodes in a row; count is a multiple of 8.
func appendRun(dst []graph.Node, n graph.Node, count int) []graph.Node {
	start := len(dst)
	dst = slices.Grow(dst, count)[:start+count]
	for rest := dst[start:]; len(rest) >= 8; rest, n = rest[8:], n+8 {
		rest[0], rest[1], rest[2], rest[3], rest[4], rest[5], rest[6], rest[7] = n, n+1, n+2, n+3, n+4, n+5, n+6, n+7
	}
	return dst
}

// sort puts distinct nodes in stored order, in linear time, by marking them in a
// pyramid that is in that order.
func (net *Network) sort(nodes []graph.Node) {
	if words := place(net.clusters.last).cluster() + 1; net.sorter == nil || len(net.sorter.base) < words {
		net.sorter = newPyramid(words+words/4, wordBits)
	}
	p := net.sorter
	for _, n := range nodes {
		if at := place(n); p.base[at.cluster()] == 0 {
			p.add(at.cluster(), at.bit())
		} else {
			p.base[at.cluster()] |= at.bit()
		}
	}
	nodes = nodes[:0]
	p.each(func(word int, members uint64) { nodes = appendBits(nodes, word, members) })
	p.clear()
}
