package spread

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// Encoded yields the traversal from each node of g, in stored order, in the form
// that a store keeps. It adds nothing to the cache.
func (c *Cache) Encoded(g *graph.Snapshot) iter.Seq2[graph.Node, []byte] {
	return func(yield func(graph.Node, []byte) bool) {
		for n := range g.Nodes() {
			if !yield(n, c.traverse(g, n).encode()) {
				return
			}
		}
	}
}

// Restore has the cache ask read for a traversal before it makes one. read
// returns what [Cache.Encoded] gave under the same settings and the version of
// that graph, or nil. The cache uses it only if it still holds. Restore must come
// before any other use of the cache.
func (c *Cache) Restore(read func(source graph.Node) ([]byte, graph.Version)) { c.restore = read }

// restored returns the stored traversal from a source, or nil.
func (c *Cache) restored(g *graph.Snapshot, source graph.Node) *Traversal {
	if c.restore == nil {
		return nil
	}
	encoded, version := c.restore(source)
	if encoded == nil || version > g.Version() {
		return nil
	}
	if t := decodeTraversal(encoded, version, g.Size().Last); t != nil && t.holdsIn(g) {
		return t
	}
	return nil
}

// encode writes numbers of varying length: the direction, three counts, each node
// as the step from the one before, and each run's end and amount.
func (t *Traversal) encode() []byte {
	b := make([]byte, 0, t.bytes())
	for _, x := range [...]int{int(t.direction), len(t.steps), len(t.expanded), len(t.amounts)} {
		b = binary.AppendVarint(b, int64(x))
	}
	last := graph.None
	for _, n := range slices.Concat(t.steps, t.expanded) {
		b, last = binary.AppendVarint(b, int64(n)-int64(last)), n
	}
	for i, end := range t.runEnds {
		b = binary.AppendVarint(binary.AppendVarint(b, int64(end)), int64(t.amounts[i]))
	}
	return b
}

// decodeTraversal returns nil for anything that encode cannot have written.
func decodeTraversal(b []byte, validAt graph.Version, last graph.Node) *Traversal {
	sound := true
	next := func(low, high int64) int64 {
		x, n := binary.Varint(b)
		if n <= 0 || x < low || x > high {
			sound = false
			return low
		}
		b = b[n:]
		return x
	}
	most := int64(len(b))
	direction, steps, expanded, runs := next(0, int64(Both)), next(0, most), next(0, most), next(0, most)
	nodes, n := make([]graph.Node, steps+expanded), int64(0)
	for i := range nodes {
		n += next(1-n, int64(last)-n)
		nodes[i] = graph.Node(n)
	}
	t, end := newTraversal(nodes[:steps], nodes[steps:], int(runs), Direction(direction), validAt), int64(0)
	for i := range t.runEnds {
		end = next(end, steps)
		t.runEnds[i], t.amounts[i] = uint32(end), Amount(next(0, 1<<62))
	}
	if !sound || end != steps || len(b) > 0 {
		return nil
	}
	return t
}
