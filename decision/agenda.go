package decision

import (
	"slices"

	"github.com/evoke/evoke/decision/rule"
)

// match is a complete match of a rule, or a justification. It waits on a list
// of its state to fire, and again to retract once its token has gone.
type match struct {
	production *production
	token      *token // nil once it no longer matches
	also       *match // the next match of the token
	state      *state // the deepest that it tests

	next *match
	link **match

	fired       bool
	persistent  bool // it gives o-support
	preferences *preference

	// grounds owns the tokens of a justification.
	grounds *token
	// stamps lists the elements of a fired match that a negation has blocked.
	// If the block lifts before it retracts, it lives on and does not fire anew.
	stamps []uint64
}

// blocked reports whether m is on its rule's list of blocked matches.
func (m *match) blocked() bool { return len(m.stamps) > 0 }

func (m *match) enlist(list **match) {
	if m.next = *list; m.next != nil {
		m.next.link = &m.next
	}
	*list, m.link = m, list
}

func (m *match) delist() {
	if m.link != nil {
		if *m.link = m.next; m.next != nil {
			m.next.link = m.link
		}
		m.link = nil
	}
}

func (e *Engine) newMatch(p *production, s *state) *match {
	m := e.spareMatches
	if m == nil {
		m = new(match)
	}
	e.spareMatches = m.next
	m.production, m.state = p, s
	return m
}

// freeMatch keeps m for reuse, with the space of its stamps.
func (e *Engine) freeMatch(m *match) {
	m.fired, m.persistent, m.preferences, m.grounds = false, false, nil, nil
	m.next, e.spareMatches = e.spareMatches, m
}

// matched puts a new match of p on the agenda.
func (e *Engine) matched(t *token, p *production) {
	if len(e.rules[p.index].blocked) > 0 && e.revive(t, p) {
		return
	}
	m := e.newMatch(p, e.top)
	m.token, m.also, t.matches = t, t.matches, m
	if e.top != e.bottom {
		m.state = deepestState(t, e.top)
	}
	switch p.rule.Support {
	case rule.OSupport:
		m.persistent = true
	case rule.InferredSupport:
		m.persistent = len(p.selections) > 0 && e.applies(m)
	}
	if m.persistent {
		m.enlist(&m.state.applications)
	} else {
		m.enlist(&m.state.elaborations)
	}
}

func deepestState(t *token, deepest *state) *state {
	for ; t != nil; t = t.parent {
		if t.entry == nil {
			continue
		}
		if s := t.entry.Object().Data.state; s != nil && s.level > deepest.level {
			deepest = s
		}
	}
	return deepest
}

// load lays out the elements of a chain of tokens by depth.
func (e *Engine) load(t *token) {
	frame := e.frame[:t.node.depth+1]
	for i := len(frame) - 1; i > 0; i-- {
		frame[i], t = t.entry, t.parent
	}
}

// applies reports whether m applies the operator of its state: it tests that
// operator, and changes something else without proposing one or adding to it.
func (e *Engine) applies(m *match) bool {
	p, selected := m.production, m.state.selected
	if selected == nil || !p.makes {
		return false
	}
	e.load(m.token)
	if !slices.ContainsFunc(p.selections, func(depth int32) bool { return e.frame[depth] == selected }) || e.proposes(p) {
		return false
	}
	for i := range p.actions {
		if id := p.actions[i].id; id.kind == boundOperand && fieldOf(&e.frame[id.index].Element, id.field) == selected.Value {
			return false
		}
	}
	return true
}

// proposes reports whether p, with the loaded elements, proposes an operator.
func (e *Engine) proposes(p *production) bool {
	for _, id := range p.proposals {
		if o := e.objectIn(e.frame[id.index], id.field); o != nil && o.Data.state != nil {
			return true
		}
	}
	return false
}

// unmatched cancels the matches of t that have not fired, and puts the others
// on the agenda to retract.
func (e *Engine) unmatched(t *token) {
	for m, next := t.matches, (*match)(nil); m != nil; m = next {
		next, m.also, m.token = m.also, nil, nil
		switch {
		case !m.fired:
			m.delist()
			e.freeMatch(m)
		case m.link != nil: // a justification that has lost another ground already
		case m.state.removed:
			m.enlist(&e.orphaned)
		default:
			m.enlist(&m.state.retractions)
			if e.blocking && m.grounds == nil {
				m.stamps = appendStamps(m.stamps, t)
				r := &e.rules[m.production.index]
				r.blocked = append(r.blocked, m)
			}
		}
	}
	t.matches = nil
}

func appendStamps(stamps []uint64, t *token) []uint64 {
	for ; t != nil; t = t.parent {
		if t.entry != nil {
			stamps = append(stamps, t.entry.Stamp())
		}
	}
	return stamps
}

// revive gives t the blocked match of p that had the same elements, if any.
func (e *Engine) revive(t *token, p *production) bool {
	e.stamps = appendStamps(e.stamps[:0], t)
	for _, m := range e.rules[p.index].blocked {
		if slices.Equal(m.stamps, e.stamps) {
			e.unblock(m)
			m.delist()
			m.token, m.also, t.matches = t, t.matches, m
			return true
		}
	}
	return false
}

// unblock takes m off its rule's list of blocked matches. They mostly leave
// newest first.
func (e *Engine) unblock(m *match) {
	r := &e.rules[m.production.index]
	for i, other := range slices.Backward(r.blocked) {
		if other == m {
			r.blocked = append(r.blocked[:i], r.blocked[i+1:]...)
			break
		}
	}
	m.stamps = m.stamps[:0]
}

// orderFirstWave has the rules that match from the start fire in the order in
// which they were written, or with Soar's settings in Soar's, which is the reverse.
func (e *Engine) orderFirstWave() {
	var first []*match
	for m := e.top.elaborations; m != nil; m = m.next {
		first = append(first, m)
	}
	slices.Reverse(first)
	slices.SortStableFunc(first, func(a, b *match) int {
		if e.settings.Soar {
			return a.production.index - b.production.index
		}
		return b.production.index - a.production.index
	})
	for _, m := range first {
		m.delist()
		m.enlist(&e.top.elaborations)
	}
}

// retract withdraws the i-supported preferences of m, and frees it.
func (e *Engine) retract(m *match) {
	m.delist()
	if m.preferences != nil && e.hooks.Retracted != nil {
		e.hooks.Retracted(m.production.rule)
	}
	for p, next := m.preferences, (*preference)(nil); p != nil; p = next {
		next = p.also
		e.withdraw(p)
		e.preferences.Put(p)
	}
	if m.blocked() {
		e.unblock(m)
	}
	if m.grounds != nil {
		e.dropGrounds(m)
	}
	e.freeMatch(m)
}
