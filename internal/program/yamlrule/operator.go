package yamlrule

import (
	"maps"
	"slices"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/program/flat"
	"github.com/evoke/evoke/internal/yamldoc"
)

// operator compiles a proposal and its application. The operator carries each
// variable that the actions need, so the application repeats no condition and
// fires just once.
func (c *compiler) operator(entry yamldoc.Pair) []*rule.Rule {
	n, name, pos := entry.Value, entry.Key.Text, entry.Key.Pos
	c.entryKeys(n, "an operator", operatorKeys)
	c.when(entry)
	op := c.newVariable("operator")
	c.declared[op.Text] = true

	c.make(c.state, "operator", rule.Expr{Term: op}, pos)
	if prefer := n.Get("prefer"); prefer != nil {
		c.ownPreferences(c.state, op, prefer)
	} else {
		c.prefer(c.state, op, rule.Indifferent, rule.Expr{}, pos)
	}
	c.make(op, "name", rule.Expr{Term: rule.String(name)}, pos)
	if n.Get("with").Get("name") != nil {
		c.Addf(n.Get("with").Pos, "an operator's name is its key, so it cannot be given under with")
	}
	c.add(op, n.Get("with"), "with")
	proposal := &rule.Rule{
		Name: "propose*" + name, Pos: pos, Doc: c.Text(n.Get("doc"), "doc"),
		Conditions: c.root.conds, Actions: c.actions,
	}
	if _, ok := c.root.follow(c.state, "operator"); ok {
		proposal.Support = rule.ISupport
	}
	bound := flat.Bound(proposal.Conditions)
	c.checkUses(bound)
	if n.Get("do").IsEmpty() {
		return []*rule.Rule{proposal}
	}
	for name := range c.declared {
		bound[name] = true
	}
	return []*rule.Rule{proposal, c.application(entry, op, proposal, bound)}
}

func (c *compiler) application(entry yamldoc.Pair, op rule.Term, proposal *rule.Rule, bound map[string]bool) *rule.Rule {
	pos := entry.Key.Pos
	c.root, c.actions, c.lasting = &scope{matched: c.root}, nil, true
	c.root.test(c.state, "operator", op, pos)
	c.root.conds[0].State = true
	c.root.test(op, "name", rule.String(entry.Key.Text), pos)
	c.do(entry.Value.Get("do"))
	c.checkUses(bound)
	maps.Copy(bound, flat.Bound(proposal.Conditions)) // The actions may have named more.

	here := flat.Bound(c.root.conds)
	var carried []rule.Condition
	flat.EachUsed(c.actions, func(name string, _ rule.Pos) {
		if bound[name] && !here[name] {
			here[name] = true
			carried = append(carried, element(op, carry(proposal, op, rule.Var(name)), rule.Var(name), pos))
		}
	})
	return &rule.Rule{
		Name: "apply*" + entry.Key.Text, Pos: pos, Support: rule.OSupport,
		Conditions: slices.Insert(c.root.conds, 2, carried...), Actions: c.actions,
	}
}

// carry makes sure that the proposal gives op an attribute whose only value is
// v, and returns its name: that of the variable, unless it is taken.
func carry(proposal *rule.Rule, op, v rule.Term) string {
	values := map[rule.Term][]rule.Expr{}
	for _, a := range proposal.Actions {
		if a.Call == nil && a.ID == op {
			values[a.Attr.Term] = append(values[a.Attr.Term], a.Value)
		}
	}
	value := rule.Expr{Term: v}
	for _, a := range proposal.Actions {
		if a.ID == op && a.Value == value && a.Attr.Call == nil && a.Attr.Term.Kind == rule.StringTerm && len(values[a.Attr.Term]) == 1 {
			return a.Attr.Term.Text
		}
	}
	attribute := v.Text
	for values[rule.String(attribute)] != nil || attribute == "operator" {
		attribute += "*"
	}
	proposal.Actions = append(proposal.Actions, rule.Action{
		Pos: proposal.Pos, ID: op, Attr: rule.Expr{Term: rule.String(attribute)}, Value: value,
	})
	return attribute
}

// preferenceNames holds the name of each preference, by value.
var preferenceNames = func() (names []string) {
	for p := rule.Acceptable; p <= rule.IndifferentTo; p++ {
		names = append(names, p.String())
	}
	return names
}()

func (c *compiler) prefer(state, op rule.Term, p rule.Preference, referent rule.Expr, pos rule.Pos) {
	c.actions = append(c.actions, rule.Action{
		Pos: pos, ID: state, Attr: rule.Expr{Term: rule.String("operator")}, Value: rule.Expr{Term: op},
		Preference: p, Referent: referent,
	})
}

// ownPreferences compiles the "prefer" of a proposal: names of preferences, and
// numbers.
func (c *compiler) ownPreferences(state, op rule.Term, n *yamldoc.Node) {
	unary := preferenceNames[:rule.Better]
	for _, item := range n.List() {
		_, isVariable := variableName(item)
		switch i := slices.Index(unary, item.Text); {
		case i > 0:
			c.prefer(state, op, rule.Preference(i), rule.Expr{}, item.Pos)
		case i == 0: // A proposal is acceptable already.
		case item.Kind == yamldoc.String && !isVariable:
			c.Unknown(item, "prefer", slices.Values(unary))
		default:
			c.prefer(state, op, rule.IndifferentTo, c.expr(item), item.Pos)
		}
	}
}

// propose compiles "propose": an operator's name, or its attributes.
func (c *compiler) propose(n *yamldoc.Node) {
	for _, item := range n.List() {
		op := c.objectName(item, "operator")
		c.make(c.state, "operator", rule.Expr{Term: op}, item.Pos)
		if item.IsScalar() {
			c.make(op, "name", c.expr(item), item.Pos)
			continue
		}
		for _, p := range c.Pairs(item, "an operator") {
			switch p.Key.Text {
			case "as":
			case "prefer":
				c.ownPreferences(c.state, op, p.Value)
			default:
				c.addPair(op, p)
			}
		}
	}
}

// preferences compiles the "prefer" of a rule, which ranks the operators of a state.
func (c *compiler) preferences(state rule.Term, n *yamldoc.Node) {
	for _, p := range c.Pairs(n, "prefer") {
		i := slices.Index(preferenceNames, p.Key.Text)
		_, isObject := variableName(p.Key)
		switch preference, items := rule.Preference(i), p.Value.List(); {
		case isObject:
			c.preferences(c.expr(p.Key).Term, p.Value)
		case i < 0:
			c.Unknown(p.Key, "prefer", slices.Values(preferenceNames))
		case preference.Binary() && len(items) != 2:
			c.Want(p.Value, p.Key.Text, "a pair, such as [$a, $b]")
		case preference.Binary():
			c.rank(state, items[0], preference, items[1])
		case len(items) == 0:
			c.Want(p.Value, p.Key.Text, "an operator, such as $o")
		default:
			for _, item := range items {
				c.rank(state, item, preference, nil)
			}
		}
	}
}

// rank makes one preference. An operator may be given by name: it is then each
// proposed operator that has the name.
func (c *compiler) rank(state rule.Term, op *yamldoc.Node, p rule.Preference, other *yamldoc.Node) {
	a := rule.Action{Pos: op.Pos, ID: state, Attr: rule.Expr{Term: rule.String("operator")}, Value: c.ranked(state, op), Preference: p}
	if p.Binary() {
		a.Referent = c.ranked(state, other)
	}
	c.actions = append(c.actions, a)
}

func (c *compiler) ranked(state rule.Term, n *yamldoc.Node) rule.Expr {
	e, pos := c.expr(n), n.Pos
	if !n.IsScalar() || !isText(e) {
		return e
	}
	op := c.newVariable("operator")
	c.root.test(state, "operator", op, pos)
	c.root.conds[len(c.root.conds)-1].Acceptable = true
	c.root.test(op, "name", e.Term, pos)
	return rule.Expr{Term: op}
}
