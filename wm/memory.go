// Package wm is working memory: a graph of objects, each with attributes and
// values, that keeps only what a state can reach.
//
// Programs that embed an agent need just Value, Element and Change. Memory is
// the store beneath package decision.
package wm

import "github.com/evoke/evoke/internal/pool"

// Memory holds objects and their elements, and a batch of changes to them.
//
// Each Object, Slot and Entry has a Data field, of type O, S and E, in which
// the owner keeps its own records without a look-up. All three are pooled: a
// pointer is good until the Recycle that follows its removal.
//
// An owner makes changes, calls Collect, reads Changes and calls Recycle. A
// Memory is not safe for concurrent use.
type Memory[O, S, E any] struct {
	objects []*Object[O, S, E] // by the place in their identifiers
	spare   []*Object[O, S, E]
	slots   pool.Pool[Slot[O, S, E]]
	entries pool.Pool[Entry[O, S, E]]
	idle    func(*S) bool

	numbers [26]uint64 // the last number given to each letter
	clock   uint64
	ranks   int64
	size    int

	added, removed []*Entry[O, S, E]
	dead           []*Object[O, S, E]
	orphans, loose []*Object[O, S, E]
	stack          []*Object[O, S, E]
}

// New returns an empty memory. A slot without entries may be dropped whenever
// idle reports that its Data is not in use.
func New[O, S, E any](idle func(*S) bool) *Memory[O, S, E] {
	m := &Memory[O, S, E]{idle: idle}
	anchor := m.take()
	anchor.id, anchor.root = Value{0, identifierAtom}, true
	return m
}

// Entry is the record of an element. It starts as a draft, which is in its slot
// but is not present in working memory until Add.
type Entry[O, S, E any] struct {
	Element
	present  bool
	dropped  bool // no longer in its slot
	linked   bool
	reported bool // in the batch of removals
	Data     E

	stamp          uint64
	object         *Object[O, S, E]
	slot           *Slot[O, S, E]
	next, prev     *Entry[O, S, E]
	target         *Object[O, S, E] // the object that this entry keeps reachable
	nextIn, prevIn *Entry[O, S, E]  // the other entries with that target
}

// Object returns the object that e describes.
func (e *Entry[O, S, E]) Object() *Object[O, S, E] { return e.object }

// Target returns the object that e keeps reachable. It is nil for a draft, and
// if the value is a constant or a root.
func (e *Entry[O, S, E]) Target() *Object[O, S, E] { return e.target }

// Slot returns the slot of e.
func (e *Entry[O, S, E]) Slot() *Slot[O, S, E] { return e.slot }

// Next returns the next older entry of the slot, or nil.
func (e *Entry[O, S, E]) Next() *Entry[O, S, E] { return e.next }

// Present reports whether e is in working memory.
func (e *Entry[O, S, E]) Present() bool { return e.present }

// Dropped reports whether e has been removed from its slot.
func (e *Entry[O, S, E]) Dropped() bool { return e.dropped }

// Stamp returns the number of the Add that made e present. It is never reused.
func (e *Entry[O, S, E]) Stamp() uint64 { return e.stamp }

// Anchor returns a nameless root at level 0, for elements that are no part of
// any state.
func (m *Memory[O, S, E]) Anchor() *Object[O, S, E] { return m.objects[0] }

// Len returns the number of elements that are present.
func (m *Memory[O, S, E]) Len() int { return m.size }

// Draft returns the entry of s for value, which it makes if there is none.
func (m *Memory[O, S, E]) Draft(s *Slot[O, S, E], value Value) *Entry[O, S, E] {
	if s.first != nil {
		if e := s.Find(value); e != nil {
			return e
		}
	}
	e := m.entries.Get()
	e.ID, e.Attr, e.Value, e.Acceptable = s.object.id, s.attr, value, s.acceptable
	e.object, e.slot = s.object, s
	s.insert(e)
	return e
}

// Add makes e present, if it is not.
func (m *Memory[O, S, E]) Add(e *Entry[O, S, E]) {
	if e.present {
		return
	}
	m.link(e)
	m.clock++
	m.size++
	e.object.size++
	e.present, e.stamp = true, m.clock
	m.added = append(m.added, e)
}

// Withdraw takes e out of working memory, but leaves it in its slot, where it
// keeps its value reachable until it is added again or removed.
func (m *Memory[O, S, E]) Withdraw(e *Entry[O, S, E]) {
	m.link(e)
	if e.present {
		m.absent(e)
	}
}

// Remove takes e out of working memory and out of its slot.
func (m *Memory[O, S, E]) Remove(e *Entry[O, S, E]) {
	if !e.dropped {
		e.slot.delete(e)
		m.drop(e)
	}
}

// drop does the work of Remove outside the slot.
func (m *Memory[O, S, E]) drop(e *Entry[O, S, E]) {
	e.dropped = true
	if e.target != nil {
		m.unlink(e)
	}
	m.absent(e)
}

func (m *Memory[O, S, E]) absent(e *Entry[O, S, E]) {
	if e.present {
		e.present = false
		m.size--
		e.object.size--
	}
	if !e.reported {
		e.reported = true
		m.removed = append(m.removed, e)
	}
}

// Changes returns the batch since the last Recycle, in order: the entries that
// were added, those that were withdrawn or removed, and the objects that died.
// An entry may be in both lists; Present tells how it ended.
func (m *Memory[O, S, E]) Changes() (added, removed []*Entry[O, S, E], dead []*Object[O, S, E]) {
	return m.added, m.removed, m.dead
}

// Recycle ends the batch, and reuses what was removed in it.
func (m *Memory[O, S, E]) Recycle() {
	for _, e := range m.removed {
		if e.dropped {
			m.entries.Put(e)
		} else {
			e.reported = false
		}
	}
	for _, o := range m.dead {
		for s := o.slots; s != nil; {
			next := s.next
			m.slots.Put(s)
			s = next
		}
		place := o.place
		*o = Object[O, S, E]{}
		o.place = place
		m.spare = append(m.spare, o)
	}
	m.added, m.removed, m.dead = m.added[:0], m.removed[:0], m.dead[:0]
}

// Objects yields every live object but the anchor.
func (m *Memory[O, S, E]) Objects(yield func(*Object[O, S, E]) bool) {
	for _, o := range m.objects[1:] {
		if !o.id.IsZero() && !o.dead && !yield(o) {
			return
		}
	}
}
