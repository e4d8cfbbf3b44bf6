package flat

import (
	"iter"
	"slices"
	"strconv"

	"github.com/evoke/evoke/decision/rule"
)

// Conditions yields each condition that tests an element, inside negations too.
func Conditions(conds []rule.Condition) iter.Seq[*rule.Condition] {
	return func(yield func(*rule.Condition) bool) { walkConditions(conds, yield) }
}

func walkConditions(conds []rule.Condition, yield func(*rule.Condition) bool) bool {
	for i := range conds {
		if c := &conds[i]; len(c.None) == 0 && !yield(c) || !walkConditions(c.None, yield) {
			return false
		}
	}
	return true
}

// EachTested calls visit with each use of a variable in conds.
func EachTested(conds []rule.Condition, visit func(name string, pos rule.Pos)) {
	for c := range Conditions(conds) {
		for _, field := range [][]rule.Test{c.ID, c.Attr, c.Value} {
			for _, t := range field {
				if t.Op.HasTerm() && t.Term.IsVar() {
					visit(t.Term.Text, c.Pos)
				}
			}
		}
	}
}

// EachExpr calls visit with each expression of an action, arguments included.
func EachExpr(a *rule.Action, visit func(rule.Expr)) {
	var walk func(rule.Expr)
	walk = func(e rule.Expr) {
		visit(e)
		if e.Call != nil {
			for _, arg := range e.Call.Args {
				walk(arg)
			}
		}
	}
	if a.Call != nil {
		walk(rule.Expr{Call: a.Call})
		return
	}
	walk(rule.Expr{Term: a.ID})
	walk(a.Attr)
	walk(a.Value)
	if a.Preference.Binary() {
		walk(a.Referent)
	}
}

// EachUsed calls visit with each use of a variable in actions.
func EachUsed(actions []rule.Action, visit func(name string, pos rule.Pos)) {
	for i := range actions {
		EachExpr(&actions[i], func(e rule.Expr) {
			if e.Call == nil && e.Term.IsVar() {
				visit(e.Term.Text, actions[i].Pos)
			}
		})
	}
}

// Uses counts how often r names each variable.
func Uses(r *rule.Rule) map[string]int {
	uses := map[string]int{}
	count := func(name string, _ rule.Pos) { uses[name]++ }
	EachTested(r.Conditions, count)
	EachUsed(r.Actions, count)
	return uses
}

// Bound returns the variables that the positive conditions give a value.
func Bound(conds []rule.Condition) map[string]bool {
	bound := map[string]bool{}
	for _, c := range conds {
		if !Positive(c) {
			continue
		}
		for _, field := range [][]rule.Test{c.ID, c.Attr, c.Value} {
			for _, t := range field {
				if t.Op == rule.Equal && t.Term.IsVar() {
					bound[t.Term.Text] = true
				}
			}
		}
	}
	return bound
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
