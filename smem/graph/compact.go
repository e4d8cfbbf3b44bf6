package graph

// lists holds one list for each node, end to end.
type lists[T any] struct {
	starts []uint32 // node n's list is items[starts[n]:starts[n+1]]
	items  []T
}

func (l *lists[T]) of(n Node) []T {
	if int(n)+1 >= len(l.starts) {
		return nil
	}
	from, to := l.starts[n], l.starts[n+1]
	return l.items[from:to:to]
}

// compact is the read-only bulk of a graph in RAM.
type compact struct {
	names   []Symbol // by node
	exists  []bool   // by node
	named   []Node   // by symbol
	attrs   lists[Attr]
	out, in lists[Link]
	targets targets
	index   index
}

func (c *compact) has(n Node) bool { return int(n) < len(c.exists) && c.exists[n] }

func (c *compact) record(n Node) Record {
	if !c.has(n) {
		return Record{}
	}
	return Record{true, c.names[n], c.attrs.of(n), c.out.of(n), c.in.of(n)}
}

func (c *compact) nodeNamed(name Symbol) Node {
	if int(name) >= len(c.named) {
		return None
	}
	return c.named[name]
}

// size is roughly the work that rebuilding c takes.
func (c *compact) size() int { return len(c.names) + len(c.attrs.items) + len(c.out.items) }

// finish derives the incoming links and the index from the rest.
func (c *compact) finish() {
	starts := make([]uint32, len(c.names)+2)
	for _, l := range c.out.items {
		starts[l.Node+2]++
	}
	accumulate(starts)
	items := make([]Link, len(c.out.items))
	for from := range Node(len(c.names)) {
		for _, l := range c.out.of(from) {
			items[starts[l.Node+1]] = Link{from, l.Relation, l.Weight}
			starts[l.Node+1]++
		}
	}
	c.in = lists[Link]{starts[:len(c.names)+1], items}
	c.targets, c.index = targetsOf(&c.out), newIndex(c)
}

// accumulate is the middle of a counting sort. With node n's count at
// starts[n+2], it leaves the place of n's first item at starts[n+1]. Advancing
// that while placing the items then leaves it at starts[n].
func accumulate(starts []uint32) {
	for i := 1; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
}

// fold returns everything in s, after the edits, as one compact base.
func fold(s *Snapshot, edits ...Edit) *compact {
	nodes := int(s.size.Last) + 1
	c := &compact{
		names:  make([]Symbol, nodes),
		exists: make([]bool, nodes),
		named:  make([]Node, s.size.Symbols+1),
		attrs:  lists[Attr]{make([]uint32, 1, nodes+1), make([]Attr, 0, len(s.base.attrs.items))},
		out:    lists[Link]{make([]uint32, 1, nodes+1), make([]Link, 0, s.size.Links)},
	}
	for n := range Node(nodes) {
		r := s.Record(n)
		if len(edits) > 0 && edits[0].Node == n {
			r, edits = edits[0].After, edits[1:]
		}
		c.names[n], c.exists[n] = r.Name, r.Exists
		if r.Name != 0 {
			c.named[r.Name] = n
		}
		c.attrs.items = append(c.attrs.items, r.Attrs...)
		c.attrs.starts = append(c.attrs.starts, uint32(len(c.attrs.items)))
		c.out.items = append(c.out.items, r.Out...)
		c.out.starts = append(c.out.starts, uint32(len(c.out.items)))
	}
	c.finish()
	return c
}
