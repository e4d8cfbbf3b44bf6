package agent

import (
	"strings"

	"github.com/rs/zerolog"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// tracer logs a run. Each message reads on its own; the fields are for programs.
type tracer struct {
	log    zerolog.Logger
	engine *decision.Engine
}

func shows(log *zerolog.Logger, level zerolog.Level) bool {
	return log.GetLevel() <= level && zerolog.GlobalLevel() <= level
}

func (a *Agent) traceTo(log zerolog.Logger) {
	t := &tracer{log, a.engine}
	var h Hooks
	if shows(&log, zerolog.InfoLevel) {
		h.Decided, h.Retrieved = t.decided, t.retrieved
	}
	if shows(&log, zerolog.DebugLevel) {
		h.Fired, h.Retracted = t.fired, t.retracted
	}
	if shows(&log, zerolog.TraceLevel) {
		h.Changed = t.changed
	}
	a.Attach(h)
}

func (t *tracer) event(level zerolog.Level, kind string, depth int) *zerolog.Event {
	return t.log.WithLevel(level).Str("event", kind).Uint64("decision", t.engine.Status().Decisions).Int("depth", depth)
}

func (t *tracer) decided(d decision.Decision) {
	switch {
	case d.Impasse == decision.NoImpasse:
		t.event(zerolog.InfoLevel, "operator", d.Level).Stringer("operator", d.Operator).Stringer("name", d.Name).
			Msg(strings.TrimSpace("operator " + d.Operator.String() + " " + d.Name.String()))
	case !d.Substate.IsZero():
		t.event(zerolog.InfoLevel, "impasse", d.Level).Stringer("state", d.Substate).Stringer("impasse", d.Impasse).
			Msgf("substate %s (%s)", d.Substate, d.Impasse)
	}
}

func (t *tracer) retrieved(r Retrieval) {
	event := t.event(zerolog.InfoLevel, "retrieval", r.Level)
	name := r.Hit.Name
	if name == "" {
		name = graph.To(r.Hit.Node).String()
	}
	switch {
	case r.Hit.Node == graph.None && !r.Query:
		event.Str("cue", r.Cue).Msgf("retrieve %s: no such node", r.Cue)
	case r.Hit.Node == graph.None:
		event.Str("cue", r.Cue).Msgf("query %s: no match", r.Cue)
	case r.Query:
		event.Str("cue", r.Cue).Str("node", name).Float64("bias", r.Hit.Bias).Msgf("query %s: %s", r.Cue, name)
	default:
		event.Str("node", name).Msg("retrieve " + name)
	}
}

func (t *tracer) fired(r *rule.Rule, state wm.Value) {
	t.event(zerolog.DebugLevel, "fire", t.engine.Depth()).Str("rule", r.Name).Stringer("state", state).Msg("  fire " + r.Name)
}

func (t *tracer) retracted(r *rule.Rule) {
	t.event(zerolog.DebugLevel, "retract", t.engine.Depth()).Str("rule", r.Name).Msg("  retract " + r.Name)
}

func (t *tracer) changed(c wm.Change) {
	kind, sign := "remove", "    - "
	if c.Added {
		kind, sign = "add", "    + "
	}
	t.event(zerolog.TraceLevel, kind, t.engine.Depth()).Stringer("id", c.ID).Stringer("attr", c.Attr).
		Stringer("value", c.Value).Msg(sign + c.String())
}
