package decision

// A lasting element in a substate stays when the reasons for it go, so the
// substate could come to disagree with the states above it. Its goal dependency
// set prevents that: it holds the higher elements that led to the lasting ones,
// and the substate is removed when any of them is.

// noteDependencies adds the reasons for the new element el, if it is a lasting
// one, to the dependencies of its substate.
func (e *Engine) noteDependencies(el *entry) {
	if el.Acceptable {
		return
	}
	p := strongest(el)
	if p == nil || p.state == e.top || !p.derivation.persistent || e.settings.Soar && p.state.dependent {
		return
	}
	p.state.dependent = true
	e.examine(p.derivation, p.state)
}

func (e *Engine) examine(d *derivation, s *state) {
	if d.examined {
		return
	}
	d.examined = true
	for i := range d.premises {
		switch p := &d.premises[i]; {
		case int(p.level) < s.level || p.source == nil:
			e.depend(s, p)
		case !p.source.persistent:
			e.examine(p.source, s)
		}
	}
}

func (e *Engine) depend(s *state, p *premise) {
	el := e.current(p)
	if el == nil {
		return
	}
	if old := el.Data.dependent; old != nil {
		if !old.removed && old.level <= s.level {
			return
		}
		old.dropDependency()
	}
	el.Data.dependent = s
	s.dependencies++
}

func (s *state) dropDependency() {
	if s.dependencies--; s.dependencies == 0 {
		s.dependent = false
	}
}

// outdate removes s because something that it depended on has gone.
func (e *Engine) outdate(s *state) {
	if !s.removed {
		above := e.states[s.level-2]
		e.removeSubstates(above)
		above.changed = true
	}
}
