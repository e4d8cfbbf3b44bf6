package graph

// Targets is [Snapshot.Out] for callers that want only where the links lead. It
// copies as many targets as fit to the start of dst, and returns how many links
// n has. It may overwrite the rest of dst.
func (s *Snapshot) Targets(dst []Node, n Node) int {
	c := s.base
	if !s.allInBase() || int(n)+1 >= len(c.out.starts) {
		links := s.Out(n)
		for i := range links[:min(len(links), len(dst))] {
			dst[i] = links[i].Node
		}
		return len(links)
	}
	from, to := c.out.starts[n], c.out.starts[n+1]
	if to-from <= targetStride && len(dst) >= targetStride {
		// A copy of fixed length has no loop whose end could be mispredicted.
		block := [targetStride]Node(c.targets[from:])
		*(*[targetStride]Node)(dst) = block
	} else {
		copy(dst, c.targets[from:to])
	}
	return int(to - from)
}

const targetStride = 16

// targetsOf returns the links' targets alone, which take a quarter of the room
// in the processor's caches, and padding for the last copy of fixed length.
func targetsOf(links []Link) []Node {
	targets := make([]Node, len(links)+targetStride)
	for i := range links {
		targets[i] = links[i].Node
	}
	return targets
}
