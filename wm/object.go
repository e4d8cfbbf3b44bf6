package wm

// Object is what an identifier names.
type Object[O, S, E any] struct {
	id    Value
	table []*Slot[O, S, E] // chains of slots by attribute; its length is a power of two
	Data  O

	level int32
	size  int32 // elements present
	place int32
	count int32 // slots
	root  bool
	dead  bool
	fresh bool // it has never been in the forest, as parent or as child
	loose bool // Collect is looking for a way to it

	rank     int64           // see reach.go
	slots    *Slot[O, S, E]  // newest first
	parent   *Entry[O, S, E] // its link in the spanning forest
	incoming *Entry[O, S, E]
	small    [8]*Slot[O, S, E] // the table, until it grows
}

// ID returns the identifier of o.
func (o *Object[O, S, E]) ID() Value { return o.id }

// Level returns the lowest level of the roots that reach o.
func (o *Object[O, S, E]) Level() int { return int(o.level) }

// Len returns the number of elements of o that are present.
func (o *Object[O, S, E]) Len() int { return int(o.size) }

// Dead reports whether o was removed in this batch.
func (o *Object[O, S, E]) Dead() bool { return o.dead }

// Slots returns the newest slot of o, or nil.
func (o *Object[O, S, E]) Slots() *Slot[O, S, E] { return o.slots }

// Slot returns a slot of o, or nil.
func (o *Object[O, S, E]) Slot(attr Value, acceptable bool) *Slot[O, S, E] {
	s := o.table[int(attr.Hash())&(len(o.table)-1)]
	for s != nil && (s.attr != attr || s.acceptable != acceptable) {
		s = s.chain
	}
	return s
}

// Object returns the object that v names, or nil if v is a constant or its
// object has gone.
func (m *Memory[O, S, E]) Object(v Value) *Object[O, S, E] {
	if place := v.bits & placeMask; place < uint64(len(m.objects)) {
		if o := m.objects[place]; o.id == v && !o.dead {
			return o
		}
	}
	return nil
}

// NewObject returns an object whose name starts with the given letter. The next
// Collect removes it, unless a root reaches it by then.
func (m *Memory[O, S, E]) NewObject(letter byte, level int) *Object[O, S, E] {
	o := m.name(letter, level)
	o.fresh = true
	m.orphans = append(m.orphans, o)
	return o
}

// NewRoot returns an object that stays until RemoveRoot. Links to a root keep
// nothing alive and change no level.
func (m *Memory[O, S, E]) NewRoot(letter byte, level int) *Object[O, S, E] {
	o := m.name(letter, level)
	o.root = true
	return o
}

// RemoveRoot removes o and its elements.
func (m *Memory[O, S, E]) RemoveRoot(o *Object[O, S, E]) { m.destroy(o) }

func (m *Memory[O, S, E]) name(letter byte, level int) *Object[O, S, E] {
	i := (letter | 0x20) - 'a'
	if i >= 26 {
		i = 'i' - 'a'
	}
	m.numbers[i]++
	o := m.take()
	o.id = Value{uint64(i)<<letterShift | m.numbers[i]&numberMask<<placeBits | uint64(o.place), identifierAtom}
	o.level = int32(level)
	return o
}

func (m *Memory[O, S, E]) take() *Object[O, S, E] {
	if len(m.spare) == 0 {
		slab := make([]Object[O, S, E], 32)
		for i := range slab {
			slab[i].place = int32(len(m.objects))
			m.objects = append(m.objects, &slab[i])
			m.spare = append(m.spare, &slab[len(slab)-1-i])
		}
	}
	o := m.spare[len(m.spare)-1]
	m.spare = m.spare[:len(m.spare)-1]
	o.table = o.small[:]
	return o
}

// Slot holds the values of one attribute of one object.
type Slot[O, S, E any] struct {
	attr       Value
	acceptable bool
	count      int32
	first      *Entry[O, S, E]
	chain      *Slot[O, S, E]
	Data       S

	object *Object[O, S, E]
	next   *Slot[O, S, E]
	index  map[Value]*Entry[O, S, E] // only while the slot is too long to scan
}

const longSlot = 32

// Attr returns the attribute of s.
func (s *Slot[O, S, E]) Attr() Value { return s.attr }

// Acceptable reports whether s holds proposals.
func (s *Slot[O, S, E]) Acceptable() bool { return s.acceptable }

// Len returns the number of entries in s, drafts included.
func (s *Slot[O, S, E]) Len() int { return int(s.count) }

// First returns the newest entry of s, or nil.
func (s *Slot[O, S, E]) First() *Entry[O, S, E] { return s.first }

// Next returns the next older slot of the object, or nil.
func (s *Slot[O, S, E]) Next() *Slot[O, S, E] { return s.next }

// Find returns the entry of s for value, or nil.
func (s *Slot[O, S, E]) Find(value Value) *Entry[O, S, E] {
	if s.index != nil {
		return s.index[value]
	}
	e := s.first
	for e != nil && e.Value != value {
		e = e.next
	}
	return e
}

func (s *Slot[O, S, E]) insert(e *Entry[O, S, E]) {
	if e.next = s.first; e.next != nil {
		e.next.prev = e
	}
	s.first = e
	s.count++
	if s.index != nil || s.count > longSlot {
		s.indexEntry(e)
	}
}

func (s *Slot[O, S, E]) indexEntry(e *Entry[O, S, E]) {
	if s.index != nil {
		s.index[e.Value] = e
		return
	}
	s.index = make(map[Value]*Entry[O, S, E], 2*longSlot)
	for e := s.first; e != nil; e = e.next {
		s.index[e.Value] = e
	}
}

// delete leaves e.next as it is, so that a loop over the slot may remove e.
func (s *Slot[O, S, E]) delete(e *Entry[O, S, E]) {
	if e.prev != nil {
		e.prev.next = e.next
	} else {
		s.first = e.next
	}
	if e.next != nil {
		e.next.prev = e.prev
	}
	s.count--
	if s.index != nil {
		if delete(s.index, e.Value); s.count == 0 {
			s.index = nil
		}
	}
}

// Slot returns a slot of o, which it makes if there is none.
func (m *Memory[O, S, E]) Slot(o *Object[O, S, E], attr Value, acceptable bool) *Slot[O, S, E] {
	if s := o.Slot(attr, acceptable); s != nil {
		return s
	}
	if int(o.count) >= 2*len(o.table) {
		m.rehash(o)
	}
	s := m.slots.Get()
	s.attr, s.acceptable, s.object = attr, acceptable, o
	s.next, o.slots = o.slots, s
	o.chain(s)
	return s
}

func (o *Object[O, S, E]) chain(s *Slot[O, S, E]) {
	bucket := &o.table[int(s.attr.Hash())&(len(o.table)-1)]
	s.chain, *bucket = *bucket, s
	o.count++
}

// rehash makes room in the table of o. It drops the unused slots first, so that
// an object whose attributes keep changing does not keep growing.
func (m *Memory[O, S, E]) rehash(o *Object[O, S, E]) {
	kept := 0
	for link := &o.slots; *link != nil; {
		if s := *link; s.first == nil && m.idle(&s.Data) {
			*link = s.next
			m.slots.Put(s)
		} else {
			link = &s.next
			kept++
		}
	}
	if kept > len(o.table) {
		o.table = make([]*Slot[O, S, E], 4*len(o.table))
	}
	clear(o.table)
	o.count = 0
	for s := o.slots; s != nil; s = s.next {
		o.chain(s)
	}
}
