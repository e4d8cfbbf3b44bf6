package decision

import (
	"slices"

	"github.com/evoke/evoke/wm"
)

// commit brings working memory into line with the preferences.
func (e *Engine) commit() {
	for i := 0; i < len(e.touched); i++ {
		el := e.touched[i]
		if e.settings.Soar && el.Data.touched && !el.Dropped() {
			// Soar adds the new values of one attribute last first.
			for newer := el.Slot().First(); newer != el && newer.Data.touched && !el.Dropped(); newer = newer.Next() {
				e.settle(newer)
			}
		}
		e.settle(el)
	}
	e.touched = e.touched[:0]
	e.commitProposals()
}

// commitProposals settles the proposed operators, collects what is no longer
// reachable, and brings the matches into line with working memory. As in Soar,
// what a substate that is removed at this point supported stays for one wave more.
func (e *Engine) commitProposals() {
	for len(e.proposed) > 0 {
		el := e.proposed[len(e.proposed)-1]
		e.proposed = e.proposed[:len(e.proposed)-1]
		e.settle(el)
	}
	e.memory.Collect()
	added, removed, dead := e.memory.Changes()
	if len(added)+len(removed)+len(dead) == 0 {
		return
	}
	e.version++
	if e.hooks.Changed != nil {
		e.report(added, removed)
	}
	for _, el := range removed {
		e.clearUp(el)
	}
	for _, o := range dead {
		release(o.Data.watchers)
		for s := o.Slots(); s != nil; s = s.Next() {
			release(s.Data.watchers)
		}
	}

	// Tokens go from here on only because something blocks them.
	e.blocking = true
	// The newest first: a structure is then whole before anything leads to it.
	for i := len(added) - 1; i >= 0; i-- {
		if el := added[i]; el.Present() && !el.Data.matched {
			e.changed(el.Object())
			e.announce(el)
		}
	}
	for e.unblocked != nil {
		e.reconsider(e.unblocked)
	}
	e.blocking = false

	for e.orphaned != nil {
		e.retract(e.orphaned)
	}
	if len(e.touched) > 0 {
		e.touched = slices.DeleteFunc(e.touched, (*entry).Dropped)
	}
	e.memory.Recycle()
	if e.memory.Len() > e.settings.MaxElements {
		e.tooManyElements()
	}
}

// settle adds or removes el, if it is touched, as its preferences say.
func (e *Engine) settle(el *entry) {
	d := &el.Data
	if !d.touched {
		return
	}
	if d.touched = false; el.Dropped() {
		return
	}
	if d.pinned || d.rejects == 0 && (d.lasting || d.accepts > 0) {
		if !el.Present() {
			e.memory.Add(el)
			if e.top != e.bottom && d.preferences != nil {
				e.noteDependencies(el)
			}
		}
		return
	}
	if el.Present() {
		if el.Acceptable {
			if s := el.Object().Data.state; s.selected != nil && s.selected.Value == el.Value {
				e.undecide(s)
			}
		} else if d.dependent != nil {
			e.outdate(d.dependent)
		}
	}
	switch {
	case el.Dropped(): // with the substate that it outdated
	case d.lasting || d.preferences != nil:
		e.memory.Withdraw(el)
	default:
		e.memory.Remove(el)
	}
}

// clearUp clears up after an element that has left working memory.
func (e *Engine) clearUp(el *entry) {
	d := &el.Data
	if d.matched {
		e.changed(el.Object())
		e.retire(el)
	}
	if d.dependent != nil {
		d.dependent.dropDependency()
		d.dependent = nil
	}
	if !el.Dropped() {
		return
	}
	if d.preferences != nil {
		e.strip(el)
	}
	if d.cause != nil {
		e.releaseDerivation(d.cause)
	}
	if d.usage != nil {
		d.usage.entry = nil
	}
}

// changed notes that o has gained or lost an element.
func (e *Engine) changed(o *object) {
	d := &o.Data
	d.version = e.version
	if d.watched {
		e.noticed = true
	}
	if d.node != 0 && d.inside != (o.Len() > 0) {
		e.setInside(o, !d.inside)
	}
}

func (e *Engine) setInside(o *object, inside bool) {
	o.Data.inside = inside
	if e.hooks.Context != nil {
		e.hooks.Context(o.Data.node, o.ID(), inside)
	}
}

func (e *Engine) report(added, removed []*entry) {
	anchor := e.memory.Anchor()
	for _, el := range removed {
		if el.Data.matched && el.Object() != anchor {
			e.hooks.Changed(wm.Change{Element: el.Element})
		}
	}
	for _, el := range added {
		if el.Present() && el.Object() != anchor {
			e.hooks.Changed(wm.Change{Element: el.Element, Added: true})
		}
	}
}
