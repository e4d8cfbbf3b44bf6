package decision

import (
	"fmt"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/wm"
)

// proposal is a preference that a firing has made. It takes effect once every
// rule of its state has fired in this wave.
type proposal struct {
	object                *object
	attr, value, referent wm.Value
	kind                  rule.Preference
	origin
}

// origin is what the preferences of one firing have in common.
type origin struct {
	persistent bool
	match      *match // that gives i-support
	production *production
	state      *state
	derivation *derivation // nil in the top state
}

// fire takes the actions of m.
func (e *Engine) fire(m *match) {
	p := m.production
	m.delist()
	m.fired = true
	e.rules[p.index].firedAt = e.waves
	e.firings++
	e.load(m.token)
	if e.hooks.Fired != nil {
		e.hooks.Fired(p.rule, m.state.object.ID())
	}
	if p.rule.Interrupt {
		e.Pause()
	}
	e.firing = origin{persistent: m.persistent, match: m, production: p, state: m.state}
	if m.state != e.top && p.makes {
		e.firing.derivation = e.derive(m)
	}

	first := len(e.made)
	clear(e.fresh[:len(p.letters)])
	for i := range p.actions {
		e.act(&p.actions[i])
	}
	if d := e.firing.derivation; d != nil {
		e.justify(first, d)
	}
}

func (e *Engine) act(a *action) {
	var o *object
	switch a.id.kind {
	case noOperand:
		e.level = e.firing.state.level
		e.call(a.value)
		return
	case freshOperand:
		o = e.freshObject(a.id.index)
	case boundOperand:
		o = e.objectIn(e.frame[a.id.index], a.id.field)
	default:
		o = e.memory.Object(e.eval(a.id))
	}
	if o == nil {
		e.warn(diag.Pos{}, fmt.Errorf("%s is not an object, so it cannot have attributes", e.eval(a.id)))
		return
	}
	e.level = o.Level()
	if a.value.kind == noOperand {
		e.rejectAll(o, a.attr)
		return
	}
	attr, value := e.eval(a.attr), e.eval(a.value)
	if attr.IsZero() || value.IsZero() {
		return
	}
	var referent wm.Value
	if a.preference != rule.Acceptable && a.preference != rule.Reject {
		if o.Data.state == nil || attr != operatorWord {
			e.warn(diag.Pos{}, fmt.Errorf("only a state's operator can be %s, not ^%s of %s", a.preference, attr, o.ID()))
			return
		}
		if a.referent.kind != noOperand {
			if referent = e.eval(a.referent); referent.IsZero() {
				return
			}
		}
	}
	p := e.propose(o, attr, value)
	p.kind, p.referent = a.preference, referent
}

// rejectAll rejects the values of one attribute of o, or of all of them.
func (e *Engine) rejectAll(o *object, attr operand) {
	s := o.Slots()
	if attr.kind != noOperand {
		s = o.Slot(e.eval(attr), false)
	}
	for ; s != nil; s = s.Next() {
		for el := s.First(); el != nil; el = el.Next() {
			if el.Present() && !el.Acceptable && !el.Data.pinned {
				e.propose(o, el.Attr, el.Value).kind = rule.Reject
			}
		}
		if attr.kind != noOperand {
			return
		}
	}
}

// propose makes an acceptable preference for the rule that is firing.
func (e *Engine) propose(o *object, attr, value wm.Value) *proposal {
	if len(e.made) == cap(e.made) {
		e.growMade()
	}
	e.made = e.made[:len(e.made)+1]
	p := &e.made[len(e.made)-1]
	p.object, p.attr, p.value, p.kind, p.origin = o, attr, value, rule.Acceptable, e.firing
	return p
}

func (e *Engine) growMade() {
	if len(e.made) > e.settings.MaxElements {
		e.tooManyElements()
	}
	e.made = append(e.made, proposal{})[:len(e.made)]
}

// eval returns the value of x, or zero if a function failed.
func (e *Engine) eval(x operand) wm.Value {
	switch x.kind {
	case constantOperand:
		return e.net.constants[x.index]
	case boundOperand:
		return fieldOf(&e.frame[x.index].Element, x.field)
	case freshOperand:
		return e.freshObject(x.index).ID()
	}
	return e.call(x)
}

func (e *Engine) freshObject(i int32) *object {
	if e.fresh[i] == nil {
		e.fresh[i] = e.memory.NewObject(e.firing.production.letters[i], e.level)
	}
	return e.fresh[i]
}

func (e *Engine) call(x operand) wm.Value {
	c := &e.net.calls[x.index]
	base, complete := len(e.args), true
	for _, arg := range c.args {
		v := e.eval(arg)
		complete = complete && !v.IsZero()
		e.args = append(e.args, v)
	}
	var result wm.Value
	if complete {
		var err error
		if result, err = c.run(e, e.args[base:]); err != nil {
			e.warn(c.source.Pos, fmt.Errorf("%s: %w", c.source.Name, err))
			result = wm.Value{}
		}
	}
	e.args = e.args[:base]
	return result
}

// warn reports an action of the firing rule that is skipped.
func (e *Engine) warn(pos diag.Pos, err error) {
	if e.hooks.Warn == nil {
		return
	}
	r := e.firing.production.rule
	if pos == (diag.Pos{}) {
		pos = r.Pos
	}
	e.hooks.Warn(diag.Errorf(pos, "rule %s: %w", r.Name, err))
}
