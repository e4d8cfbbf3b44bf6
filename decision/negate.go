package decision

// A negation is blocked by one element at a time, and looks for another only
// when that one goes. It looks after all of a wave's changes are in, so that
// replacing one blocker with another wakes nothing below it.

// negate starts the new token of a negative or conjunction node.
func (e *Engine) negate(t *token) {
	n := t.node
	if n.kind == conjunctionNode {
		e.activate(t)
		e.reconsider(t)
		return
	}
	o, s := e.guarded(t)
	switch {
	case s != nil:
		e.wait(&t.own, &s.Data.watchers, t, nil)
	case o != nil:
		e.wait(&t.own, &o.Data.watchers, t, nil)
	}
	e.block(t, o, s)
}

// guarded returns the object that the negative token t looks at, and the slot
// unless it looks at all of them.
func (e *Engine) guarded(t *token) (*object, *slot) {
	n := t.node
	o := e.objectAt(t.parent, n.id)
	if o == nil || n.anyAttr() {
		return o, nil
	}
	return o, e.memory.Slot(o, n.attribute(t.parent), n.acceptable)
}

// block ties the inactive token t to an element that blocks it, or activates it.
func (e *Engine) block(t *token, o *object, s *slot) {
	var blocker *entry
	if s != nil {
		blocker = e.blockerIn(t, s)
	} else if o != nil {
		for s := o.Slots(); s != nil && blocker == nil; s = s.Next() {
			if s.Acceptable() == t.node.acceptable {
				blocker = e.blockerIn(t, s)
			}
		}
	}
	if blocker != nil {
		t.enlist(&blocker.Data.tokens)
	} else {
		e.activate(t)
	}
}

func (e *Engine) blockerIn(t *token, s *slot) *entry {
	if s.First() == nil {
		return nil
	}
	n := t.node
	if value := n.wanted(t.parent); !value.IsZero() {
		if el := s.Find(value); el != nil && el.Data.matched && e.passes(n, t.parent, el) {
			return el
		}
		return nil
	}
	for el := s.First(); el != nil; el = el.Next() {
		if el.Data.matched && e.passes(n, t.parent, el) {
			return el
		}
	}
	return nil
}

// challenge blocks the negative token t with the new element el, if it can.
func (e *Engine) challenge(t *token, el *entry) {
	n := t.node
	if t.active && (n.value.IsZero() || n.value == el.Value) && e.passes(n, t.parent, el) {
		e.deactivate(t)
		t.enlist(&el.Data.tokens)
	}
}

// countInner counts the inner match t for or against its conjunction.
func (e *Engine) countInner(t *token, change int32) {
	for range t.node.closes {
		t = t.parent
	}
	t.inner += change
	switch {
	case t.inner == 0 && t.link == nil:
		t.enlist(&e.unblocked)
	case t.inner > 0 && t.pass != nil:
		e.removeToken(t.pass)
	}
}

// reconsider looks again at a negation that may no longer be blocked.
func (e *Engine) reconsider(t *token) {
	t.delist()
	if t.node.kind == negativeNode {
		o, s := e.guarded(t)
		e.block(t, o, s)
	} else if t.inner == 0 && t.pass == nil {
		t.pass = e.newToken(t, t, t.node.pass)
		e.activate(t.pass)
	}
}
