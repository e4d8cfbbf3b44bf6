package decision

import (
	"slices"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/wm"
)

// candidate is a proposed operator, while its preferences are weighed.
type candidate struct {
	entry   *entry
	has     uint16 // a bit for each unary rule.Preference
	beaten  bool
	numbers int // of numeric preferences
	value   float64
	verdict Verdict // why it is out, if it is
}

func (c *candidate) is(p rule.Preference) bool { return c.has&(1<<p) != 0 }

// decide selects an operator or makes an impasse, in the highest state where
// something has changed.
func (e *Engine) decide() {
	e.decisions++
	for _, s := range e.states {
		open := s.selected == nil && s.changed
		if !open && s != e.bottom {
			continue
		}
		impasse, left := OperatorNoChange, []*candidate(nil)
		e.candidates = e.candidates[:0]
		if s.selected == nil {
			impasse, left = e.weigh(s)
		}
		s.changed, s.unchecked = false, false
		if below := e.below(s); below != nil && below.impasse == impasse {
			e.setItems(below, left)
			continue
		}
		e.removeSubstates(s)
		e.conclude(s, impasse, left)
		break
	}
	e.assert()
	if e.commitProposals(); len(e.touched) > 0 {
		e.commit()
	}
}

// conclude acts on the outcome of the preferences of the bottom state s.
func (e *Engine) conclude(s *state, impasse Impasse, left []*candidate) {
	switch {
	case impasse == NoImpasse:
		winner := e.choose(left)
		s.selected = e.pin(s.object, operatorWord, winner.entry.Value)
		if p := strongest(winner.entry); p != nil {
			e.setCause(s.selected, p.derivation)
		}
	case impasse == StateNoChange && e.settings.Wait:
	default:
		if below := e.pushState(impasse); len(left) > 0 {
			e.setItems(below, left)
		}
	}
	if e.hooks.Decided != nil {
		e.decided = s
		e.hooks.Decided(e.describeDecision(s, impasse))
		e.decided = nil
	}
}

// consistent checks that the decisions down to state last still follow from the
// preferences. It undoes the first that does not.
func (e *Engine) consistent(last *state) bool {
	for _, s := range e.states[:min(last.level, len(e.states))] {
		if !s.unchecked || s.selected == nil && s == e.bottom {
			continue
		}
		s.unchecked = false
		impasse, left := e.weigh(s)
		var ok bool
		if s.selected != nil {
			ok = impasse == NoImpasse && slices.ContainsFunc(left, func(c *candidate) bool { return c.entry.Value == s.selected.Value })
		} else {
			// As in Soar, any change of preferences ends a state no-change.
			ok = impasse == e.below(s).impasse && impasse != StateNoChange
		}
		if !ok {
			e.undecide(s)
			e.commitProposals()
			return false
		}
	}
	return true
}

// weigh applies the preferences of s in Soar's order. Without an impasse, any
// of the candidates that it returns may be selected.
func (e *Engine) weigh(s *state) (Impasse, []*candidate) {
	left := e.gather(s)
	if s.requires > 0 {
		left = drop(left, NotRequired, func(c *candidate) bool { return !c.is(rule.Require) })
		if len(left) > 1 || left[0].is(rule.Prohibit) {
			return ConstraintFailure, left
		}
		return NoImpasse, left
	}
	if s.rankings != nil {
		left = drop(left, Prohibited, func(c *candidate) bool { return c.is(rule.Prohibit) })
		left = drop(left, Rejected, func(c *candidate) bool { return c.is(rule.Reject) })
	}
	switch len(left) {
	case 0:
		return StateNoChange, nil
	case 1:
		return NoImpasse, left
	}
	e.compare(s)
	if !slices.ContainsFunc(left, func(c *candidate) bool { return !c.beaten }) {
		return Conflict, left
	}
	left = drop(left, Beaten, func(c *candidate) bool { return c.beaten })
	if slices.ContainsFunc(left, func(c *candidate) bool { return c.is(rule.Best) }) {
		left = drop(left, NotBest, func(c *candidate) bool { return !c.is(rule.Best) })
	}
	if slices.ContainsFunc(left, func(c *candidate) bool { return !c.is(rule.Worst) }) {
		left = drop(left, Worst, func(c *candidate) bool { return c.is(rule.Worst) })
	}
	if len(left) > 1 && !e.indifferent(s, left) {
		return Tie, left
	}
	return NoImpasse, left
}

func drop(candidates []*candidate, why Verdict, out func(*candidate) bool) []*candidate {
	kept := candidates[:0]
	for _, c := range candidates {
		if out(c) {
			c.verdict = why
		} else {
			kept = append(kept, c)
		}
	}
	return kept
}

// gather returns the proposed operators of s, oldest first, with their unary
// and numeric preferences.
func (e *Engine) gather(s *state) []*candidate {
	all := slices.Grow(e.candidates[:0], s.proposals.Len())[:s.proposals.Len()]
	e.candidates, e.left = all, slices.Grow(e.left[:0], len(all))[:len(all)]
	for i, el := len(all)-1, s.proposals.First(); el != nil; i, el = i-1, el.Next() {
		all[i], e.left[i], el.Data.scratch = candidate{entry: el}, &all[i], int32(i)
		if s.requires > 0 {
			for p := el.Data.preferences; p != nil; p = p.next {
				all[i].has |= 1 << p.kind
			}
		}
	}
	for p, next := s.rankings, (*preference)(nil); p != nil; p = next {
		next = p.next
		if p.kind == rule.Better || p.kind == rule.Worse {
			continue
		}
		c := e.candidate(s, p.value)
		switch number, numeric := p.referent.Number(); {
		case c == nil:
			e.sweep(p)
		case p.kind != rule.IndifferentTo:
			c.has |= 1 << p.kind
		case numeric:
			c.numbers++
			c.value += number
		}
	}
	return e.left
}

// sweep frees a lasting preference for an operator that no longer exists.
func (e *Engine) sweep(p *preference) {
	if s := p.ranks; p.persistent && p.value.IsIdentifier() && e.memory.Object(p.value) == nil {
		changed, unchecked := s.changed, s.unchecked
		e.remove(p)
		s.changed, s.unchecked = changed, unchecked
	}
}

// candidate returns the gathered candidate for an operator, or nil.
func (e *Engine) candidate(s *state, operator wm.Value) *candidate {
	if el := s.proposals.Find(operator); el != nil {
		return &e.candidates[el.Data.scratch]
	}
	return nil
}

// pair returns the two sides of a binary preference, if both are still in.
func (e *Engine) pair(s *state, p *preference) (a, b *candidate, ok bool) {
	a, b = e.candidate(s, p.value), e.candidate(s, p.referent)
	return a, b, a != nil && b != nil && a != b && a.verdict == Tied && b.verdict == Tied
}

// compare marks the candidates that another one is better than.
func (e *Engine) compare(s *state) {
	for p, next := s.rankings, (*preference)(nil); p != nil; p = next {
		if next = p.next; p.kind != rule.Better && p.kind != rule.Worse {
			continue
		}
		switch a, b, ok := e.pair(s, p); {
		case !ok:
			e.sweep(p)
		case p.kind == rule.Better:
			b.beaten = true
		default:
			a.beaten = true
		}
	}
}

// indifferent reports whether each candidate is indifferent, either by itself
// or to every other one.
func (e *Engine) indifferent(s *state, left []*candidate) bool {
	partial := func(c *candidate) bool { return !c.is(rule.Indifferent) && c.numbers == 0 }
	if !slices.ContainsFunc(left, partial) {
		return true
	}
	clear(e.pairs)
	for p := s.rankings; p != nil; p = p.next {
		if p.kind == rule.IndifferentTo {
			if a, b, ok := e.pair(s, p); ok {
				e.pairs[[2]*candidate{a, b}], e.pairs[[2]*candidate{b, a}] = true, true
			}
		}
	}
	for _, a := range left {
		if partial(a) && slices.ContainsFunc(left, func(b *candidate) bool { return a != b && !e.pairs[[2]*candidate{a, b}] }) {
			return false
		}
	}
	return true
}
