package spread

import (
	"cmp"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/evoke/evoke/smem/graph"
)

// Traversal is what one source of strength 1 gives to its recipients. It is
// shared between goroutines, and its amounts never change.
type Traversal struct {
	// Unless sorted, a node may be listed more than once.
	nodes   []graph.Node
	amounts []Amount
	sorted  bool

	// expanded are the nodes whose links were read. The traversal holds for as
	// long as their links stay the same.
	expanded  []graph.Node
	signature signature // of expanded
	direction Direction
	validAt   atomic.Uint64 // the latest version for which it is known to hold
	used      atomic.Bool   // since the cache last looked for one to evict
}

// Traverse spreads from one source, without a cache. The settings must be valid.
func Traverse(g *graph.Snapshot, source graph.Node, settings Settings) *Traversal {
	return newWalker(&settings).traverse(g, source)
}

// Recipients yields each recipient and its amount, in stored order.
func (t *Traversal) Recipients() iter.Seq2[graph.Node, Amount] {
	t = t.inOrder()
	return func(yield func(graph.Node, Amount) bool) {
		for i, n := range t.nodes {
			if !yield(n, t.amounts[i]) {
				return
			}
		}
	}
}

// holdsIn reports whether t is what traversing g would give.
func (t *Traversal) holdsIn(g *graph.Snapshot) bool {
	known := graph.Version(t.validAt.Load())
	if known == g.Version() {
		return true
	}
	if t.direction != Backward && g.OutChanged(t.expanded, known) || t.direction != Forward && g.InChanged(t.expanded, known) {
		return false
	}
	if g.Version() > known {
		t.validAt.Store(uint64(g.Version()))
	}
	return true
}

// inOrder returns t with each recipient listed once, ready to be searched.
func (t *Traversal) inOrder() *Traversal {
	if t.sorted {
		return t
	}
	order := make([]uint64, len(t.nodes))
	for i, n := range t.nodes {
		order[i] = uint64(n)<<32 | uint64(i)
	}
	slices.Sort(order)
	s := &Traversal{
		nodes: make([]graph.Node, 0, len(order)), amounts: make([]Amount, 0, len(order)), sorted: true,
		expanded: slices.Clone(t.expanded), signature: t.signature, direction: t.direction,
	}
	s.validAt.Store(t.validAt.Load())
	for i, key := range order {
		if i == 0 || key>>32 != order[i-1]>>32 {
			s.nodes, s.amounts = append(s.nodes, graph.Node(key>>32)), append(s.amounts, 0)
		}
		s.amounts[len(s.amounts)-1] += t.amounts[uint32(key)]
	}
	return s
}

// give adds to each candidate's sum what it gets from a source of this strength.
// Both t and the candidates must be sorted. It searches the longer of the two.
func (t *Traversal) give(strength float64, candidates []graph.Node, sums []Amount) {
	for i, j := 0, 0; i < len(t.nodes) && j < len(candidates); {
		switch cmp.Compare(t.nodes[i], candidates[j]) {
		case -1:
			skip, _ := slices.BinarySearch(t.nodes[i:], candidates[j])
			i += skip
		case +1:
			if t.nodes[i] > candidates[len(candidates)-1] {
				return
			}
			skip, _ := slices.BinarySearch(candidates[j:], t.nodes[i])
			j += skip
		default:
			sums[j] += t.amounts[i].Times(strength)
			i, j = i+1, j+1
		}
	}
}

// bytes is about how much memory t takes.
func (t *Traversal) bytes() int64 {
	const header = 176
	return header + int64(12*len(t.nodes)+4*len(t.expanded))
}

// signature is a Bloom filter of nodes. After a write it clears most sources of
// suspicion in a few instructions.
type signature [8]uint64

func signatureOf(nodes []graph.Node) (s signature) {
	for _, n := range nodes {
		bit := scatter(n) >> 23
		s[bit/64] |= 1 << (bit % 64)
	}
	return s
}

func (s *signature) meets(other *signature) bool {
	common := uint64(0)
	for i := range s {
		common |= s[i] & other[i]
	}
	return common != 0
}

// scatter hashes a node; the top bits are the good ones.
func scatter(n graph.Node) uint32 { return uint32(n) * 0x9e3779b1 }
