package yamlrule

import (
	"slices"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/program/flat"
)

// scope is one conjunction: that of a rule, or of a negation in it.
type scope struct {
	conds []rule.Condition
	// matched is the proposal, in the scope of an operator's application.
	matched *scope
	// waiting holds tests of variables, until the conditions that bind them are known.
	waiting []variableTests
}

type variableTests struct {
	variable rule.Term
	tests    []rule.Test
	pos      rule.Pos
}

func element(id rule.Term, attribute string, value rule.Term, pos rule.Pos) rule.Condition {
	return rule.Condition{Pos: pos, ID: rule.Is(id), Attr: rule.Is(rule.String(attribute)), Value: rule.Is(value)}
}

func (s *scope) test(id rule.Term, attribute string, value rule.Term, pos rule.Pos) {
	s.conds = append(s.conds, element(id, attribute, value, pos))
}

// follow returns the first condition that finds an attribute of id.
func (s *scope) follow(id rule.Term, attribute string) (*rule.Condition, bool) {
	for i, c := range s.conds {
		if attr, _ := flat.Equals(c.Attr); attr == rule.String(attribute) && flat.Finds(c, id) && !c.Acceptable {
			return &s.conds[i], true
		}
	}
	return nil, false
}

// constrain adds tests to the field that binds their variable.
func (s *scope) constrain(w variableTests) bool {
	binds := func(t rule.Test) bool { return t.Op == rule.Equal && t.Term == w.variable }
	for i := range s.conds {
		c := &s.conds[i]
		for _, field := range []*[]rule.Test{&c.Value, &c.Attr, &c.ID} {
			if flat.Positive(*c) && slices.ContainsFunc(*field, binds) {
				*field = slices.Concat(*field, w.tests)
				return true
			}
		}
	}
	return false
}

// valueOf returns the variable of a condition's value, and gives it one if it
// has none.
func (c *compiler) valueOf(cond *rule.Condition, attribute string) rule.Term {
	v, ok := flat.Variable(cond.Value)
	if !ok {
		v = c.newVariable(attribute)
		cond.Value = append(rule.Is(v), cond.Value...)
	}
	return v
}

// reach returns the object at the end of a path that the architecture makes,
// such as smem.command. Each step has one value, so it is tested only once.
func (c *compiler) reach(s *scope, pos rule.Pos, path ...string) rule.Term {
	id := c.state
	if path[0] == "io" && c.inSubgoal {
		id = rule.Var("top*0")
	}
	for _, attribute := range path {
		if cond, ok := s.follow(id, attribute); ok {
			id = c.valueOf(cond, attribute)
			continue
		}
		next := c.newVariable(attribute)
		s.test(id, attribute, next, pos)
		s.conds[len(s.conds)-1].State = id.Text == "top*0"
		id = next
	}
	return id
}
