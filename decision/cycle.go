package decision

import "github.com/evoke/evoke/internal/diag"

// Phase is a part of the decision cycle.
type Phase uint8

// The phases, in order.
const (
	InputPhase Phase = iota
	ProposePhase
	DecidePhase
	ApplyPhase
	OutputPhase
)

var phases = diag.Enum[Phase]{What: "phase", Names: []string{"input", "propose", "decide", "apply", "output"}}

// String returns the name of p, such as "propose".
func (p Phase) String() string { return phases.Name(p) }

// waveKind says which matches fire in a wave.
type waveKind uint8

const (
	noWave waveKind = iota
	elaborationWave
	applicationWave
)

// Step runs to the end of the decision cycle, or until the engine halts or
// pauses. After an error, which is a *LimitError, it runs no more.
func (e *Engine) Step() error {
	for e.paused = false; e.running(); {
		if e.advance(); e.phase == InputPhase {
			break
		}
	}
	return e.err
}

// StepPhase is like Step, but runs only to the end of the phase.
func (e *Engine) StepPhase() error {
	if e.paused = false; e.running() {
		e.advance()
	}
	return e.err
}

func (e *Engine) running() bool { return !e.paused && !e.halted && e.err == nil }

func (e *Engine) advance() {
	switch e.phase {
	case InputPhase:
		e.cycleStart = e.version + e.firings
		if e.hooks.Input != nil {
			e.hooks.Input()
		}
		e.Commit()
	case DecidePhase:
		e.decide()
	case OutputPhase:
		if e.hooks.Output != nil {
			e.hooks.Output()
		}
		e.Commit()
		if e.settings.Activation.Enabled {
			e.decay()
		}
		e.idle = e.cycleStart == e.version+e.firings && len(e.usages.due) == 0
		e.phase = InputPhase
		return
	default:
		if !e.elaborate() {
			return
		}
	}
	e.phase++
}

// elaborate runs the waves of the propose or the apply phase, and reports
// whether it came to their end.
func (e *Engine) elaborate() bool {
	if e.phaseWaves == 0 {
		e.active, e.kind = nil, elaborationWave
		if e.phase == ApplyPhase {
			e.kind = applicationWave
			for _, s := range e.states[1:] {
				s.resume = noWave
			}
		}
	}
	for e.schedule() {
		if e.phaseWaves++; e.phaseWaves > e.settings.MaxElaborations {
			e.tooManyWaves()
			return false
		}
		e.wave()
		if e.noticed && e.hooks.Noticed != nil {
			e.noticed = false
			e.hooks.Noticed()
			e.Commit()
		}
		if !e.running() {
			return false
		}
	}
	e.phaseWaves = 0
	return true
}

func (s *state) elaborating() bool { return s.elaborations != nil || s.retractions != nil }

// busy returns the highest state from the given index down that has work to do
// in this phase, or nil.
func (e *Engine) busy(from int) *state {
	for _, s := range e.states[from:] {
		if s.elaborating() || s.applications != nil && e.phase == ApplyPhase {
			return s
		}
	}
	return nil
}

// schedule chooses the state and the kind of the next wave, and reports false
// if the phase is over. The highest state goes first, and in it elaborations go
// before applications. Whenever a state's elaborations have settled, its
// decision must still hold, or the phase ends.
func (e *Engine) schedule() bool {
	previous, s := e.active, e.busy(0)
	if previous != nil && previous.removed {
		previous, e.kind = e.bottom, elaborationWave
	}
	if s == nil && len(e.touched) > 0 {
		// Only what a removed substate supported is left to settle.
		e.commit()
		previous, e.kind, s = nil, elaborationWave, e.busy(0)
	}
	if s == nil {
		if e.kind == elaborationWave {
			e.consistent(e.bottom)
		}
		return false
	}
	e.active = s
	switch {
	case previous == nil:
	case s.level < previous.level:
		previous.resume = e.kind
		if !e.consistent(s) {
			return false
		}
	case s.level > previous.level:
		if e.kind == elaborationWave && !e.consistent(previous) {
			return false
		}
		if s.resume == elaborationWave && !s.elaborating() && !e.consistent(s) {
			return false
		}
	case e.kind == elaborationWave && !s.elaborating() && !e.consistent(s):
		return false
	}
	if e.kind = applicationWave; s.elaborating() {
		e.kind = elaborationWave
	}
	return true
}

// wave fires the matches of the active state and retracts those that have
// ended. Deeper states fire too, all but the matches that would change what a
// higher state is working on.
func (e *Engine) wave() {
	e.waves++
	if e.settings.Activation.Enabled {
		e.referAgenda()
	}
	for list := e.active.agenda(e.kind); *list != nil && e.err == nil; {
		e.fire(*list)
	}
	e.assert()
	changing := e.active.level
	for s := e.busy(changing); s != nil && e.err == nil; s = e.busy(s.level) {
		first := *s.agenda(e.kind)
		for m, next := first, (*match)(nil); m != nil; m = next {
			if next = m.next; !e.reaches(m, changing) {
				e.fire(m)
			}
		}
		if first != nil {
			changing = s.level
		}
		e.assert()
	}
	for e.active.retractions != nil {
		e.retract(e.active.retractions)
	}
	e.commit()
}

func (s *state) agenda(kind waveKind) **match {
	if kind == applicationWave {
		return &s.applications
	}
	return &s.elaborations
}

// reaches reports whether m would change an object at or above the level.
func (e *Engine) reaches(m *match, level int) bool {
	e.load(m.token)
	for i := range m.production.actions {
		if id := m.production.actions[i].id; id.kind == boundOperand {
			if o := e.objectIn(e.frame[id.index], id.field); o != nil && o.Level() <= level {
				return true
			}
		}
	}
	return false
}
