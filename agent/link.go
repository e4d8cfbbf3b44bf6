package agent

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// link is one state's line to semantic memory. Rules put a command on its
// ^smem.command, and the answer stays on ^smem.result until the command changes.
// A store is served after the wave that asks for it, and all else at the end of
// the cycle.
type link struct {
	level           int
	command, result wm.Value
	fields          []decision.Field // of the command, as last read
	answers         []decision.Field // on the result

	cue                 wm.Value // the standing query, or request to spread
	version, cueVersion uint64   // of the two, when last served
	asked, stored       shape
	effectTime          uint64 // of the newest effect served
}

// shape changes whenever a set of elements does.
type shape struct {
	newest uint64
	count  int
}

func (s *shape) add(f *decision.Field) { s.newest, s.count = max(s.newest, f.Time), s.count+1 }

// scratch is space that commands reuse.
type scratch struct {
	fields    []decision.Field
	terms     []cue.Term
	nodes     []graph.Node
	reasons   []wm.Value
	instances []instance
	index     map[graph.Node]int // of instances, when they are many
}

// link returns the link of the state at level.
func (a *Agent) link(level int) *link {
	for len(a.links) < level {
		a.links = append(a.links, link{})
	}
	l := &a.links[level-1]
	if command, result := a.engine.MemoryLink(level); l.command != command {
		*l = link{level: level, command: command, result: result, fields: l.fields, answers: l.answers[:0]}
	}
	return l
}

// first returns the first value of an attribute of the command, or zero.
func (l *link) first(attr wm.Value) wm.Value {
	for i := range l.fields {
		if l.fields[i].Attr == attr {
			return l.fields[i].Value
		}
	}
	return wm.Value{}
}

// values yields the values of an attribute of the command.
func (l *link) values(attr wm.Value) func(yield func(wm.Value) bool) {
	return func(yield func(wm.Value) bool) {
		for i := range l.fields {
			if l.fields[i].Attr == attr && !yield(l.fields[i].Value) {
				return
			}
		}
	}
}

func (a *Agent) addFields(s *shape, id wm.Value) {
	a.scratch.fields = a.engine.AppendFields(a.scratch.fields[:0], id)
	for i := range a.scratch.fields {
		s.add(&a.scratch.fields[i])
	}
}

// noticed serves the stores that the last wave asked for or changed.
func (a *Agent) noticed() {
	for level := a.engine.Depth(); level > 0; level-- {
		l := a.link(level)
		if l.stored.count == 0 && a.engine.Value(l.command, storeWord).IsZero() {
			continue
		}
		var now shape
		l.fields = a.engine.AppendFields(l.fields[:0], l.command)
		for i := range l.fields {
			if f := &l.fields[i]; f.Attr == storeWord {
				now.add(f)
				a.addFields(&now, f.Value)
				a.engine.Watch(f.Value)
			}
		}
		if now != l.stored {
			l.stored = now
			a.clearResult(l)
			if now.count > 0 {
				a.execute(l)
			}
		}
	}
}

// serve answers the command of l, if it has changed.
func (a *Agent) serve(l *link) {
	version := a.engine.Version(l.command)
	if version == l.version && a.engine.Version(l.cue) == l.cueVersion {
		return
	}
	l.fields = a.engine.AppendFields(l.fields[:0], l.command)
	previous := l.cue
	if l.cue = l.first(queryWord); l.cue.IsZero() {
		l.cue = cmp.Or(l.first(recommendWord), l.first(activateWord), l.first(connectWord))
	}
	l.version, l.cueVersion = version, a.engine.Version(l.cue)

	var now shape
	effects := false
	for i := range l.fields {
		switch f := &l.fields[i]; {
		case f.Attr == storeWord:
		case isEffect(f.Attr):
			effects = effects || f.Time > l.effectTime
		default:
			now.add(f)
		}
	}
	a.addFields(&now, l.cue)
	// A store that has replaced a query has answered already. Soar drops that answer.
	changed := now != l.asked && (now.count > 0 || l.stored.count == 0 || a.settings.Soar)
	if l.asked = now; changed && len(l.answers) > 0 {
		a.clearResult(l)
		// The old answer primes a new cue. It must not prime its own cue when that
		// is asked again, as after a prohibition, though in Soar it does.
		if l.cue == previous && !a.settings.Soar {
			if a.engine.Commit(); a.engine.Depth() < l.level {
				return
			}
		}
	}
	if effects {
		a.takeEffects(l)
	}
	if changed && now.count > 0 {
		a.execute(l)
	}
}

func (a *Agent) clearResult(l *link) {
	for _, f := range l.answers {
		a.engine.Remove(l.result, f.Attr, f.Value)
	}
	l.answers = l.answers[:0]
}

// answer puts an element on the result.
func (a *Agent) answer(l *link, attr, value wm.Value) {
	a.engine.Conclude(l.result, attr, value)
	l.answers = append(l.answers, decision.Field{Attr: attr, Value: value})
}

// because says that what follows rests on the command and its parts.
func (a *Agent) because(l *link) {
	reasons := a.scratch.reasons[:0]
	if l.level > 1 {
		reasons = append(reasons, l.command, l.cue, l.first(negQueryWord))
	}
	a.engine.Because(l.level, reasons...)
	a.scratch.reasons = reasons
}

// badCommand is a command that makes no sense, as opposed to one that fails.
type badCommand struct{ error }

func badf(format string, args ...any) error { return badCommand{fmt.Errorf(format, args...)} }

// report answers a bad command with ^bad-cmd, and stops the run for any other error.
func (a *Agent) report(l *link, err error) {
	if err == nil {
		return
	}
	if !errors.As(err, new(badCommand)) {
		a.fail(err)
		return
	}
	a.warn(fmt.Errorf("decision %d: bad memory command: %w", a.engine.Status().Decisions, err))
	a.answer(l, badCommandWord, l.command)
}
