package graph

// pile gathers the items of many nodes in the order in which they come. It
// grows by chunks, so that a large load is never copied.
type pile[T any] struct {
	chunks []chunk[T]
	count  int
}

type chunk[T any] struct {
	owners []Node
	items  []T
}

func (p *pile[T]) push(owner Node, item T) {
	const smallest, largest = 64, 1 << 16
	last := len(p.chunks) - 1
	if last < 0 || len(p.chunks[last].owners) == cap(p.chunks[last].owners) {
		size := min(max(p.count, smallest), largest)
		p.chunks = append(p.chunks, chunk[T]{make([]Node, 0, size), make([]T, 0, size)})
		last++
	}
	c := &p.chunks[last]
	c.owners, c.items = append(c.owners, owner), append(c.items, item)
	p.count++
}

// sorted moves the items into a list for each node, keeping their order.
func (p *pile[T]) sorted(nodes int) lists[T] {
	starts := make([]uint32, nodes+2)
	for _, c := range p.chunks {
		for _, owner := range c.owners {
			starts[owner+2]++
		}
	}
	accumulate(starts)
	items := make([]T, p.count)
	for _, c := range p.chunks {
		for i, owner := range c.owners {
			items[starts[owner+1]] = c.items[i]
			starts[owner+1]++
		}
	}
	*p = pile[T]{}
	return lists[T]{starts[:nodes+1], items}
}

// squeeze replaces each list by the start of itself that filter returns.
func (l *lists[T]) squeeze(filter func([]T) []T) {
	end := uint32(0)
	for n := range len(l.starts) - 1 {
		kept := filter(l.of(Node(n)))
		l.starts[n] = end
		end += uint32(copy(l.items[end:], kept))
	}
	l.starts[len(l.starts)-1] = end
	l.items = l.items[:end]
}
