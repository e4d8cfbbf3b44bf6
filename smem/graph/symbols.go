package graph

import (
	"hash/maphash"
	"slices"
	"sync/atomic"
	"unsafe"
)

var hashSeed = maphash.MakeSeed()

// symbols interns strings, without a pointer for the collector to follow.
//
// A copy of the struct is a snapshot: the one writer only appends to the slices
// and fills empty slots, and a reader ignores symbols that are newer than its
// copy.
type symbols struct {
	bytes []byte
	ends  []int    // symbol s is bytes[ends[s-1]:ends[s]]
	slots []uint64 // open addressing: a hash's top half, then the symbol
	// borrowed means that another graph may append to the same arrays.
	borrowed bool
}

func (t *symbols) count() int { return max(0, len(t.ends)-1) }

func (t *symbols) text(s Symbol) string {
	if s == 0 || int(s) >= len(t.ends) {
		return ""
	}
	b := t.bytes[t.ends[s-1]:t.ends[s]]
	return unsafe.String(unsafe.SliceData(b), len(b))
}

func hashText(text string) uint32 { return uint32(maphash.String(hashSeed, text)) }

func (t *symbols) find(text string) Symbol { return t.probe(text, hashText(text)) }

func (t *symbols) probe(text string, hash uint32) Symbol {
	if len(t.slots) == 0 {
		return 0
	}
	mask := uint32(len(t.slots) - 1)
	for i := hash & mask; ; i = (i + 1) & mask {
		slot := atomic.LoadUint64(&t.slots[i])
		s := Symbol(slot)
		if s == 0 || uint32(slot>>32) == hash && int(s) < len(t.ends) && t.text(s) == text {
			return s
		}
	}
}

func (t *symbols) intern(text string) Symbol {
	hash := hashText(text)
	if s := t.probe(text, hash); s != 0 {
		return s
	}
	if t.borrowed {
		t.bytes, t.ends, t.borrowed = slices.Clip(t.bytes), slices.Clip(t.ends), false
		t.rehash(max(64, len(t.slots)))
	}
	if 3*len(t.ends) >= 2*len(t.slots) {
		t.rehash(max(64, 2*len(t.slots)))
	}
	if len(t.ends) == 0 {
		t.ends = []int{0}
	}
	t.bytes = append(doubled(t.bytes, len(text)), text...)
	t.ends = append(doubled(t.ends, 1), len(t.bytes))
	s := Symbol(len(t.ends) - 1)
	slot := uint64(hash)<<32 | uint64(s)
	atomic.StoreUint64(t.emptySlot(slot), slot)
	return s
}

func (t *symbols) emptySlot(slot uint64) *uint64 {
	mask := uint32(len(t.slots) - 1)
	i := uint32(slot>>32) & mask
	for t.slots[i] != 0 {
		i = (i + 1) & mask
	}
	return &t.slots[i]
}

func (t *symbols) rehash(size int) {
	old := t.slots
	t.slots = make([]uint64, size)
	for i := range old {
		if slot := atomic.LoadUint64(&old[i]); slot != 0 && int(Symbol(slot)) < len(t.ends) {
			*t.emptySlot(slot) = slot
		}
	}
}

// doubled makes room for n more elements. It doubles where append would add a
// quarter, which leaves less garbage behind a large load.
func doubled[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	return slices.Grow(s, max(n, len(s)))
}
