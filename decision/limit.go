package decision

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/evoke/evoke/decision/rule"
)

// LimitError says that a run has reached a limit in its Settings.
type LimitError struct {
	// Problem says which limit, in a sentence.
	Problem string
	// Rules are the likely culprits, the likeliest first.
	Rules []*rule.Rule
}

// Error returns the problem and the rules, with their positions.
func (l *LimitError) Error() string {
	const most = 8
	var b strings.Builder
	b.WriteString(l.Problem)
	for _, r := range l.Rules[:min(len(l.Rules), most)] {
		fmt.Fprintf(&b, "\n\trule %s", r.Name)
		if r.Pos != (rule.Pos{}) {
			fmt.Fprintf(&b, " (%s)", r.Pos)
		}
	}
	if len(l.Rules) > most {
		fmt.Fprintf(&b, "\n\tand %d more", len(l.Rules)-most)
	}
	return b.String()
}

// fail stops the run, and blames the rules with a positive score.
func (e *Engine) fail(score func(*production) int, format string, args ...any) {
	if e.err != nil {
		return
	}
	guilty := slices.DeleteFunc(slices.Clone(e.net.productions), func(p *production) bool { return score(p) <= 0 })
	slices.SortStableFunc(guilty, func(p, q *production) int { return cmp.Compare(score(q), score(p)) })
	l := &LimitError{Problem: fmt.Sprintf(format, args...)}
	for _, p := range guilty {
		l.Rules = append(l.Rules, p.rule)
	}
	e.err = l
}

func (e *Engine) firedSince(wave uint64) func(*production) int {
	return func(p *production) int { return int(e.rules[p.index].firedAt) - int(wave) }
}

func (e *Engine) tooManyWaves() {
	recent := uint64(min(e.settings.MaxElaborations+1, 100) / 2)
	e.fail(e.firedSince(e.waves-recent),
		"endless elaboration: rules were still firing after the limit of %d waves in one %s phase",
		e.settings.MaxElaborations, e.phase)
}

func (e *Engine) tooDeep() {
	recent := e.firedSince(e.states[len(e.states)/2].bornAt)
	why := "the last impasse was a " + e.bottom.impasse.String()
	if e.bottom.impasse == StateNoChange {
		why = "no rule proposes an operator"
	}
	// If nothing has fired lately, the rules behind the first impasse are to blame.
	first, blamed := e.states[1], map[*production]bool{}
	for el := e.top.proposals.First(); el != nil; el = el.Next() {
		blamed[el.Data.maker] = true
	}
	e.fail(func(p *production) int {
		if blamed[p] {
			return max(recent(p), 1)
		}
		return recent(p)
	}, "runaway substates: more than the limit of %d states; the first impasse (%s) was never resolved, and %s",
		e.settings.MaxDepth, first.impasse, why)
}

func (e *Engine) tooManyElements() {
	if e.err != nil {
		return
	}
	made := map[*production]int{}
	for o := range e.memory.Objects {
		for el := range elementsOf(o) {
			made[el.Data.maker]++
		}
	}
	for i := range e.made {
		made[e.made[i].production]++
	}
	e.fail(func(p *production) int { return made[p] - e.settings.MaxElements/100 },
		"runaway working memory: more than the limit of %d elements", e.settings.MaxElements)
}

func (e *Engine) tooManyMatches(growing *production) {
	if e.overflow {
		return
	}
	e.overflow = true
	counts := map[*production]int{growing: e.settings.MaxMatches/100 + 1}
	var count func(*token)
	count = func(t *token) {
		for t := t.child; t != nil; t = t.sibling {
			counts[t.node.first]++
			count(t)
		}
	}
	count(&e.root)
	e.fail(func(p *production) int { return counts[p] - e.settings.MaxMatches/100 },
		"runaway matching: more than the limit of %d partial matches", e.settings.MaxMatches)
}
