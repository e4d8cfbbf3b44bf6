package soar

import (
	"slices"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/format/soarsrc"
	"github.com/evoke/evoke/internal/program/flat"
)

// conditions reads one or more of:
//
//	condition = ["-"] (object | "{" condition+ "}")
func (p *ruleParser) conditions() (conds []rule.Condition) {
	defer p.nest()()
	for {
		negated := p.Accept("-")
		var group []rule.Condition
		if p.Accept("{") {
			if group = p.conditions(); !p.Accept("}") {
				p.Expected("a condition or }")
			}
		} else {
			group, _ = p.object(rule.String("s"))
		}
		if negated {
			group = flat.Negate(group)
		}
		conds = append(conds, group...)
		if !p.Is("-") && !p.Is("(") && !p.Is("{") {
			return conds
		}
	}
}

// object returns the conditions on one object, and its variable. An object
// without one is named after via.
//
//	object = "(" ["state"] [test] attribute* ")"
func (p *ruleParser) object(via rule.Term) (conds []rule.Condition, id rule.Term) {
	defer p.nest()()
	pos := p.Pos()
	if p.objects++; p.objects > flat.MaxConditions {
		p.Fail("too many conditions")
	}
	if !p.Accept("(") {
		p.Expected("( to begin a condition")
	}
	impasse := false
	state := p.Tok.Kind == soarsrc.WordToken && (p.Tok.Text == "state" || p.Tok.Text == "impasse")
	if state {
		impasse = p.Tok.Text == "impasse"
		p.Advance()
		via = rule.String("s")
	}
	var tests []rule.Test
	if p.more() {
		tests = p.test()
	}
	id, named := flat.Variable(tests)
	if !named {
		if constant, ok := flat.Equals(tests); ok {
			p.Fail("a condition must start with a variable, such as <s>, not with %s", constant)
		}
		id = p.newVariable(via)
		tests = append(rule.Is(id), tests...)
	}
	for p.Before(")") {
		conds = append(conds, p.attribute(id)...)
	}
	if !p.Accept(")") {
		p.Expected(") to end the condition")
	}
	switch {
	case impasse: // Since Soar 8 only states have impasses, so this never matches.
		conds = append(conds, rule.Condition{Pos: pos, ID: rule.Is(id), Attr: rule.Is(rule.String("type")), Value: rule.Is(rule.String("impasse"))})
	case len(conds) > 0:
	case state:
		conds = append(conds, flat.IsState(id, pos))
	default:
		conds = append(conds, rule.Condition{Pos: pos, ID: rule.Is(id)})
	}
	flat.Constrain(conds, id, tests, state)
	return conds, id
}

// more reports whether a test follows, and not the next attribute or the end.
func (p *ruleParser) more() bool { return p.Before(")") && !p.Is("^") && !p.Is("-") }

// attribute reads the conditions that one attribute of id stands for.
//
//	attribute = ["-"] "^" test ("." test)* ((test | object) ["+"])*
func (p *ruleParser) attribute(id rule.Term) (conds []rule.Condition) {
	pos, negated := p.Pos(), p.Accept("-")
	if !p.Accept("^") {
		p.Expected("^ and an attribute")
	}
	attr := p.test()
	name, _ := flat.Equals(attr)
	for p.Accept(".") {
		step := p.newVariable(name)
		conds = append(conds, rule.Condition{Pos: pos, ID: rule.Is(id), Attr: attr, Value: rule.Is(step)})
		id, attr = step, p.test()
		name, _ = flat.Equals(attr)
	}
	first := len(conds)
	for len(conds) == first || p.more() {
		c := rule.Condition{Pos: pos, ID: rule.Is(id), Attr: attr}
		var inner []rule.Condition
		if p.Is("(") {
			var child rule.Term
			inner, child = p.object(name)
			c.Value = rule.Is(child)
		} else if p.more() && !p.Is("+") {
			c.Value = p.test()
		}
		c.Acceptable = p.Accept("+")
		if _, fixed := flat.Equals(attr); !fixed && p.more() {
			// In ^<< a b >> x y, both values belong to one attribute.
			v := p.newVariable(rule.String("a"))
			c.Attr, attr = append(rule.Is(v), attr...), rule.Is(v)
		}
		conds = append(append(conds, c), inner...)
	}
	if negated {
		return flat.Negate(conds)
	}
	return conds
}

// test reads the constraints on one field.
//
//	test = simple | "{" simple+ "}"
func (p *ruleParser) test() []rule.Test {
	if !p.Accept("{") {
		return []rule.Test{p.simpleTest()}
	}
	tests := []rule.Test{p.simpleTest()}
	for p.Before("}") {
		t := p.simpleTest()
		if t.Op != rule.Equal || !slices.ContainsFunc(tests, func(u rule.Test) bool { return u.Op == t.Op && u.Term == t.Term }) {
			tests = append(tests, t)
		}
	}
	if !p.Accept("}") {
		p.Expected("} to end the tests")
	}
	return tests
}

// simpleTest reads one constraint.
//
//	simple = "<<" constant* ">>" | "@+" | "@-" | [relation] (constant | variable)
func (p *ruleParser) simpleTest() (t rule.Test) {
	for op := rule.Equal; op <= rule.NotLongTerm; op++ {
		if p.Accept(op.String()) {
			t.Op = op
			break
		}
	}
	if t.Op.HasTerm() {
		t.Term = p.term("a constant or a variable")
	}
	if t.Op == rule.OneOf {
		for p.Before(">>") && p.Tok.Kind != soarsrc.VariableToken {
			t.Choices = append(t.Choices, p.term("a constant or >>"))
		}
		if !p.Accept(">>") {
			p.Expected("a constant or >>")
		}
	}
	return t
}

// settleStates says once that each state is one, on the first condition that
// finds an element of it. Soar's syntax may say so often, or only in a negation.
func settleStates(conds []rule.Condition) []rule.Condition {
	var states []rule.Term
	for i := range conds {
		if id, ok := flat.Variable(conds[i].ID); ok && conds[i].State {
			conds[i].State = false
			if !slices.Contains(states, id) {
				states = append(states, id)
			}
		}
	}
	for _, id := range states {
		conds = flat.MarkState(conds, id, conds[0].Pos)
	}
	return conds
}
