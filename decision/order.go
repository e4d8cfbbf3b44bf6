package decision

import (
	"slices"

	"github.com/evoke/evoke/decision/rule"
)

// The matcher tries conditions in an order of its own. It greedily takes the
// condition that is likely to leave the fewest partial matches. These are the
// costs, least first. Of equals it takes the one whose object was found last,
// so that one branch is pruned before the next is opened, and then the one that
// was written first.
const (
	costName         = iota // rules that share a name test share what precedes it
	costConstant            // filters
	costJoin                // filters, too
	costOperator            // one value, and it tells application rules apart
	costArchitecture        // one value that never changes
	costFiltered            // probably one value, and it leads to a filter
	costNegation
	costSingle
	costManyFiltered
	costMany
	costAnyAttribute
	costState       // ranges over every state
	costLinkedState // the same, though another condition could lead to it
	costUnconnectedJoin
	costUnconnected // ranges over every object
	costLinkedUnconnected
	costUnready
)

// orderer orders one conjunction.
type orderer struct {
	many   *fanOut
	roles  roles
	bound  func(name string) bool
	byID   map[string][]*rule.Condition // the positive conditions
	values map[string]bool              // variables that a positive condition has as value
	shared map[string]bool              // variables that positive conditions bind
	found  map[string]int               // when each variable was bound
	tested map[attributeOf]int          // how often, for a value that is a variable
	left   []*rule.Condition
	budget int // for one search for a filter
}

// attributeOf is an attribute of the object in a variable.
type attributeOf struct{ id, attr string }

func newOrderer(conds []rule.Condition, many *fanOut, roles roles, bound func(string) bool) *orderer {
	o := &orderer{many: many, roles: roles, bound: bound, byID: map[string][]*rule.Condition{},
		values: map[string]bool{}, shared: map[string]bool{}, found: map[string]int{}, tested: map[attributeOf]int{}}
	for i := range conds {
		c := &conds[i]
		o.left = append(o.left, c)
		if !positive(c) {
			continue
		}
		for name := range variablesOf(c.ID) {
			o.byID[name] = append(o.byID[name], c)
			o.shared[name] = true
		}
		for name := range variablesOf(c.Attr) {
			o.shared[name] = true
		}
		for name := range variablesOf(c.Value) {
			o.values[name], o.shared[name] = true, true
			o.tested[testedBy(c)]++
		}
	}
	return o
}

func testedBy(c *rule.Condition) (a attributeOf) {
	for a.id = range variablesOf(c.ID) {
		break
	}
	attr, _ := constantOf(c.Attr)
	a.attr = attr.Text
	return a
}

func positive(c *rule.Condition) bool { return !c.Negated && len(c.None) == 0 }

// variablesOf yields the variables that the tests of a field bind or equal.
func variablesOf(tests []rule.Test) func(func(string) bool) {
	return func(yield func(string) bool) {
		for _, t := range tests {
			if t.Op == rule.Equal && t.Term.IsVar() && !yield(t.Term.Text) {
				return
			}
		}
	}
}

// constantOf returns the constant that a field must equal.
func constantOf(tests []rule.Test) (rule.Term, bool) {
	for _, t := range tests {
		if t.Op == rule.Equal && !t.Term.IsVar() {
			return t.Term, true
		}
	}
	return rule.Term{}, false
}

// next removes and returns the best condition, or nil at the end.
func (o *orderer) next() *rule.Condition {
	if len(o.left) == 0 {
		return nil
	}
	best, least, latest := 0, costUnready+1, 0
	for i, c := range o.left {
		cost, found := o.cost(c), o.found[testedBy(c).id]
		if cost < least || cost == least && found > latest {
			best, least, latest = i, cost, found
		}
	}
	c := o.left[best]
	o.left = slices.Delete(o.left, best, best+1)
	for name := range variablesOf(slices.Concat(c.Attr, c.Value)) {
		if positive(c) && !o.bound(name) {
			o.found[name] = len(o.found) + 1
		}
	}
	return c
}

func (o *orderer) known(tests []rule.Test) bool {
	for name := range variablesOf(tests) {
		if o.bound(name) {
			return true
		}
	}
	return false
}

func (o *orderer) cost(c *rule.Condition) int {
	switch {
	case !positive(c):
		if o.ready(c) {
			return costNegation
		}
		return costUnready
	case o.known(c.ID):
		return o.joinCost(c)
	}
	cost := costUnconnected
	if c.State {
		cost = costState
	} else if o.known(c.Attr) {
		return costUnconnectedJoin
	}
	for name := range variablesOf(c.ID) {
		if o.values[name] {
			return cost + 1
		}
	}
	return cost
}

func (o *orderer) joinCost(c *rule.Condition) int {
	attr, constantAttr := constantOf(c.Attr)
	_, constantValue := constantOf(c.Value)
	switch {
	case !constantAttr && !o.known(c.Attr):
		if constantValue || o.known(c.Value) || restricted(c.Attr) {
			return costManyFiltered
		}
		return costAnyAttribute
	case constantValue && attr.Text == "name":
		return costName
	case constantValue:
		return costConstant
	case o.known(c.Value) || restricted(c.Value):
		return costJoin
	}
	switch attr.Text {
	case "operator":
		if !c.Acceptable {
			return costOperator
		}
	case "superstate", "smem", "command", "result", "io", "input-link", "output-link":
		return costArchitecture
	}
	o.budget = 30
	switch many, filtered := c.Acceptable || o.many.several(o.roles[testedBy(c).id], attr.Text) || o.tested[testedBy(c)] > 1, o.filtered(c); {
	case many && filtered:
		return costManyFiltered
	case many:
		return costMany
	case filtered:
		return costFiltered
	}
	return costSingle
}

func restricted(tests []rule.Test) bool {
	return slices.ContainsFunc(tests, func(t rule.Test) bool { return t.Op == rule.OneOf })
}

// filtered reports whether the value of c is tested, by c itself or by the
// conditions that it leads to.
func (o *orderer) filtered(c *rule.Condition) bool {
	for _, t := range c.Value {
		if t.Op != rule.Equal && t.Op != rule.NotEqual && (!t.Term.IsVar() || o.bound(t.Term.Text)) {
			return true
		}
	}
	for name := range variablesOf(c.Value) {
		for _, next := range o.byID[name] {
			if o.budget--; o.budget < 0 {
				return false
			}
			if _, constant := constantOf(next.Value); constant || o.known(next.Value) || o.filtered(next) {
				return true
			}
		}
	}
	return false
}

// ready reports whether every variable that the negation c shares with the
// positive conditions around it is bound.
func (o *orderer) ready(c *rule.Condition) bool {
	for i := range c.None {
		if !o.ready(&c.None[i]) {
			return false
		}
	}
	for _, tests := range [][]rule.Test{c.ID, c.Attr, c.Value} {
		for _, t := range tests {
			if t.Term.IsVar() && o.shared[t.Term.Text] && !o.bound(t.Term.Text) {
				return false
			}
		}
	}
	return true
}
