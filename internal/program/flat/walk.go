package flat

import (
	"iter"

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
