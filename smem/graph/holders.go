package graph

import "slices"

// Has reports whether n holds the key: a constant, a link, or with [KindAny]
// any value of an attribute.
func (s *Snapshot) Has(n Node, key Attr) bool {
	if key.Kind != KindLink {
		for _, a := range s.Attrs(n) {
			if a == key || key.Kind == KindAny && a.Name == key.Name {
				return true
			}
		}
		if key.Kind != KindAny {
			return false
		}
	}
	out := s.Out(n)
	const fewEnoughToScan = 32
	if key.Kind == KindLink && len(out) > fewEnoughToScan {
		return findSorted(s.In(Node(key.Bits)), n, key.Name) >= 0
	}
	for _, l := range out {
		if l.Relation == key.Name && (key.Kind == KindAny || uint64(l.Node) == key.Bits) {
			return true
		}
	}
	return false
}

// findSorted returns the place of a link among incoming links, or -1.
func findSorted(in []Link, from Node, relation Symbol) int {
	i, _ := slices.BinarySearchFunc(in, from, func(l Link, n Node) int { return int(l.Node) - int(n) })
	for ; i < len(in) && in[i].Node == from; i++ {
		if in[i].Relation == relation {
			return i
		}
	}
	return -1
}

// Estimate returns the number of nodes that [Snapshot.Holders] would look at.
func (s *Snapshot) Estimate(key Attr) int {
	switch {
	case key.Kind == KindLink:
		return len(s.In(Node(key.Bits)))
	case s.stored != nil:
		return must(s.stored.Count(key))
	default:
		return len(s.base.index.holdersOf(key)) + len(s.newHolders(key))
	}
}

// Holders appends to dst the nodes for which [Snapshot.Has] is true, in stored
// order.
func (s *Snapshot) Holders(dst []Node, key Attr) []Node {
	start := len(dst)
	switch {
	case key.Kind == KindLink:
		for _, l := range s.In(Node(key.Bits)) {
			if l.Relation == key.Name {
				dst = append(dst, l.Node)
			}
		}
		return dst
	case s.allInBase():
		return append(dst, s.base.index.holdersOf(key)...)
	case s.stored != nil:
		return append(dst, must(s.stored.Holders(key))...)
	default:
		dst = append(append(dst, s.base.index.holdersOf(key)...), s.newHolders(key)...)
	}
	// The indexes gain entries at once, but lose them only in a fold.
	holders := slices.DeleteFunc(inOrder(dst[start:]), func(n Node) bool { return !s.Has(n, key) })
	return dst[:start+len(holders)]
}

// Between appends to dst, in stored order, every node with a value of the
// attribute from low to high, and perhaps some others. If that would be more
// than limit nodes, it appends none and reports false.
func (s *Snapshot) Between(dst []Node, attribute Symbol, low, high float64, limit int) ([]Node, bool) {
	start := len(dst)
	if s.stored != nil {
		nodes := must(s.stored.Between(attribute, low, high, limit+1))
		if len(nodes) > limit {
			return dst, false
		}
		dst = append(dst, nodes...)
	} else {
		numbers, recent := s.base.index.between(attribute, low, high), s.newHolders(Attr{Name: attribute})
		if len(numbers)+len(recent) > limit {
			return dst, false
		}
		for _, x := range numbers {
			dst = append(dst, x.node)
		}
		dst = append(dst, recent...)
	}
	return dst[:start+len(inOrder(dst[start:]))], true
}

// newHolders returns the nodes that have gained the key since the last fold.
func (s *Snapshot) newHolders(key Attr) []Node {
	if s.recent != nil {
		if row := s.recent.find(key, s.version); row != nil {
			return row.holders
		}
	}
	return nil
}

func inOrder(nodes []Node) []Node {
	slices.Sort(nodes)
	return slices.Compact(nodes)
}
