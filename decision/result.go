package decision

import (
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/wm"
)

// A result is a preference that a substate makes for a higher state's object,
// or for a local object that a result links to. Like all of the substate's
// preferences it goes with the substate, so it is made a second time, by a
// justification: a rule, as it were, whose conditions are the grounds of the
// result. The justification decides the result's support, and retracts when a
// ground goes or a negation among its conditions fails.

// justify makes justifications for the results among e.made[first:], which have
// the derivation d.
func (e *Engine) justify(first int, d *derivation) {
	proposes := e.proposes(e.firing.production)
	for d != nil {
		e.findResults(first, int(d.level))
		if len(e.results) == 0 {
			return
		}
		first = len(e.made)
		d, proposes = e.justifyResults(int(d.level), proposes)
	}
}

// findResults sets e.results to the results among e.made[first:], with the
// older preferences that they make results.
func (e *Engine) findResults(first, level int) {
	e.results = e.results[:0]
	made := e.made[first:]
	for i := range made {
		if made[i].object.Level() < level {
			e.results = append(e.results, made[i])
		}
	}
	if len(e.results) == 0 {
		return
	}
	e.mark++
	for done := 0; done < len(e.results); {
		for ; done < len(e.results); done++ {
			e.share(e.results[done].value, level)
			if e.results[done].kind.Binary() {
				e.share(e.results[done].referent, level)
			}
		}
		for i := range made {
			// A preference is taken once: its derivation is nil until the end.
			if p := &made[i]; p.object.Data.mark == e.mark && p.derivation != nil {
				e.results = append(e.results, *p)
				p.derivation = nil
				e.share(p.value, level)
			}
		}
	}
	for i := range made {
		made[i].derivation = e.results[0].derivation
	}
}

// share adds to the results what the substate has said of the local object v.
func (e *Engine) share(v wm.Value, level int) {
	o := e.memory.Object(v)
	if o == nil || o.Level() < level || o.Data.mark == e.mark || o.Data.state != nil {
		return
	}
	o.Data.mark = e.mark
	for s := o.Slots(); s != nil; s = s.Next() {
		for el := s.First(); el != nil; el = el.Next() {
			var taken [rule.Reject + 1]bool
			for p := el.Data.preferences; p != nil; p = p.next {
				if p.state.level == level && !taken[p.kind] {
					taken[p.kind] = true
					e.results = append(e.results, proposal{object: o, attr: el.Attr, value: el.Value, kind: p.kind, origin: p.origin})
				}
			}
			if !taken[rule.Acceptable] {
				e.share(el.Value, level)
			}
		}
	}
}

// justifyResults makes e.results anew from their grounds. It returns the
// justification's derivation if that is in a substate too, and whether the
// justification proposes an operator.
func (e *Engine) justifyResults(level int, proposed bool) (next *derivation, proposes bool) {
	b := e.newBacktrace(level)
	for i := range e.results {
		e.trace(b, e.results[i].derivation)
	}
	s := e.stateOf(b.grounds)
	if s == nil {
		return nil, false
	}
	from := origin{production: e.firing.production, state: s, persistent: !proposed && e.resultsApply(b.grounds, s)}
	if s != e.top || !from.persistent {
		from.derivation = e.ground(b, s)
		from.derivation.persistent = from.persistent
	}
	if !from.persistent {
		from.match = e.watchGrounds(from.derivation, s)
	}
	if s == e.top {
		from.derivation = nil
	}
	for _, p := range e.results {
		p.origin = from
		e.made = append(e.made, p)
		proposes = proposes || p.kind == rule.Acceptable && p.forOperator()
	}
	return from.derivation, proposes
}

// stateOf returns the deepest state among the grounds, or failing that the
// state of their deepest object.
func (e *Engine) stateOf(grounds []*premise) *state {
	var deepest *state
	level := 0
	for _, p := range grounds {
		if o := e.memory.Object(p.ID); o != nil {
			level = max(level, o.Level())
			if s := o.Data.state; s != nil && (deepest == nil || s.level > deepest.level) {
				deepest = s
			}
		}
	}
	if deepest == nil && level > 0 {
		return e.states[level-1]
	}
	return deepest
}

// resultsApply is Engine.applies for a justification.
func (e *Engine) resultsApply(grounds []*premise, s *state) bool {
	for _, p := range grounds {
		if p.ID != s.object.ID() || p.Attr != operatorWord || p.Acceptable {
			continue
		}
		for i := range e.results {
			if e.results[i].object.ID() == p.Value {
				return false
			}
		}
		return true
	}
	return false
}

// ground returns the derivation of a justification in s.
func (e *Engine) ground(b *backtrace, s *state) *derivation {
	d := e.newDerivation(s.level)
	for _, p := range b.grounds {
		*d.grow(p.source) = *p
	}
	if len(b.negating) == 0 {
		return d
	}
	e.mark++
	for _, p := range b.grounds {
		for _, v := range [...]wm.Value{p.ID, p.Value} {
			if o := e.memory.Object(v); o != nil {
				o.Data.mark = e.mark
			}
		}
	}
	e.collectAbsences(b, d, func(o *object) bool { return o.Data.mark == e.mark })
	return d
}

var groundOnly = &node{kind: groundNode}

// watchGrounds returns a match that retracts when a premise or an absence of d
// fails, or nil if one has failed already.
func (e *Engine) watchGrounds(d *derivation, s *state) *match {
	m := e.newMatch(e.firing.production, s)
	m.fired = true
	m.grounds = e.newToken(nil, &e.justifications, groundOnly)
	holds := true
	for i := 0; holds && i < len(d.premises); i++ {
		el := e.current(&d.premises[i])
		if holds = el != nil; holds {
			t := e.newToken(nil, m.grounds, groundOnly)
			t.active, t.matches = true, m
			t.enlist(&el.Data.tokens)
		}
	}
	for i := 0; holds && i < len(d.absences); i++ {
		t := e.watchAbsence(d.absences[i], m.grounds)
		if holds = t != nil; holds {
			t.matches = m
		}
	}
	if !holds {
		e.retract(m)
		return nil
	}
	return m
}

// watchAbsence tests a negation under a stand-in for the match that it was part
// of. It returns the token that is active while the negation holds, or nil.
func (e *Engine) watchAbsence(a absence, owner *token) *token {
	n := *a.negation.node
	if n.kind == conjunctionNode {
		n.pass = &node{kind: passNode}
	} else {
		n.joins, n.negations, n.productions = nil, nil, nil
	}
	top := int(n.depth) - 1
	for _, u := range a.negation.uses {
		top = min(top, u.depth)
	}
	chain := make([]token, int(n.depth)-top)
	for i := range chain[1:] {
		chain[i+1].parent = &chain[i]
	}
	for i, u := range a.negation.uses {
		t := &chain[u.depth-top]
		if t.entry == nil {
			t.entry = new(entry)
		}
		*[...]*wm.Value{&t.entry.ID, &t.entry.Attr, &t.entry.Value}[u.field] = a.values[i]
	}
	t := e.newToken(&chain[len(chain)-1], owner, &n)
	e.negate(t)
	switch {
	case n.kind == conjunctionNode:
		return t.pass
	case t.active:
		return t
	}
	return nil
}

// dropGrounds frees the tokens of a justification.
func (e *Engine) dropGrounds(m *match) {
	for m.grounds.child != nil {
		t := m.grounds.child
		if t.matches = nil; t.pass != nil {
			t.pass.matches = nil
		}
		e.removeToken(t)
	}
	e.removeToken(m.grounds)
}
