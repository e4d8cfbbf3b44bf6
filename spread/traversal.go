package spread

import (
	"iter"
	"maps"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/evoke/evoke/smem/graph"
)

// Traversal is what one source of strength 1 gives to its recipients. It is
// shared between goroutines, and its amounts never change.
//
// It keeps the steps as they were taken. Sorting them, or adding them up by
// recipient, would take longer than the walk, and few are ever asked for.
type Traversal struct {
	filter  filter       // of the recipients and the source
	steps   []graph.Node // the recipient of each step
	runEnds []uint32     // steps[runEnds[i-1]:runEnds[i]] each got amounts[i]
	amounts []Amount

	// expanded are the nodes whose links were read. The traversal holds for as
	// long as their links stay the same.
	expanded  []graph.Node
	validAt   atomic.Uint64 // the latest version for which it is known to hold
	used      atomic.Bool   // since the cache last looked for one to evict
	direction Direction
}

// newTraversal copies the steps and the expanded nodes, of which the first is the
// source. It leaves the runs for the caller to fill.
func newTraversal(steps, expanded []graph.Node, runs int, direction Direction, validAt graph.Version) *Traversal {
	nodes := append(append(make([]graph.Node, 0, len(steps)+len(expanded)), steps...), expanded...)
	words := 1 << bits.Len(uint(len(steps)/4)) // From 8 to 16 bits a step.
	numbers := make([]uint32, words+runs)
	t := &Traversal{
		filter: numbers[:words], steps: nodes[:len(steps)], runEnds: numbers[words:], amounts: make([]Amount, runs),
		expanded: nodes[len(steps):], direction: direction,
	}
	t.filter.add(nodes[:min(len(nodes), len(steps)+1)])
	t.validAt.Store(uint64(validAt))
	return t
}

// Traverse spreads from one source, without a cache. The settings must be valid.
func Traverse(g *graph.Snapshot, source graph.Node, settings Settings) *Traversal {
	return newWalker(&settings).traverse(g, source)
}

// Steps returns the number of steps that were taken.
func (t *Traversal) Steps() int { return len(t.steps) }

// Recipients yields each recipient and all that it gets, in stored order.
func (t *Traversal) Recipients() iter.Seq2[graph.Node, Amount] {
	return func(yield func(graph.Node, Amount) bool) {
		sums := map[graph.Node]Amount{}
		for i, n := range t.steps {
			sums[n] += t.amountOf(i)
		}
		for _, n := range slices.Sorted(maps.Keys(sums)) {
			if !yield(n, sums[n]) {
				return
			}
		}
	}
}

func (t *Traversal) amountOf(step int) Amount {
	run, _ := slices.BinarySearch(t.runEnds, uint32(step)+1)
	return t.amounts[run]
}

// normalize scales the steps' amounts, so that they add up to 1.
func (t *Traversal) normalize() {
	total, from := Amount(0), uint32(0)
	for i, to := range t.runEnds {
		total, from = total+t.amounts[i]*Amount(to-from), to
	}
	factor := 1 / max(total, 1).Float()
	for i, amount := range t.amounts {
		t.amounts[i] = amount.Times(factor)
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

// mayReach reports false only if none of the nodes is a recipient or the source.
func (t *Traversal) mayReach(nodes []graph.Node) bool {
	for _, n := range nodes {
		if t.filter.has(blockOf(n)) {
			return true
		}
	}
	return false
}

// bytes is about how much memory t takes.
func (t *Traversal) bytes() int64 {
	const header = 144
	return header + int64(4*(len(t.filter)+len(t.steps)+len(t.expanded))+12*len(t.amounts))
}
