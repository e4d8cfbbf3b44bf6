package agent

import (
	"io"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/wm"
)

// Hooks join an agent to a Go program. Any of them may be nil. Only Input and
// Output may change working memory, and none may run or reset the agent.
type Hooks struct {
	// Input is called at the start of each cycle, to change the input link. It
	// reports whether more input may come; until then a run does not end just
	// because the agent is idle.
	Input func() (more bool)
	// Output is called at the end of a cycle, or when the agent halts, for each
	// new element on the output link, oldest first.
	Output func(attr, value wm.Value)

	// Decided hears of each selected operator and each impasse.
	Decided func(decision.Decision)
	// Retrieved hears of each query and each retrieval of a known node.
	Retrieved func(Retrieval)
	// Fired hears of each rule that fires, and Retracted of each firing whose
	// results go because it no longer matches.
	Fired     func(r *rule.Rule, state wm.Value)
	Retracted func(r *rule.Rule)
	// Changed hears of each change to working memory.
	Changed func(wm.Change)
}

// Attach adds hooks, which are called after those attached before.
func (a *Agent) Attach(h Hooks) {
	a.hooks = append(a.hooks, h)
	a.wire()
}

// wire gives the engine only the hooks that somebody needs.
func (a *Agent) wire() {
	h := decision.Hooks{
		Input: a.input, Output: a.output, Noticed: a.noticed, Context: a.contextChanged,
		NodeNamed: a.nodeNamed, NameOf: a.nameOf, Warn: a.warn,
	}
	if a.options.writer != nil {
		h.Write = a.write
	}
	if a.ranking.Soar.LinkUpdating {
		h.Referred = a.referred
	}
	if a.options.explain {
		h.Decided = a.explainDecision
	}
	if len(a.breaks) > 0 {
		h.Fired, h.Decided = a.breakOnRule, both(h.Decided, a.breakOnOperator)
	}
	for _, user := range a.hooks {
		h.Decided, h.Retracted, h.Changed = both(h.Decided, user.Decided), both(h.Retracted, user.Retracted), both(h.Changed, user.Changed)
		if first := h.Fired; first == nil {
			h.Fired = user.Fired
		} else if user.Fired != nil {
			h.Fired = func(r *rule.Rule, state wm.Value) { first(r, state); user.Fired(r, state) }
		}
	}
	a.engine.SetHooks(h)
}

func both[T any](first, second func(T)) func(T) {
	switch {
	case first == nil:
		return second
	case second == nil:
		return first
	}
	return func(x T) { first(x); second(x) }
}

func (a *Agent) write(text string) {
	_, err := io.WriteString(a.options.writer, text)
	a.fail(err)
}
