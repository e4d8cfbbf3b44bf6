// Package assoc holds associations: links of any sign, from a source to a
// target, that give activation in one step. A [List] has learned ones, and a
// [Resonator] derives others from the graph.
//
// Learned ones change with almost every query, so like access histories they are kept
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

func bounded(a spread.Amount) spread.Amount { return min(max(a, -maxStrength), maxStrength) }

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
	l.Strengths[i] = bounded(l.Strengths[i] + change)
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
	// The smallest sizes, in order. There are few, as a list is trimmed whenever it grows.
	smallest := make([]spread.Amount, 0, 64)
	for _, s := range l.Strengths {
		if size := max(s, -s); len(smallest) < excess {
			if smallest = append(smallest, size); len(smallest) == excess {
				slices.Sort(smallest)
			}
		} else if size < smallest[excess-1] {
			at, _ := slices.BinarySearch(smallest, size)
			smallest = slices.Insert(smallest[:excess-1], at, size)
		}
	}
	cut := smallest[excess-1]
	below, _ := slices.BinarySearch(smallest, cut)
	l.dropWeakest(cut, excess-below)
}

// dropWeakest drops the associations that are nearer to 0 than cut, and the
// first so many that are just that far.
func (l *List) dropWeakest(cut spread.Amount, ties int) {
	kept := 0
	for i, s := range l.Strengths {
		if size := max(s, -s); size == cut && ties > 0 {
			ties--
		} else if size >= cut {
			l.Sources[kept], l.Strengths[kept] = l.Sources[i], s
			kept++
		}
	}
	l.Sources, l.Strengths = l.Sources[:kept], l.Strengths[:kept]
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
