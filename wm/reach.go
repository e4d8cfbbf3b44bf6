package wm

import "math"

// Reachability is kept as a spanning forest. Each object but a root has one
// incoming link as its parent, from an object of its own level, and following
// parents leads to a root. Removing any other link costs nothing. An object
// that loses its parent is an orphan until Collect, which finds it another
// parent, or moves it to a deeper level, or removes it. The work is in
// proportion to the orphans' subtrees and never to the size of the memory.
//
// A parent always has a lower rank than its child. So an orphan can take any
// parent of lower rank without making a cycle, and without looking further.

const unreached = math.MaxInt32

// link makes e keep its value reachable.
func (m *Memory[O, S, E]) link(e *Entry[O, S, E]) {
	if !e.linked && e.Value.IsIdentifier() {
		m.linkObject(e)
	}
}

func (m *Memory[O, S, E]) linkObject(e *Entry[O, S, E]) {
	e.linked = true
	from, to := e.object, m.Object(e.Value)
	if to == nil || to.root {
		return
	}
	e.target = to
	if e.nextIn = to.incoming; e.nextIn != nil {
		e.nextIn.prevIn = e
	}
	to.incoming = e
	switch {
	case from.level < to.level:
		m.promote(e)
	case to.fresh && from.level == to.level && !from.fresh:
		// A fresh object has no descendants, so this makes no cycle.
		m.attach(e)
	}
}

func (m *Memory[O, S, E]) unlink(e *Entry[O, S, E]) {
	to := e.target
	if e.prevIn != nil {
		e.prevIn.nextIn = e.nextIn
	} else {
		to.incoming = e.nextIn
	}
	if e.nextIn != nil {
		e.nextIn.prevIn = e.prevIn
	}
	e.target = nil
	if to.parent == e {
		m.orphan(to)
	}
}

func (m *Memory[O, S, E]) orphan(o *Object[O, S, E]) {
	o.parent = nil
	m.orphans = append(m.orphans, o)
}

// promote gives the level of e's object to every deeper object that e reaches.
func (m *Memory[O, S, E]) promote(e *Entry[O, S, E]) {
	e.object.fresh = false
	m.raise(e)
	for len(m.stack) > 0 {
		o := m.stack[len(m.stack)-1]
		m.stack = m.stack[:len(m.stack)-1]
		for s := o.slots; s != nil; s = s.next {
			for e := s.first; e != nil; e = e.next {
				if e.target != nil && e.target.level > o.level {
					m.raise(e)
				}
			}
		}
	}
}

func (m *Memory[O, S, E]) raise(e *Entry[O, S, E]) {
	m.attach(e)
	m.stack = append(m.stack, e.target)
}

// attach makes e the parent of its target, whose children, if it has any, must
// be attached again.
func (m *Memory[O, S, E]) attach(e *Entry[O, S, E]) {
	m.ranks++
	to := e.target
	to.level, to.parent, to.fresh, to.rank = e.object.level, e, false, m.ranks
}

// Collect removes the objects that no root reaches, with their elements, and
// mends the levels of the others. Every draft must have been added, withdrawn
// or removed.
func (m *Memory[O, S, E]) Collect() {
	for i := 0; i < len(m.orphans); i++ {
		switch o := m.orphans[i]; {
		case o.parent != nil || o.dead || o.loose:
		case o.incoming == nil:
			m.destroy(o)
		case !o.adopt():
			m.loosen(o)
		}
	}
	if len(m.loose) > 0 {
		m.settleLoose()
	}
	m.orphans = m.orphans[:0]
}

// adopt gives o a parent at its own level that is not below it.
func (o *Object[O, S, E]) adopt() bool {
	o.fresh = false
	for e := o.incoming; e != nil; e = e.nextIn {
		if from := e.object; from.level == o.level && (from.root || from.rank < o.rank || from.moveAbove(o)) {
			o.parent = e
			return true
		}
	}
	return false
}

// moveAbove ranks o and its ancestors below orphan, if they lead to a root.
func (o *Object[O, S, E]) moveAbove(orphan *Object[O, S, E]) bool {
	top := o
	for top.parent != nil {
		top = top.parent.object
	}
	if !top.root {
		return false
	}
	for child := orphan; !o.root && o.rank >= child.rank; child, o = o, o.parent.object {
		o.rank = child.rank - 1
	}
	return true
}

// loosen puts off the fate of o, and makes orphans of its children.
func (m *Memory[O, S, E]) loosen(o *Object[O, S, E]) {
	o.loose, o.level = true, unreached
	m.loose = append(m.loose, o)
	for s := o.slots; s != nil; s = s.next {
		for e := s.first; e != nil; e = e.next {
			if e.target != nil && e.target.parent == e {
				m.orphan(e.target)
			}
		}
	}
}

// settleLoose runs when every object is loose or leads to a root. What the
// latter still reach takes its level from them, and the rest is garbage.
func (m *Memory[O, S, E]) settleLoose() {
	for _, o := range m.loose {
		for e := o.incoming; e != nil; e = e.nextIn {
			if e.object.level < o.level {
				m.promote(e)
			}
		}
	}
	for _, o := range m.loose {
		if o.loose = false; o.level == unreached {
			m.destroy(o)
		}
	}
	m.loose = m.loose[:0]
}

func (m *Memory[O, S, E]) destroy(o *Object[O, S, E]) {
	o.dead = true
	for s := o.slots; s != nil; s = s.next {
		for e := s.first; e != nil; e = e.next {
			m.drop(e)
		}
		s.first, s.count, s.index = nil, 0, nil
	}
	m.dead = append(m.dead, o)
}
