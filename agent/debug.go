package agent

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// Breakpoint pauses a run after the wave in which a rule fires, or after an
// operator is selected and before it is applied. Set one of its fields.
type Breakpoint struct {
	Rule string
	// Operator is an operator's ^name.
	Operator string
}

// Break sets a breakpoint.
func (a *Agent) Break(b Breakpoint) error {
	if (b.Rule == "") == (b.Operator == "") {
		return fmt.Errorf("a breakpoint names a rule or an operator, not %+v", b)
	}
	if b.Rule != "" {
		if _, err := a.Rule(b.Rule); err != nil {
			return err
		}
	}
	if a.breaks == nil {
		a.breaks = map[Breakpoint]bool{}
	}
	a.breaks[b] = true
	a.wire()
	return nil
}

// Unbreak removes a breakpoint, and reports whether it was set.
func (a *Agent) Unbreak(b Breakpoint) bool {
	was := a.breaks[b]
	delete(a.breaks, b)
	a.wire()
	return was
}

// Breakpoints returns the breakpoints, sorted.
func (a *Agent) Breakpoints() []Breakpoint {
	return slices.SortedFunc(maps.Keys(a.breaks), func(x, y Breakpoint) int {
		return cmp.Or(cmp.Compare(x.Operator, y.Operator), cmp.Compare(x.Rule, y.Rule))
	})
}

func (a *Agent) breakOnRule(r *rule.Rule, _ wm.Value) { a.breakAt(Breakpoint{Rule: r.Name}) }

func (a *Agent) breakOnOperator(d decision.Decision) {
	if d.Impasse == decision.NoImpasse {
		a.breakAt(Breakpoint{Operator: d.Name.String()})
	}
}

func (a *Agent) breakAt(b Breakpoint) {
	if a.breaks[b] {
		a.stopped = b
		a.engine.Pause()
	}
}

// Rules returns the agent's rules, in order. They must not be changed.
func (a *Agent) Rules() []*rule.Rule { return slices.Clone(a.program.Rules) }

// Rule returns the rule with this name. The Engine's Stages tells why it does
// not match.
func (a *Agent) Rule(name string) (*rule.Rule, error) {
	names := make([]string, len(a.program.Rules))
	for i, r := range a.program.Rules {
		if names[i] = r.Name; r.Name == name {
			return r, nil
		}
	}
	return nil, fmt.Errorf("there is no rule %q%s", name, diag.DidYouMean(name, slices.Values(names)))
}

// Retrieval is one query, or one retrieval of a known node.
type Retrieval struct {
	// Level is that of the state that asked; the top state has 1.
	Level int
	// Query says that it was a query. Otherwise Hit has only a node and a name.
	Query bool
	// Hit is the answer. Its Node is graph.None if there was none.
	Hit smem.Hit

	// Cue words a query, and Candidates are its best matches, best first. They
	// are set only WithExplanations; Cue also if the log shows retrievals.
	// If a known node was asked for and there is none, Cue is what named it.
	Cue        string
	Candidates []smem.Candidate
}

// explainedCandidates is how many matches of a query are explained.
const explainedCandidates = 20

type explanations struct {
	decision   decision.Decision
	candidates []decision.Candidate
	retrieval  Retrieval
}

func (a *Agent) explainDecision(d decision.Decision) {
	// Waiting explains nothing, and would hide the decision before it.
	if d.Impasse == decision.NoImpasse || !d.Substate.IsZero() {
		a.last.decision, a.last.candidates = d, a.engine.Candidates(d.Level)
	}
}

// LastDecision returns the latest selection or impasse, and what became of each
// operator that was proposed. Its Number is 0 before the first, or if the agent
// was not made WithExplanations.
func (a *Agent) LastDecision() (decision.Decision, []decision.Candidate) {
	return a.last.decision, a.last.candidates
}

// LastRetrieval returns the latest retrieval. Its Level is 0 before the first.
func (a *Agent) LastRetrieval() Retrieval { return a.last.retrieval }

// Node returns the long-term node of which v is an instance, or graph.None.
func (a *Agent) Node(v wm.Value) graph.Node { return graph.Node(a.engine.Node(v)) }
