package format

import "hash/maphash"

// Batch looks names up many at a time, in front of a slower table.
//
// Once a table of names outgrows the processor's caches, a look-up is a chain
// of waits for memory: slot, offset, bytes. That made a link of a large import
// cost several times one of a small import. Here a name is known by 96 bits of
// hash, held in the slot itself, so there is one wait; and those of a batch
// overlap. The seeds are random, and among 100 million names the chance that two
// share a hash is below 1e-13.
//
// The zero Batch is empty and ready.
type Batch[ID ~uint32] struct {
	slots []slot[ID] // open addressing, at most two thirds full
	count int

	text    []byte // of the queued names, end to end
	queue   []queued
	ids     []ID
	touched ID
}

type fingerprint struct {
	place uint64
	check uint32
}

type slot[ID ~uint32] struct {
	place uint64
	check uint32
	id    ID // 0 if the slot is free
}

type queued struct {
	fingerprint
	end int
}

var placeSeed, checkSeed = maphash.MakeSeed(), maphash.MakeSeed()

// Queue adds a copy of name to the batch.
func (b *Batch[ID]) Queue(name string) {
	b.text = append(b.text, name...)
	f := fingerprint{maphash.String(placeSeed, name), uint32(maphash.String(checkSeed, name))}
	b.queue = append(b.queue, queued{f, len(b.text)})
}

// Full reports whether it is time to call Resolve.
func (b *Batch[ID]) Full() bool { return len(b.queue) >= 256 || len(b.text) >= 1<<20 }

// Resolve empties the batch, and returns the id of each name in it, which is
// valid until the next call. It asks add, in order, for the id of each new name;
// that must not be 0.
func (b *Batch[ID]) Resolve(add func(name string) ID) []ID {
	b.reserve(b.count + len(b.queue))
	mask, touched := uint64(len(b.slots)-1), ID(0)
	for _, q := range b.queue {
		touched |= b.slots[q.place&mask].id // nothing waits for these reads
	}
	b.touched, b.ids = touched, b.ids[:0]
	start := 0
	for _, q := range b.queue {
		s := b.find(q.fingerprint)
		if s.id == 0 {
			*s = slot[ID]{q.place, q.check, add(string(b.text[start:q.end]))}
			b.count++
		}
		b.ids, start = append(b.ids, s.id), q.end
	}
	b.text, b.queue = b.text[:0], b.queue[:0]
	return b.ids
}

// find returns the slot that holds f, or the free one where it belongs.
func (b *Batch[ID]) find(f fingerprint) *slot[ID] {
	mask := uint64(len(b.slots) - 1)
	for i := f.place & mask; ; i = (i + 1) & mask {
		if s := &b.slots[i]; s.id == 0 || s.place == f.place && s.check == f.check {
			return s
		}
	}
}

func (b *Batch[ID]) reserve(names int) {
	size := max(len(b.slots), 16)
	for 2*size < 3*names {
		size *= 2
	}
	if old := b.slots; size > len(old) {
		b.slots = make([]slot[ID], size)
		for _, s := range old {
			if s.id != 0 {
				*b.find(fingerprint{s.place, s.check}) = s
			}
		}
	}
}
