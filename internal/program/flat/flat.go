// Package flat holds what both rule syntaxes need in order to turn nested
// conditions into the flat ones of package rule, and to compare the results.
package flat

import (
	"slices"

	"github.com/evoke/evoke/decision/rule"
)

// MaxConditions stops the reading of a huge rule before the work on it grows.
// The limit that users meet is the lower one of rule.Validate.
const MaxConditions = 5000

// Equals returns the first term that a field must equal.
func Equals(tests []rule.Test) (rule.Term, bool) {
	for _, t := range tests {
		if t.Op == rule.Equal {
			return t.Term, true
		}
	}
	return rule.Term{}, false
}

// Variable returns the first variable that a field must equal.
func Variable(tests []rule.Test) (rule.Term, bool) {
	for _, t := range tests {
		if t.Op == rule.Equal && t.Term.IsVar() {
			return t.Term, true
		}
	}
	return rule.Term{}, false
}

// Positive reports whether c finds an element, and is not a negation.
func Positive(c rule.Condition) bool { return !c.Negated && len(c.None) == 0 }

// Finds reports whether c finds an element of the object id.
func Finds(c rule.Condition, id rule.Term) bool {
	v, ok := Variable(c.ID)
	return ok && v == id && Positive(c)
}

// Negate returns conditions that hold when conds do not all hold.
func Negate(conds []rule.Condition) []rule.Condition {
	switch {
	case len(conds) == 0:
		return nil
	case len(conds) == 1 && Positive(conds[0]):
		conds[0].Negated = true
		return conds
	}
	return []rule.Condition{{Pos: conds[0].Pos, None: conds}}
}

// IsState returns a condition that holds once for each state.
func IsState(id rule.Term, pos rule.Pos) rule.Condition {
	return rule.Condition{
		Pos: pos, State: true,
		ID: rule.Is(id), Attr: rule.Is(rule.String("type")), Value: rule.Is(rule.String("state")),
	}
}

// MarkState requires id to be a state: on the first condition that finds an
// element of it, or else by a new one.
func MarkState(conds []rule.Condition, id rule.Term, pos rule.Pos) []rule.Condition {
	for i := range conds {
		if Finds(conds[i], id) {
			conds[i].State = true
			return conds
		}
	}
	return slices.Insert(conds, 0, IsState(id, pos))
}

// Constrain puts tests of the object id itself on the first condition that
// finds an element of it, or else on each negation about it.
func Constrain(conds []rule.Condition, id rule.Term, tests []rule.Test, state bool) {
	for i := range conds {
		if Finds(conds[i], id) {
			conds[i].ID, conds[i].State = tests, conds[i].State || state
			return
		}
	}
	for i := range conds {
		if v, ok := Variable(conds[i].ID); ok && v == id {
			conds[i].ID, conds[i].State = tests, conds[i].State || state
		}
		Constrain(conds[i].None, id, tests, state)
	}
}

// Stem returns the start of the name of a variable that a syntax makes for an
// attribute's value. A new object takes its letter from it.
func Stem(attribute string) string {
	if attribute == "" || attribute[0]|0x20 < 'a' || attribute[0]|0x20 > 'z' {
		return "v"
	}
	return attribute
}
