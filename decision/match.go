package decision

import "github.com/evoke/evoke/wm"

// The matcher is a Rete without alpha memories. Every condition starts from an
// identifier that an earlier one has bound, so a token knows the very slots in
// which its successors could match. It reads what they hold and waits on them.
// A new element therefore meets only the tokens that want its object and
// attribute, however many rules there are.

// token is a match of a node's condition and, through parent, of all before it.
type token struct {
	parent *token
	node   *node
	entry  *entry // the element, at a positive node

	child       *token
	sibling     *token
	siblingLink **token
	// next and link keep it on the list of its element, or of the element that
	// blocks it, or on the list of tokens to look at again.
	next *token
	link **token

	matches *match
	extra   *watcher // beyond own
	pass    *token   // the child that says a conjunction has no match
	inner   int32    // matches of a conjunction
	active  bool     // its successors have been told of it
	own     watcher  // a negation's guard, or the first join of any other
}

// watcher is a token's place in the queue at a slot or an object.
type watcher struct {
	next  *watcher
	link  **watcher
	token *token
	join  *join  // nil for a negation's guard
	tick  uint64 // the element being announced when it was made, which it has seen
	also  *watcher
}

func (t *token) enlist(list **token) {
	if t.next = *list; t.next != nil {
		t.next.link = &t.next
	}
	*list, t.link = t, list
}

func (t *token) delist() {
	if t.link != nil {
		if *t.link = t.next; t.next != nil {
			t.next.link = t.link
		}
		t.link = nil
	}
}

func (w *watcher) delist() {
	if w.link != nil {
		if *w.link = w.next; w.next != nil {
			w.next.link = w.link
		}
		w.link = nil
	}
}

func (e *Engine) wait(w *watcher, list **watcher, t *token, j *join) {
	w.token, w.join, w.tick = t, j, e.tick
	if w.next = *list; w.next != nil {
		w.next.link = &w.next
	}
	*list, w.link = w, list
}

// release cuts off the watchers of an object that has died.
func release(list *watcher) {
	for w := list; w != nil; w = w.next {
		w.link = nil
	}
}

// newToken returns a token of n under parent, listed among the children of owner.
func (e *Engine) newToken(parent, owner *token, n *node) *token {
	if e.spareTokens == nil {
		e.growTokens(n)
	}
	t := e.spareTokens
	e.spareTokens = t.sibling
	t.parent, t.node = parent, n
	if t.sibling = owner.child; t.sibling != nil {
		t.sibling.siblingLink = &t.sibling
	}
	owner.child, t.siblingLink = t, &owner.child
	return t
}

// growTokens stands in for a pool.Pool, since a removed token is clean already
// and clearing it again shows in profiles.
func (e *Engine) growTokens(n *node) {
	slab := make([]token, 64)
	for i := range len(slab) - 1 {
		slab[i].sibling = &slab[i+1]
	}
	e.spareTokens = &slab[0]
	if e.tokenCount += len(slab); e.tokenCount-len(slab) > e.settings.MaxMatches {
		e.tooManyMatches(n.first)
	}
}

// above returns the element at p, for a test under t. It cannot be p.up 0.
func (t *token) above(p place) *entry {
	for up := p.up; up > 1; up-- {
		t = t.parent
	}
	return t.entry
}

func fieldOf(el *wm.Element, f field) wm.Value {
	switch f {
	case valueField:
		return el.Value
	case idField:
		return el.ID
	}
	return el.Attr
}

// objectAt returns the object named at p, or nil.
func (e *Engine) objectAt(t *token, p place) *object {
	if p.field >= anchorField {
		return e.memory.Anchor()
	}
	return e.objectIn(t.above(p), p.field)
}

func (e *Engine) objectIn(el *entry, f field) *object {
	if o := el.Target(); f == valueField && o != nil {
		return o
	}
	if o := el.Object(); f == idField && o != nil {
		return o
	}
	return e.memory.Object(fieldOf(&el.Element, f))
}

// attribute returns the attribute that a asks for under t, or zero if it takes any.
func (a *address) attribute(t *token) wm.Value {
	if a.attrAt.up == 0 {
		return a.attr
	}
	return fieldOf(&t.above(a.attrAt).Element, a.attrAt.field)
}

// activate tells the successors of t about it.
func (e *Engine) activate(t *token) {
	n := t.node
	t.active = true
	for _, p := range n.productions {
		e.matched(t, p)
	}
	if n.closes != 0 {
		e.countInner(t, 1)
	}
	for i, j := range n.joins {
		o := e.objectAt(t, j.id)
		if o == nil {
			continue
		}
		w := &t.own
		if i > 0 || n.kind == negativeNode {
			w = e.watchers.Get()
			w.also, t.extra = t.extra, w
		}
		if j.id.field == everyField {
			e.joinEverything(w, t, j)
			continue
		}
		attr := j.attribute(t)
		if attr.IsZero() {
			e.wait(w, &o.Data.watchers, t, j)
			e.joinObject(t, j, o)
			continue
		}
		s := e.memory.Slot(o, attr, j.acceptable)
		e.wait(w, &s.Data.watchers, t, j)
		if s.First() != nil {
			e.joinSlot(t, j, s)
		}
	}
	for _, next := range n.negations {
		e.negate(e.newToken(t, t, next))
	}
}

// deactivate undoes activate.
func (e *Engine) deactivate(t *token) {
	t.active = false
	for t.child != nil {
		e.removeToken(t.child)
	}
	if t.matches != nil {
		e.unmatched(t)
	}
	if t.node.closes != 0 {
		e.countInner(t, -1)
	}
	for t.extra != nil {
		w := t.extra
		t.extra = w.also
		w.delist()
		e.watchers.Put(w)
	}
}

func (e *Engine) removeToken(t *token) {
	if t.active {
		e.deactivate(t)
	}
	if t.node.kind == passNode {
		t.parent.pass = nil
	}
	t.own.delist()
	t.delist()
	if *t.siblingLink = t.sibling; t.sibling != nil {
		t.sibling.siblingLink = t.siblingLink
	}
	t.entry, t.sibling, e.spareTokens = nil, e.spareTokens, t
}

func (e *Engine) joinObject(t *token, j *join, o *object) {
	for s := o.Slots(); s != nil; s = s.Next() {
		if s.First() == nil || s.Acceptable() != j.acceptable {
			continue
		}
		if j.byAttr == nil {
			e.joinSlot(t, j, s)
		} else if part := j.byAttr.cell(s.Attr()).item; part != nil {
			e.joinSlot(t, part, s)
		}
	}
}

func (e *Engine) joinSlot(t *token, j *join, s *slot) {
	if j.probes && s.Len() > 2*len(j.nodes) {
		for _, n := range j.nodes {
			if el := s.Find(n.wanted(t)); el != nil && el.Data.matched && e.passes(n, t, el) {
				e.extend(t, n, el)
			}
		}
		return
	}
	for el := s.First(); el != nil; el = el.Next() {
		if el.Data.matched {
			e.offer(t, j, el)
		}
	}
}

// wanted returns the value that n asks for under t, or zero if it takes any.
func (n *node) wanted(t *token) wm.Value {
	if n.valueAt.up == 0 {
		return n.value
	}
	return fieldOf(&t.above(n.valueAt).Element, n.valueAt.field)
}

// offer extends t with el at each node of j that accepts it.
func (e *Engine) offer(t *token, j *join, el *entry) {
	if j.byValue != nil {
		for _, n := range j.byValue.cell(el.Value).item {
			if n.tests == nil || e.passes(n, t, el) {
				e.extend(t, n, el)
			}
		}
	}
	for _, n := range j.general {
		if n.tests == nil || e.passes(n, t, el) {
			e.extend(t, n, el)
		}
	}
}

func (e *Engine) extend(parent *token, n *node, el *entry) {
	if e.overflow {
		return
	}
	t := e.newToken(parent, parent, n)
	t.entry = el
	t.enlist(&el.Data.tokens)
	e.activate(t)
}

// announce tells the waiting tokens of a new element.
func (e *Engine) announce(el *entry) {
	e.tick++
	el.Data.matched = true
	if e.everything != nil {
		e.announceEverywhere(el)
	}
	// The work for one watcher may remove others but never that one, so its
	// next is read afterwards.
	for w := el.Slot().Data.watchers; w != nil; w = w.next {
		switch {
		case w.tick == e.tick:
		case w.join == nil:
			e.challenge(w.token, el)
		default:
			e.offer(w.token, w.join, el)
		}
	}
	for w := el.Object().Data.watchers; w != nil; w = w.next {
		switch j := w.join; {
		case w.tick == e.tick:
		case j == nil:
			if w.token.node.acceptable == el.Acceptable {
				e.challenge(w.token, el)
			}
		case j.acceptable != el.Acceptable:
		case j.byAttr == nil:
			e.offer(w.token, j, el)
		default:
			if part := j.byAttr.cell(el.Attr).item; part != nil {
				e.offer(w.token, part, el)
			}
		}
	}
}

// retire takes an element that has gone out of every token.
func (e *Engine) retire(el *entry) {
	el.Data.matched = false
	if e.everything != nil {
		e.everywhere(el.Attr, el.Acceptable).Data.elements--
	}
	for el.Data.tokens != nil {
		switch t := el.Data.tokens; t.node.kind {
		case positiveNode:
			e.removeToken(t)
		case negativeNode:
			t.delist()
			t.enlist(&e.unblocked)
		default:
			t.delist()
			e.deactivate(t)
		}
	}
}
