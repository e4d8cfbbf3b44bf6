package bla

import (
	"iter"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/evoke/evoke/internal/cachehint"
	"github.com/evoke/evoke/internal/paged"
	"github.com/evoke/evoke/smem/graph"
)

// Table holds the history of each node, for many goroutines at once. Readers
// write nothing, so they do not slow each other. The zero Table is empty.
type Table struct {
	entries paged.Array[atomic.Pointer[entry]]
}

// entry is a history under a sequence lock: turn is odd while it is being
// changed, and a reader who sees turn move reads again.
type entry struct {
	turn   atomic.Uint32
	newest atomic.Uint32 // the place of the latest access in ring
	count  atomic.Int64
	first  atomicTime
	ring   [Kept]atomicTime // from newest on, ever older

	writing sync.Mutex
	older   []Time // for Exact: the accesses that have left the ring, oldest first
}

type atomicTime struct{ bits atomic.Uint64 }

func (t *atomicTime) load() Time   { return Time(math.Float64frombits(t.bits.Load())) }
func (t *atomicTime) store(v Time) { t.bits.Store(math.Float64bits(float64(v))) }

func (t *Table) entry(n graph.Node) *entry {
	slot := t.entries.At(uint32(n))
	if slot.Load() == nil {
		slot.CompareAndSwap(nil, new(entry))
	}
	return slot.Load()
}

// Access adds an access to n's history. Accesses may come out of order.
func (t *Table) Access(n graph.Node, at Time, mode Mode) {
	e := t.entry(n)
	e.writing.Lock()
	defer e.writing.Unlock()
	count := e.count.Load()
	if count > 0 && at < e.ring[e.newest.Load()].load() {
		h := e.whole(nil).Merge(History{1, at, []Time{at}})
		if mode != Exact {
			h.Latest = h.Latest[:min(len(h.Latest), Kept)]
		}
		e.set(h)
		return
	}
	place := (e.newest.Load() + Kept - 1) % Kept
	if mode != Exact {
		e.older = nil // A list with a gap in it is of no use.
	} else if count >= Kept {
		e.older = append(e.older, e.ring[place].load())
	}
	e.turn.Add(1)
	if count == 0 {
		e.first.store(at)
	}
	e.ring[place].store(at)
	e.newest.Store(place)
	e.count.Store(count + 1)
	e.turn.Add(1)
}

// Read returns n's history, as far as the mode needs it. It uses the storage of
// buffer, which may be nil.
func (t *Table) Read(n graph.Node, mode Mode, buffer []Time) History {
	slot := t.entries.Peek(uint32(n))
	if slot == nil {
		return History{}
	}
	e := slot.Load()
	if e == nil {
		return History{}
	}
	if mode == Exact {
		e.writing.Lock()
		defer e.writing.Unlock()
		return e.whole(buffer)
	}
	for {
		turn := e.turn.Load()
		if h := e.recent(buffer); turn%2 == 0 && turn == e.turn.Load() {
			return h
		}
		runtime.Gosched()
	}
}

// Prefetch has the processor start to load the histories of a few nodes.
func (t *Table) Prefetch(nodes []graph.Node) {
	const most = 64
	for _, n := range nodes[:min(len(nodes), most)] {
		if slot := t.entries.Peek(uint32(n)); slot != nil {
			if e := slot.Load(); e != nil {
				cachehint.Prefetch(unsafe.Slice(e, 1))
			}
		}
	}
}

// Set replaces n's history.
func (t *Table) Set(n graph.Node, h History) {
	e := t.entry(n)
	e.writing.Lock()
	defer e.writing.Unlock()
	e.set(h)
}

// All yields the whole history of each node that has been accessed.
func (t *Table) All() iter.Seq2[graph.Node, History] {
	return func(yield func(graph.Node, History) bool) {
		for i := range t.entries.All() {
			if h := t.Read(graph.Node(i), Exact, nil); h.Count > 0 && !yield(graph.Node(i), h) {
				return
			}
		}
	}
}

func (e *entry) recent(buffer []Time) History {
	h := History{e.count.Load(), e.first.load(), buffer[:0]}
	place := e.newest.Load()
	for range min(h.Count, Kept) {
		h.Latest = append(h.Latest, e.ring[place].load())
		if place++; place == Kept {
			place = 0
		}
	}
	return h
}

// whole and set need the writing lock.
func (e *entry) whole(buffer []Time) History {
	h := e.recent(buffer)
	for _, t := range slices.Backward(e.older) {
		h.Latest = append(h.Latest, t)
	}
	return h
}

func (e *entry) set(h History) {
	e.turn.Add(1)
	e.count.Store(h.Count)
	e.first.store(h.First)
	e.newest.Store(0)
	for i := range e.ring {
		at := h.First // Stands in for accesses that h counts but does not list.
		if i < len(h.Latest) {
			at = h.Latest[i]
		}
		e.ring[i].store(at)
	}
	e.turn.Add(1)
	e.older = slices.Clone(h.Latest[min(len(h.Latest), Kept):])
	slices.Reverse(e.older)
}
