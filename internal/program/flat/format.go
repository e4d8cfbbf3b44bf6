package flat

import (
	"slices"
	"strconv"
	"strings"

	"github.com/evoke/evoke/decision/rule"
)

// Format returns r in Soar's notation, with a condition or an action on each line.
func Format(r *rule.Rule) string {
	var lines []string
	for _, c := range r.Conditions {
		lines = append(lines, c.String())
	}
	lines = append(lines, "-->")
	for _, a := range r.Actions {
		if a.Call != nil {
			lines = append(lines, formatExpr(rule.Expr{Call: a.Call}))
			continue
		}
		line := "(" + a.ID.String() + " ^" + formatExpr(a.Attr) + " " + formatExpr(a.Value)
		if a.Preference != rule.Acceptable {
			line += " " + a.Preference.Sign()
		}
		if a.Preference.Binary() {
			line += " " + formatExpr(a.Referent)
		}
		lines = append(lines, line+")")
	}
	return strings.Join(lines, "\n")
}

func formatExpr(e rule.Expr) string {
	if e.Call == nil {
		return strings.ReplaceAll(e.Term.String(), "\n", `\n`)
	}
	words := []string{e.Call.Name}
	for _, arg := range e.Call.Args {
		words = append(words, formatExpr(arg))
	}
	return "(" + strings.Join(words, " ") + ")"
}

// Shape returns a string that two rules share if their conditions and actions
// differ only in the names of variables.
func Shape(r *rule.Rule) string {
	s := shaper{uses: Uses(r), numbers: map[string]int{}}
	s.conditions(r.Conditions)
	for _, a := range r.Actions {
		s.out = append(s.out, "\n> "...)
		if a.Call != nil {
			s.expr(rule.Expr{Call: a.Call})
			continue
		}
		s.term(a.ID)
		s.expr(a.Attr)
		s.expr(a.Value)
		if s.out = append(s.out, a.Preference.String()...); a.Preference.Binary() {
			s.expr(a.Referent)
		}
	}
	return string(s.out)
}

type shaper struct {
	out           []byte
	uses, numbers map[string]int
}

func (s *shaper) conditions(conds []rule.Condition) {
	for _, c := range conds {
		s.out = append(s.out, '\n')
		for i, set := range []bool{c.Negated, c.State, c.Acceptable} {
			if set {
				s.out = append(s.out, "-s+"[i])
			}
		}
		if len(c.None) > 0 {
			s.out = append(s.out, '{')
			s.conditions(c.None)
			s.out = append(s.out, '}')
			continue
		}
		s.field(c.ID)
		s.field(c.Attr)
		s.field(c.Value)
	}
}

// field writes tests in a fixed order. A variable used nowhere else tests nothing.
func (s *shaper) field(tests []rule.Test) {
	rank := func(t rule.Test) int {
		if t.Op == rule.Equal && t.Term.IsVar() {
			return -1
		}
		return int(t.Op)
	}
	for _, t := range slices.SortedStableFunc(slices.Values(tests), func(a, b rule.Test) int { return rank(a) - rank(b) }) {
		if rank(t) < 0 && s.uses[t.Term.Text] == 1 {
			continue
		}
		if s.out = append(s.out, t.Op.String()...); t.Op.HasTerm() {
			s.term(t.Term)
		}
		for _, choice := range t.Choices {
			s.term(choice)
		}
	}
	s.out = append(s.out, '|')
}

func (s *shaper) expr(e rule.Expr) {
	if e.Call == nil {
		s.term(e.Term)
		return
	}
	s.out = strconv.AppendQuote(append(s.out, '('), e.Call.Name)
	for _, arg := range e.Call.Args {
		s.expr(arg)
	}
	s.out = append(s.out, ')')
}

func (s *shaper) term(t rule.Term) {
	switch t.Kind {
	case rule.VariableTerm:
		if s.numbers[t.Text] == 0 {
			s.numbers[t.Text] = len(s.numbers) + 1
		}
		s.out = strconv.AppendInt(append(s.out, '$'), int64(s.numbers[t.Text]), 10)
	case rule.StringTerm:
		s.out = strconv.AppendQuote(s.out, t.Text)
	default:
		s.out = append(s.out, t.String()...)
	}
	s.out = append(s.out, ' ')
}
