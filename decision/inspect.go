package decision

import (
	"cmp"
	"slices"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/wm"
)

// State describes one level of the stack.
type State struct {
	ID wm.Value
	// Impasse is the reason for a substate.
	Impasse Impasse
	// Operator is the selected operator and Name its ^name; either may be zero.
	Operator, Name wm.Value
}

// States returns the stack, from the top state down.
func (e *Engine) States() []State {
	stack := make([]State, len(e.states))
	for i, s := range e.states {
		stack[i] = State{ID: s.object.ID(), Impasse: s.impasse}
		if s.selected != nil {
			stack[i].Operator, stack[i].Name = s.selected.Value, e.Value(s.selected.Value, nameWord)
		}
	}
	return stack
}

// Decision is the outcome of a decide phase.
type Decision struct {
	// Number counts from 1.
	Number uint64
	// State is where the decision was made, and Level its depth from 1.
	State wm.Value
	Level int
	// Operator was selected, unless there is an Impasse. Name is its ^name.
	Operator, Name wm.Value
	Impasse        Impasse
	// Substate is the state made for the impasse, or zero if the agent waits.
	Substate wm.Value
}

func (e *Engine) describeDecision(s *state, impasse Impasse) Decision {
	d := Decision{Number: e.decisions, State: s.object.ID(), Level: s.level, Impasse: impasse}
	if s.selected != nil {
		d.Operator, d.Name = s.selected.Value, e.Value(s.selected.Value, nameWord)
	}
	if s != e.bottom {
		d.Substate = e.bottom.object.ID()
	}
	return d
}

// Verdict is what the preferences made of a proposed operator.
type Verdict uint8

// The verdicts. Those from NotRequired on are in the order of their tests.
const (
	// Tied is an operator that no preference has ruled out.
	Tied Verdict = iota
	Selected
	NotRequired
	Prohibited
	Rejected
	// Beaten is an operator that another one is better than.
	Beaten
	NotBest
	Worst
	// NotChosen is an indifferent operator that the selection passed over.
	NotChosen
)

var verdicts = diag.Enum[Verdict]{What: "verdict", Names: []string{
	"in the running", "selected", "another is required", "prohibited", "rejected", "another is better",
	"another is best", "worst", "indifferent, not chosen",
}}

// String words v for people, such as "another is better".
func (v Verdict) String() string { return verdicts.Name(v) }

// MarshalText returns the text of String.
func (v Verdict) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// Candidate is a proposed operator with its preferences.
type Candidate struct {
	Operator, Name wm.Value
	Verdict        Verdict
	Preferences    []Preference
}

// Preference is one rule's word on an operator.
type Preference struct {
	Kind rule.Preference
	// Referent is the other operator or the number of a binary preference.
	Referent wm.Value
	Rule     *rule.Rule
}

// Candidates weighs the operators now proposed for the state at level. In the
// Decided hook, for the level of the decision, it tells how that was made.
func (e *Engine) Candidates(level int) []Candidate {
	if level < 1 || level > len(e.states) {
		return nil
	}
	s := e.states[level-1]
	if e.decided != s || len(e.candidates) == 0 {
		e.weigh(s)
	}
	list := make([]Candidate, len(e.candidates))
	for i, c := range e.candidates {
		list[i] = Candidate{Operator: c.entry.Value, Name: e.Value(c.entry.Value, nameWord), Verdict: c.verdict}
		if s.selected != nil && s.selected.Value == c.entry.Value {
			list[i].Verdict = Selected
		}
		for p := c.entry.Data.preferences; p != nil; p = p.next {
			list[i].Preferences = append(list[i].Preferences, Preference{Kind: p.kind, Rule: p.production.rule})
		}
	}
	for p := s.rankings; p != nil; p = p.next {
		if el := s.proposals.Find(p.value); el != nil {
			c := &list[slices.IndexFunc(e.candidates, func(c candidate) bool { return c.entry == el })]
			c.Preferences = append(c.Preferences, Preference{p.kind, p.referent, p.production.rule})
		}
	}
	return list
}

// Stage is one condition of a rule, in the order of matching.
type Stage struct {
	Condition *rule.Condition
	// Matches counts the ways to match this condition and all before it.
	Matches int
}

// Stages tells how far the named rule matches: it fails at the first stage
// without matches. It reports false if there is no such rule.
func (e *Engine) Stages(name string) ([]Stage, bool) {
	i := slices.IndexFunc(e.net.productions, func(p *production) bool { return p.rule.Name == name })
	if i < 0 {
		return nil, false
	}
	var stages []Stage
	tokens := []*token{&e.root}
	for _, st := range e.net.productions[i].stages {
		var next []*token
		for _, t := range tokens {
			for t := t.child; t != nil; t = t.sibling {
				if t.node == st.node && t.active {
					next = append(next, t)
				} else if t.pass != nil && t.pass.node == st.node {
					next = append(next, t.pass)
				}
			}
		}
		if tokens = next; st.condition != nil {
			stages = append(stages, Stage{st.condition, len(tokens)})
		}
	}
	return stages, true
}

// Constants returns the constants in the actions of n.
func (n *Network) Constants() []wm.Value { return slices.Clone(n.constants) }

// Fact is an element of working memory, and what keeps it there.
type Fact struct {
	wm.Element
	// Rule made it, unless the architecture, input or a retrieval did.
	Rule *rule.Rule
	// Lasting says that it stays when that rule no longer matches.
	Lasting bool
	// Activation is set if it has one; see Settings.Activation.
	Activation *float64
}

// Facts returns the elements of id, or all elements if id is zero, oldest first.
func (e *Engine) Facts(id wm.Value) []Fact {
	var entries []*entry
	if id.IsZero() {
		for o := range e.memory.Objects {
			entries = slices.AppendSeq(entries, elementsOf(o))
		}
	} else if o := e.memory.Object(id); o != nil {
		entries = slices.Collect(elementsOf(o))
	}
	slices.SortFunc(entries, func(a, b *entry) int { return cmp.Compare(a.Stamp(), b.Stamp()) })
	facts := make([]Fact, len(entries))
	for i, el := range entries {
		facts[i] = Fact{Element: el.Element, Lasting: persistent(el), Activation: e.activationOf(el)}
		if el.Data.maker != nil {
			facts[i].Rule = el.Data.maker.rule
		}
	}
	return facts
}

// persistent reports whether el has o-support.
func persistent(el *entry) bool {
	p := strongest(el)
	return el.Data.lasting || p != nil && p.persistent
}

// Identifier returns the identifier with a name such as "S1", or zero.
func (e *Engine) Identifier(name string) wm.Value {
	for o := range e.memory.Objects {
		if o.ID().String() == name {
			return o.ID()
		}
	}
	return wm.Value{}
}
