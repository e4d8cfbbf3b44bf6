// Package assoc holds learned associations: links of any sign, from a source to
// a target, that give activation in one step.
//
// They change with almost every query, so like access histories they are kept
// apart from the graph, and no cached traversal depends on them. The target
// keeps them, since a query asks only what its candidates receive.
package assoc

import (
	"iter"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/evoke/evoke/internal/paged"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// List is the associations to one target.
type List struct {
	Sources   []graph.Node // in stored order
	Strengths []spread.Amount
}

// maxStrength keeps sums far from overflow, however long learning goes on.
var maxStrength = spread.AmountOf(100)

// Strength returns the association from a source, or 0.
func (l *List) Strength(source graph.Node) spread.Amount {
	if i, found := slices.BinarySearch(l.Sources, source); found {
		return l.Strengths[i]
	}
	return 0
}

// Add changes the association from a source.
func (l *List) Add(source graph.Node, change spread.Amount) {
	i, found := slices.BinarySearch(l.Sources, source)
	if !found {
		l.Sources, l.Strengths = slices.Insert(l.Sources, i, source), slices.Insert(l.Strengths, i, 0)
	}
	l.Strengths[i] = min(max(l.Strengths[i]+change, -maxStrength), maxStrength)
	if l.Strengths[i] == 0 {
		l.Sources, l.Strengths = slices.Delete(l.Sources, i, i+1), slices.Delete(l.Strengths, i, i+1)
	}
}

// Trim keeps the limit associations that are farthest from 0; of equals, those
// from the sources that were stored last.
func (l *List) Trim(limit int) {
	excess := len(l.Sources) - limit
	if excess <= 0 {
		return
	}
	sizes := make([]spread.Amount, len(l.Strengths))
	for i, s := range l.Strengths {
		sizes[i] = max(s, -s)
	}
	cut, below := slices.Min(sizes), 0
	if excess > 1 {
		sorted := slices.Sorted(slices.Values(sizes))
		cut = sorted[excess-1]
		below, _ = slices.BinarySearch(sorted, cut)
	}
	tiesToDrop, kept := excess-below, 0
	for i, size := range sizes {
		if size == cut && tiesToDrop > 0 {
			tiesToDrop--
		} else if size >= cut {
			l.Sources[kept], l.Strengths[kept] = l.Sources[i], l.Strengths[i]
			kept++
		}
	}
	l.Sources, l.Strengths = l.Sources[:kept], l.Strengths[:kept]
}

// From returns what the target receives from the sources of a context.
func (l *List) From(context *spread.Context) (sum spread.Amount) {
	if len(l.Sources) < context.Len() {
		for i, source := range l.Sources {
			if strength, ok := context.Strength(source); ok {
				sum += l.Strengths[i].Times(strength)
			}
		}
		return sum
	}
	for source, strength := range context.Sources() {
		sum += l.Strength(source).Times(strength)
	}
	return sum
}

// Clone returns a copy that shares nothing with l.
func (l *List) Clone() List { return List{slices.Clone(l.Sources), slices.Clone(l.Strengths)} }

// Table holds each node's List, for many goroutines. The zero Table is empty.
type Table struct {
	lists paged.Array[atomic.Pointer[guarded]]
	used  atomic.Bool
}

type guarded struct {
	sync.RWMutex
	List
}

// Empty reports whether nothing has ever been learned.
func (t *Table) Empty() bool { return !t.used.Load() }

// Read calls read with the target's list, if it has one. read must not keep it.
func (t *Table) Read(target graph.Node, read func(*List)) {
	if slot := t.lists.Peek(uint32(target)); slot != nil {
		if g := slot.Load(); g != nil {
			g.RLock()
			defer g.RUnlock()
			read(&g.List)
		}
	}
}

// Write calls write with the target's list. write must not keep it.
func (t *Table) Write(target graph.Node, write func(*List)) {
	slot := t.lists.At(uint32(target))
	if slot.Load() == nil {
		slot.CompareAndSwap(nil, new(guarded))
		t.used.Store(true)
	}
	g := slot.Load()
	g.Lock()
	defer g.Unlock()
	write(&g.List)
}

// All yields a copy of each list that is not empty.
func (t *Table) All() iter.Seq2[graph.Node, List] {
	return func(yield func(graph.Node, List) bool) {
		for i := range t.lists.All() {
			var list List
			t.Read(graph.Node(i), func(l *List) { list = l.Clone() })
			if len(list.Sources) > 0 && !yield(graph.Node(i), list) {
				return
			}
		}
	}
}
