package agent

import (
	"errors"
	"strings"

	"github.com/rs/zerolog"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// query retrieves the most active node that matches the cue.
func (a *Agent) query(l *link) error {
	how, err := l.installation()
	if err != nil {
		return err
	}
	a.updateContext()
	r := Retrieval{Level: l.level, Query: true}
	if a.options.explain || shows(&a.options.log, zerolog.InfoLevel) {
		r.Cue = a.describeCue(l)
	}
	return a.memory.View(func(g *graph.Snapshot) error {
		terms, err := a.terms(g, l)
		if err != nil {
			return err
		}
		if err := a.search(&r, terms); err != nil {
			return err
		}
		outcome := successWord
		if r.Hit.Node == graph.None {
			outcome = failureWord
		}
		a.answer(l, outcome, l.cue)
		if lacks := l.first(negQueryWord); !lacks.IsZero() && a.settings.Soar {
			a.answer(l, outcome, lacks)
		}
		return a.finish(l, r, how)
	})
}

// search asks the session. Without terms, nothing can match.
func (a *Agent) search(r *Retrieval, terms []cue.Term) (err error) {
	if a.queries++; len(terms) == 0 {
		return nil
	}
	if a.options.explain {
		if r.Candidates, err = a.session.Explain(explainedCandidates, terms...); err != nil {
			return err
		}
	}
	if r.Hit, err = a.session.Retrieve(terms...); errors.Is(err, smem.ErrNoMatch) {
		return nil
	}
	return err
}

// terms translates the query of l. It returns none for a cue that is empty or
// whose tests of numbers are malformed, which in Soar is a failure to match.
func (a *Agent) terms(g *graph.Snapshot, l *link) ([]cue.Term, error) {
	s := &a.scratch
	lacks, math := l.first(negQueryWord), l.first(mathQueryWord)
	for _, part := range [...]wm.Value{l.cue, lacks, math} {
		if !part.IsZero() && !part.IsIdentifier() {
			return nil, badf("a cue must be an object with attributes, not %s", part)
		}
	}
	s.terms = s.terms[:0]
	for v := range l.values(prohibitWord) {
		n := a.node(g, v)
		if n == graph.None {
			return nil, badf("^prohibit %s is not a long-term node", v)
		}
		s.terms = append(s.terms, cue.Prohibit(n))
	}
	if s.fields = a.engine.AppendFields(s.fields[:0], l.cue); len(s.fields) == 0 {
		return nil, nil
	}
	for _, f := range s.fields {
		s.terms = append(s.terms, a.term(g, f))
	}
	s.fields = a.engine.AppendFields(s.fields[:0], lacks)
	for _, f := range s.fields {
		s.terms = append(s.terms, cue.Not(a.term(g, f)))
	}
	if !math.IsZero() && !a.mathTerms(math) {
		return nil, nil
	}
	err := a.reachTerms(g, l)
	return s.terms, err
}

// term asks for a field. An object that is no instance stands for any value.
func (a *Agent) term(g *graph.Snapshot, f decision.Field) cue.Term {
	key := graph.Attr{Name: a.symbols.symbol(g, f.Attr)}
	if f.Value.Kind() == wm.StringKind {
		key.Kind, key.Bits = graph.KindString, uint64(a.symbols.symbol(g, f.Value))
		if key.Name != 0 && key.Bits != 0 {
			return cue.Interned(key)
		}
	}
	if v := a.graphValue(f.Value); v != (graph.Value{}) {
		return cue.Has(f.Attr.String(), v)
	}
	return cue.Any(f.Attr.String())
}

var (
	comparisons = map[string]func(string, graph.Value) cue.Term{
		"less": cue.Less[graph.Value], "less-or-equal": cue.LessOrEqual[graph.Value],
		"greater": cue.Greater[graph.Value], "greater-or-equal": cue.GreaterOrEqual[graph.Value],
	}
	extremes = map[string]func(string) cue.Term{"min": cue.Min, "max": cue.Max}
)

// mathTerms adds the terms of a ^math-query, and reports whether it is well formed.
func (a *Agent) mathTerms(math wm.Value) bool {
	used := map[string]bool{}
	for _, f := range a.engine.AppendFields(nil, math) {
		tests := a.engine.AppendFields(nil, f.Value)
		if len(tests) == 0 {
			return false
		}
		for _, test := range tests {
			name := test.Attr.String()
			_, number := test.Value.Number()
			switch compare, extreme := comparisons[name], extremes[name]; {
			case compare != nil && number:
				a.scratch.terms = append(a.scratch.terms, compare(f.Attr.String(), a.graphValue(test.Value)))
			case extreme != nil && !used[name]:
				used[name] = true
				a.scratch.terms = append(a.scratch.terms, extreme(f.Attr.String()))
			case compare != nil || extreme != nil:
				return false
			}
		}
	}
	return true
}

// describeCue words the query of l, as in "word=bank, not pos=v, not @12".
func (a *Agent) describeCue(l *link) string {
	name := func(v wm.Value) string {
		if n := a.engine.Node(v); n != 0 {
			v = a.nameOf(n)
			if _, numbered := v.Int(); numbered {
				return "@" + v.String()
			}
		} else if v.IsIdentifier() {
			return "*"
		}
		return v.String()
	}
	var parts []string
	for _, f := range a.engine.AppendFields(nil, l.cue) {
		parts = append(parts, f.Attr.String()+"="+name(f.Value))
	}
	for _, f := range a.engine.AppendFields(nil, l.first(negQueryWord)) {
		parts = append(parts, "not "+f.Attr.String()+"="+name(f.Value))
	}
	for _, f := range a.engine.AppendFields(nil, l.first(mathQueryWord)) {
		for _, test := range a.engine.AppendFields(nil, f.Value) {
			text := f.Attr.String() + " " + test.Attr.String()
			if extremes[test.Attr.String()] == nil {
				text += " " + test.Value.String()
			}
			parts = append(parts, text)
		}
	}
	parts = append(parts, a.describeReaches(l, name)...)
	for v := range l.values(prohibitWord) {
		parts = append(parts, "not "+name(v))
	}
	return strings.Join(parts, ", ")
}
