package decision

import (
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/wm"
)

// preference is a preference in force. It is on the list of the element that
// it accepts or rejects, or else on that of the state whose operator it ranks.
// Its match owns it if it has i-support, and that list does otherwise.
type preference struct {
	entry *entry
	next  *preference
	link  **preference // nil once withdrawn
	also  *preference  // the next of the match
	kind  rule.Preference
	origin

	// A substate lists its preferences, which go when it does.
	nextOfState *preference
	stateLink   **preference

	// These are for a preference that ranks.
	ranks           *state
	value, referent wm.Value
}

// assert puts this wave's preferences in force. Lasting rejections come first,
// so a value that one wave both rejects and adds stays.
func (e *Engine) assert() {
	made := e.made
	for i := range made {
		if p := &made[i]; p.kind == rule.Reject && p.persistent {
			e.reject(p.object, p.attr, p.value)
		}
	}
	// Soar lists the operators of one wave last first. That matters only to First
	// and Last, which otherwise go by the order of firing.
	operators, inOrder := false, !e.settings.Soar && e.settings.Selection >= First
	for i := range made {
		switch p := &made[i]; {
		case !p.asserts():
		case p.forOperator() && inOrder:
			e.assertOperator(p)
		case p.forOperator():
			operators = true
		default:
			e.support(e.memory.Draft(e.memory.Slot(p.object, p.attr, false), p.value), p.kind, &p.origin)
		}
	}
	for i := len(made) - 1; operators && i >= 0; i-- {
		if p := &made[i]; p.forOperator() && p.asserts() {
			e.assertOperator(p)
		}
	}
	e.made = made[:0]
	for _, d := range e.derived {
		e.releaseDerivation(d)
	}
	e.derived = e.derived[:0]
}

// asserts is false for a lasting rejection, which leaves no preference behind,
// and for the result of a justification that does not match.
func (p *proposal) asserts() bool {
	if p.persistent {
		return p.kind != rule.Reject
	}
	return p.match != nil
}

func (p *proposal) forOperator() bool { return p.attr == operatorWord && p.object.Data.state != nil }

// support accepts or rejects el.
func (e *Engine) support(el *entry, kind rule.Preference, from *origin) {
	d := &el.Data
	e.touch(el)
	if kind != rule.Reject {
		d.maker = from.production
	}
	if e.settings.Activation.Enabled && from.persistent && (from.production != nil || e.concludesLasting()) {
		e.referMade(el, from.match)
	}
	if from.persistent && from.state == e.top && !el.Acceptable {
		d.lasting = true
		return
	}
	if from.persistent {
		// The new preference stands in for its like, lest they pile up.
		for p := d.preferences; p != nil; p = p.next {
			if p.persistent && p.state == from.state && p.kind == kind {
				e.remove(p)
				break
			}
		}
	}
	p := e.record(&d.preferences, kind, from)
	p.entry = el
	if kind == rule.Reject {
		d.rejects++
	} else {
		d.accepts++
	}
}

func (e *Engine) assertOperator(made *proposal) {
	s := made.object.Data.state
	s.change()
	if made.kind == rule.Acceptable || made.kind == rule.Require {
		e.support(e.memory.Draft(s.proposals, made.value), made.kind, &made.origin)
		if made.kind == rule.Require {
			s.requires++
		}
		return
	}
	p := e.record(&s.rankings, made.kind, &made.origin)
	p.ranks, p.value, p.referent = s, made.value, made.referent
}

// record puts a new preference on list, and on the lists of its owners.
func (e *Engine) record(list **preference, kind rule.Preference, from *origin) *preference {
	p := e.preferences.Get()
	p.kind, p.origin = kind, *from
	if p.next = *list; p.next != nil {
		p.next.link = &p.next
	}
	*list, p.link = p, list
	if !p.persistent {
		p.also, p.match.preferences = p.match.preferences, p
	}
	if s := p.state; s != e.top {
		if p.nextOfState = s.preferences; p.nextOfState != nil {
			p.nextOfState.stateLink = &p.nextOfState
		}
		s.preferences, p.stateLink = p, &s.preferences
		p.derivation.references++
	}
	return p
}

// withdraw takes p out of force, if it is in force.
func (e *Engine) withdraw(p *preference) {
	if p.link == nil {
		return
	}
	if *p.link = p.next; p.next != nil {
		p.next.link = p.link
	}
	p.link = nil
	if p.stateLink != nil {
		if *p.stateLink = p.nextOfState; p.nextOfState != nil {
			p.nextOfState.stateLink = p.stateLink
		}
		e.releaseDerivation(p.derivation)
	}
	el := p.entry
	if el == nil {
		p.ranks.change()
		return
	}
	if p.kind == rule.Reject {
		el.Data.rejects--
	} else {
		el.Data.accepts--
	}
	if el.Dropped() {
		return
	}
	e.touch(el)
	if el.Acceptable {
		s := el.Object().Data.state
		s.change()
		if p.kind == rule.Require {
			s.requires--
		}
	}
}

// remove withdraws p for some other reason than the retraction of its match.
func (e *Engine) remove(p *preference) {
	e.withdraw(p)
	if p.persistent {
		e.preferences.Put(p)
	}
}

// reject removes every preference for one value.
func (e *Engine) reject(o *object, attr, value wm.Value) {
	operator := o.Data.state != nil && attr == operatorWord
	if s := o.Slot(attr, operator); s != nil {
		if el := s.Find(value); el != nil {
			e.strip(el)
			e.touch(el)
		}
	}
	if operator {
		for p, next := o.Data.state.rankings, (*preference)(nil); p != nil; p = next {
			if next = p.next; p.value == value {
				e.remove(p)
			}
		}
	}
}

func (e *Engine) strip(el *entry) {
	el.Data.lasting = false
	for el.Data.preferences != nil {
		e.remove(el.Data.preferences)
	}
}

// strongest returns the newest of the preferences that accept el from the
// highest state, or nil if the top state's o-support or nothing does.
func strongest(el *entry) *preference {
	if el.Data.lasting {
		return nil
	}
	var best *preference
	for p := el.Data.preferences; p != nil; p = p.next {
		if p.kind != rule.Reject && (best == nil || p.state.level < best.state.level) {
			if best = p; p.state.level <= el.Object().Level() {
				break
			}
		}
	}
	return best
}

// touch has el settled by the next commit.
func (e *Engine) touch(el *entry) {
	if el.Data.touched {
		return
	}
	if el.Data.touched = true; el.Acceptable {
		e.proposed = append(e.proposed, el)
	} else {
		e.touched = append(e.touched, el)
	}
}
