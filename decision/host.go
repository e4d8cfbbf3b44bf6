package decision

import (
	"cmp"
	"slices"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/wm"
)

// This file is the host's access to working memory. Its changes take effect
// together: when its hook returns, at Commit, or else in the next step.

// InputLink returns the identifier of the top state's ^io.input-link.
func (e *Engine) InputLink() wm.Value { return e.input }

// OutputLink returns the identifier of the top state's ^io.output-link.
func (e *Engine) OutputLink() wm.Value { return e.output }

// Depth returns the number of states. The top state has level 1.
func (e *Engine) Depth() int { return len(e.states) }

// MemoryLink returns the ^smem.command and ^smem.result of the state at level.
func (e *Engine) MemoryLink(level int) (command, result wm.Value) {
	s := e.states[level-1]
	return s.command, s.result
}

// NewObject returns a new identifier that starts with letter, for an object
// that the caller is about to link from parent. It is an instance of node,
// unless that is zero.
func (e *Engine) NewObject(letter byte, parent wm.Value, node Node) wm.Value {
	level := 1
	if p := e.memory.Object(parent); p != nil {
		level = p.Level()
	}
	o := e.memory.NewObject(letter, level)
	o.Data.node = node
	return o.ID()
}

// draft returns the entry for an element of the host's, or nil if it can have none.
func (e *Engine) draft(id, attr, value wm.Value) *entry {
	o := e.memory.Object(id)
	if o == nil || attr.IsZero() || value.IsZero() || o.Data.state != nil && attr == operatorWord {
		return nil
	}
	e.hosted = true
	return e.memory.Draft(e.memory.Slot(o, attr, false), value)
}

// Add adds an element that rules cannot remove, such as input. It reports false
// if id names no object, a field is zero, or it would select an operator.
func (e *Engine) Add(id, attr, value wm.Value) bool {
	el := e.draft(id, attr, value)
	if el != nil {
		el.Data.pinned = true
		e.touch(el)
	}
	return el != nil
}

// Remove undoes Add or Conclude. A zero value stands for every value of attr,
// and a zero attr for every attribute. What the architecture keeps on a state
// or on its links is best left alone.
func (e *Engine) Remove(id, attr, value wm.Value) {
	o := e.memory.Object(id)
	switch {
	case o == nil:
	case !attr.IsZero():
		e.removeFrom(o, o.Slot(attr, false), value)
	default:
		for s := o.Slots(); s != nil; s = s.Next() {
			e.removeFrom(o, s, value)
		}
	}
}

func (e *Engine) removeFrom(o *object, s *slot, value wm.Value) {
	if s == nil || o.Data.state != nil && s.Attr() == operatorWord {
		return
	}
	e.hosted = true
	first := s.First()
	if !value.IsZero() {
		first = s.Find(value)
	}
	for el := first; el != nil; el = el.Next() {
		el.Data.pinned = false
		e.strip(el)
		e.touch(el)
		if !value.IsZero() {
			return
		}
	}
}

// Because starts a set of conclusions for the state at level, which follow from
// the elements of the given objects. A result that a substate draws from the
// conclusions rests on those elements.
func (e *Engine) Because(level int, objects ...wm.Value) {
	s := e.states[level-1]
	e.concluding = origin{persistent: true, state: s}
	if s == e.top {
		return
	}
	e.hosted = true
	d := e.newDerivation(level)
	e.concluding.derivation, d.persistent = d, e.settings.Soar && e.concludesLasting()
	for _, id := range objects {
		if o := e.memory.Object(id); o != nil {
			for el := range elementsOf(o) {
				e.addPremise(d, el)
			}
		}
	}
}

// concludesLasting reports whether conclusions decay as lasting elements do. In
// Soar that depends on whether the last wave applied an operator.
func (e *Engine) concludesLasting() bool { return !e.settings.Soar || e.kind == applicationWave }

// Conclude adds an element for the reasons given to Because in the same hook.
// It lasts until a rule rejects it, Remove removes it, or its state goes.
func (e *Engine) Conclude(id, attr, value wm.Value) {
	if el := e.draft(id, attr, value); el != nil && e.concluding.state != nil {
		e.support(el, rule.Acceptable, &e.concluding)
	}
}

// Commit puts the host's changes so far into effect, which may remove substates.
func (e *Engine) Commit() {
	if e.concluding.state = nil; e.hosted {
		e.hosted = false
		e.assert()
		e.commit()
	}
}

// Node returns the node of which v is an instance, or zero.
func (e *Engine) Node(v wm.Value) Node {
	if o := e.memory.Object(v); o != nil {
		return o.Data.node
	}
	return 0
}

// SetNode makes id an instance of node. As in Soar, conditions that have looked
// at id already do not look again.
func (e *Engine) SetNode(id wm.Value, node Node) {
	o := e.memory.Object(id)
	if o == nil || o.Data.node == node {
		return
	}
	if o.Data.inside {
		e.setInside(o, false)
	}
	if o.Data.node = node; node != 0 && o.Len() > 0 {
		e.setInside(o, true)
	}
}

// Watch has the Noticed hook called after any wave that changes id.
func (e *Engine) Watch(id wm.Value) {
	if o := e.memory.Object(id); o != nil {
		o.Data.watched = true
	}
}

// Version returns a number that grows whenever an element of id comes or goes.
// Versions of different objects compare as times do.
func (e *Engine) Version(id wm.Value) uint64 {
	if o := e.memory.Object(id); o != nil {
		return o.Data.version
	}
	return 0
}

// Exists reports whether id names an object.
func (e *Engine) Exists(id wm.Value) bool { return e.memory.Object(id) != nil }

// Value returns the newest value of an attribute, or zero.
func (e *Engine) Value(id, attr wm.Value) wm.Value {
	if o := e.memory.Object(id); o != nil {
		if s := o.Slot(attr, false); s != nil {
			for el := s.First(); el != nil; el = el.Next() {
				if el.Present() {
					return el.Value
				}
			}
		}
	}
	return wm.Value{}
}

// Field is an attribute and value of a known object.
type Field struct {
	Attr, Value wm.Value
	// Time is greater for a field that was added later.
	Time uint64
}

// AppendFields appends the fields of id to list, oldest first. Proposals of
// operators are left out.
func (e *Engine) AppendFields(list []Field, id wm.Value) []Field {
	o := e.memory.Object(id)
	if o == nil {
		return list
	}
	first := len(list)
	for el := range elementsOf(o) {
		if !el.Acceptable {
			list = append(list, Field{el.Attr, el.Value, el.Stamp()})
		}
	}
	// They came newest first, and mostly need no more than turning round.
	fields := list[first:]
	slices.Reverse(fields)
	for i := 1; i < len(fields); i++ {
		if fields[i].Time < fields[i-1].Time {
			slices.SortFunc(fields, func(a, b Field) int { return cmp.Compare(a.Time, b.Time) })
			break
		}
	}
	return list
}
