package graph

// targets is where a base's links lead, and no more, laid out for walks. A walk
// waits for memory more than it computes, so one read of half a cache line gives
// most nodes' targets whole, at an address that is known ahead of time.
type targets struct {
	cells []targetCell // by node
	long  []Node       // the lists that do not fit in a cell
}

type targetCell struct {
	count uint32
	nodes [cellTargets]Node // or, for a long list, its place in targets.long
}

const cellTargets = 7

func targetsOf(out *lists[Link]) targets {
	t, long := targets{cells: make([]targetCell, len(out.starts)-1)}, 0
	for n := range t.cells {
		if count := len(out.of(Node(n))); count > cellTargets {
			long += count
		}
	}
	t.long = make([]Node, 0, long)
	for n := range t.cells {
		links, cell := out.of(Node(n)), &t.cells[n]
		cell.count = uint32(len(links))
		list := cell.nodes[:]
		if start := len(t.long); len(links) > cellTargets {
			cell.nodes[0], t.long = Node(start), t.long[:start+len(links)]
			list = t.long[start:]
		}
		for i := range links {
			list[i] = links[i].Node
		}
	}
	return t
}

// Targets is [Snapshot.Out] for callers that want only where the links lead. It
// copies as many targets as fit to the start of dst, and returns how many links
// n has. It may overwrite the rest of dst.
func (s *Snapshot) Targets(dst []Node, n Node) int {
	t := &s.base.targets
	if !s.allInBase() || int(n) >= len(t.cells) || len(dst) < cellTargets {
		links := s.Out(n)
		for i := range links[:min(len(links), len(dst))] {
			dst[i] = links[i].Node
		}
		return len(links)
	}
	cell := t.cells[n]
	if cell.count <= cellTargets {
		*(*[cellTargets]Node)(dst) = cell.nodes // Of fixed length, so no loop's end is mispredicted.
	} else {
		copy(dst, t.long[cell.nodes[0]:][:cell.count])
	}
	return int(cell.count)
}
