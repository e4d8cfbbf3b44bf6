package yamlrule

import (
	"slices"
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/program/flat"
	"github.com/evoke/evoke/internal/yamldoc"
)

// relation is a reserved key that tests a value.
type relation struct {
	Key
	op rule.Op
}

var relations = []relation{
	{Key{"as", "Names the value with a variable."}, rule.Equal},
	{Key{"equal", "The value is this one."}, rule.Equal},
	{Key{"not-equal", "The value is not this one, or none of these."}, rule.NotEqual},
	{Key{"less", "The value is less than this one."}, rule.Less},
	{Key{"less-or-equal", "The value is at most this one."}, rule.LessOrEqual},
	{Key{"greater", "The value is greater than this one."}, rule.Greater},
	{Key{"greater-or-equal", "The value is at least this one."}, rule.GreaterOrEqual},
	{Key{"one-of", "The value is one of these constants."}, rule.OneOf},
	{Key{"same-type", "The value has the same type as this one."}, rule.SameType},
	{Key{"same-node", "Both values are instances of one long-term node."}, rule.SameNode},
	{Key{"not-same-node", "The values are not instances of one long-term node."}, rule.NotSameNode},
	{Key{"long-term", "Whether the value is an instance of a long-term node."}, rule.LongTerm},
}

func findRelation(key string) (relation, bool) {
	i := slices.IndexFunc(relations, func(r relation) bool { return r.Name == key })
	return relations[max(i, 0)], i >= 0
}

// objectKeys are the other reserved keys of a mapping under "when".
var objectKeys = []Key{
	{"not", "What must not be there. With a list, none of the items may."},
	{"all", "A list of mappings about this object, for keys that repeat."},
	{"element", "An attribute and a value, each with tests of its own."},
	{"is-state", "The object is a state."},
	{"acceptable", "The value is a proposed operator, selected or not."},
}

// shortcut is a key of the state that stands for a path.
type shortcut struct {
	Key
	path []string
}

var shortcuts = []shortcut{
	{Key{"input", "The input link."}, []string{"io", "input-link"}},
	{Key{"output", "The output link."}, []string{"io", "output-link"}},
	{Key{"retrieved", "The node that memory gave for the last command."}, []string{"smem", "result", "retrieved"}},
	{Key{"not-found", "The last command, if memory had no answer to it."}, []string{"smem", "result", "failure"}},
	{Key{"recommended", "One result of the last recommend."}, []string{"smem", "result", "recommended"}},
	{Key{"activated", "One result of the last activate, or a connecting node."}, []string{"smem", "result", "activated"}},
	{Key{"connected", "One path that the last connect found."}, []string{"smem", "result", "connected"}},
	{Key{"proposed", "A proposed operator, or its name."}, nil},
}

func findShortcut(key string) (shortcut, bool) {
	i := slices.IndexFunc(shortcuts, func(s shortcut) bool { return s.Name == key })
	return shortcuts[max(i, 0)], i >= 0
}

// ConditionKeys returns the reserved keys under "when". Any misspelling of one
// reads as an attribute.
func ConditionKeys() []string {
	keys := Names(objectKeys)
	for _, r := range relations {
		keys = append(keys, r.Name)
	}
	for _, s := range shortcuts {
		keys = append(keys, s.Name)
	}
	return keys
}

// when compiles an entry's "in" and "when" into c.root.
func (c *compiler) when(entry yamldoc.Pair) {
	n, pos := entry.Value.Get("when"), entry.Key.Pos
	c.root, c.state = &scope{}, rule.Var("s*0")
	for _, clause := range slices.Backward(n.List()) {
		if name, ok := variableName(clause.Get("as")); ok {
			c.state = rule.Var(name)
		}
	}
	if in := entry.Value.Get("in"); in != nil {
		c.in(in)
	}
	c.clauses(c.root, c.state, n, "when")
	if !slices.ContainsFunc(c.root.conds, func(cond rule.Condition) bool { return flat.Finds(cond, c.state) }) {
		// Absences alone would hold in every new substate, without end.
		c.root.conds = slices.Insert(c.root.conds, 0, element(c.state, "superstate", rule.String("nil"), pos))
	}
	c.close(c.root)
	c.root.conds = flat.MarkState(c.root.conds, c.state, pos)
}

func (c *compiler) in(n *yamldoc.Node) {
	if c.Text(n, "in") == "top" {
		c.root.test(c.state, "superstate", rule.String("nil"), n.Pos)
		return
	}
	c.inSubgoal = true
	c.root.test(c.reach(c.root, n.Pos, "superstate", "operator"), "name", c.term(n, "in"), n.Pos)
}

// close ends a scope, by giving the waiting tests to their variables.
func (c *compiler) close(s *scope) {
	for _, w := range s.waiting {
		if !s.constrain(w) {
			c.Addf(w.pos, "$%s is tested here, but no attribute beside the test has it as a value", w.variable.Text)
		}
	}
}

// clauses compiles a mapping about the object id, or a list of them.
func (c *compiler) clauses(s *scope, id rule.Term, n *yamldoc.Node, what string) {
	for _, clause := range n.List() {
		if c.Pairs(clause, what) == nil {
			continue
		}
		if clause.Get("acceptable") != nil {
			c.Addf(clause.Pos, `"acceptable" belongs in the value of an attribute; write ^acceptable for an attribute of that name`)
		}
		tests := slices.DeleteFunc(c.tests(clause), func(t rule.Test) bool { return t.Op == rule.Equal && t.Term == id })
		first := len(s.conds)
		c.object(s, id, clause, true)
		if len(tests) == 0 {
			continue
		}
		if i := slices.IndexFunc(s.conds[first:], func(cond rule.Condition) bool { return flat.Finds(cond, id) }); i >= 0 {
			s.conds[first+i].ID = slices.Concat(s.conds[first+i].ID, tests)
		} else {
			s.waiting = append(s.waiting, variableTests{id, tests, clause.Pos})
		}
	}
}

// tests returns what a scalar, or the relations in a mapping, ask of a value.
func (c *compiler) tests(n *yamldoc.Node) (tests []rule.Test) {
	if name, _ := variableName(n); n.IsEmpty() || name == anything && n.Text == "$"+anything {
		return nil
	}
	if n.Kind != yamldoc.Mapping {
		c.noteComparison(n)
		return rule.Is(c.term(n, "a value"))
	}
	for _, p := range n.Pairs {
		r, ok := findRelation(p.Key.Text)
		switch {
		case !ok:
		case r.op == rule.LongTerm:
			for _, item := range p.Value.List() {
				if tests = append(tests, rule.Test{Op: rule.LongTerm}); !c.Bool(item, r.Name) {
					tests[len(tests)-1].Op = rule.NotLongTerm
				}
			}
		case r.op == rule.OneOf:
			tests = append(tests, c.choices(p.Value)...)
		case r.Name == "as":
			tests = append(tests, rule.Test{Term: c.variable(p.Value)})
		case len(p.Value.Items) == 0:
			tests = append(tests, rule.Test{Op: r.op, Term: c.term(p.Value, r.Name)})
		default:
			for _, item := range p.Value.Items {
				tests = append(tests, rule.Test{Op: r.op, Term: c.term(item, r.Name)})
			}
		}
	}
	return tests
}

// choices reads "one-of": a list of constants, or several such lists that must
// all hold the value.
func (c *compiler) choices(n *yamldoc.Node) (tests []rule.Test) {
	lists := []*yamldoc.Node{n}
	if len(n.Items) > 0 && n.Items[0].Kind == yamldoc.Sequence {
		lists = n.Items
	}
	for _, list := range lists {
		t := rule.Test{Op: rule.OneOf}
		for _, item := range list.List() {
			t.Choices = append(t.Choices, c.term(item, "a choice"))
		}
		tests = append(tests, t)
	}
	return tests
}

// describesObject reports whether a key says something of an object's attributes.
func describesObject(p yamldoc.Pair) bool {
	_, isRelation := findRelation(p.Key.Text)
	return !isRelation && p.Key.Text != "acceptable"
}

// object compiles the keys of n but for its relations. Known says that id is
// surely an object, and not perhaps a constant.
func (c *compiler) object(s *scope, id rule.Term, n *yamldoc.Node, known bool) {
	first := len(s.conds)
	for _, p := range n.Pairs {
		name, isVariable := variableName(p.Key)
		switch key := p.Key.Text; {
		case len(s.conds) > flat.MaxConditions:
			c.Addf(n.Pos, "too many conditions")
			return
		case !describesObject(p) || key == "is-state":
		case isVariable && p.Value.IsScalar():
			c.Addf(p.Key.Pos, "%s takes a mapping about that object; write ^%s for a variable attribute", key, key)
		case isVariable:
			c.clauses(s, rule.Var(name), p.Value, key)
		case key == "not":
			c.negations(s, id, p.Value, known)
		case key == "all":
			c.clauses(s, id, p.Value, key)
		case key == "element":
			for _, item := range p.Value.List() {
				c.Keys(item, key, "attribute", "value")
				c.values(s, id, c.attributeTests(item.Get("attribute")), item.Get("value"), p.Key.Pos)
			}
		default:
			c.attribute(s, id, p)
		}
	}
	if isState := n.Get("is-state"); c.Bool(isState, "is-state") {
		s.conds = append(s.conds[:first], flat.MarkState(slices.Clone(s.conds[first:]), id, isState.Pos)...)
	} else if isState != nil {
		c.Addf(isState.Pos, `"is-state" can only be true; put it under "not" for the opposite`)
	}
}

func (c *compiler) attributeTests(n *yamldoc.Node) []rule.Test {
	if n != nil && slices.ContainsFunc(n.Pairs, describesObject) {
		c.Want(n, "attribute", "a value or tests of one")
	}
	return c.tests(n)
}

func (c *compiler) negations(s *scope, id rule.Term, n *yamldoc.Node, known bool) {
	if len(n.List()) == 0 {
		c.Want(n, "not", "a mapping")
	}
	for _, item := range n.List() {
		inner := &scope{}
		switch {
		case item.IsScalar() && !known:
			c.Addf(item.Pos, "write {not-equal: %s} for another value, or {not: {%[1]s: $_}} for a missing attribute", item.Text)
		case item.IsScalar():
			c.attribute(inner, id, yamldoc.Pair{Key: item, Value: &yamldoc.Node{Pos: item.Pos}})
		default:
			c.clauses(inner, id, item, "not")
		}
		c.close(inner)
		s.conds = append(s.conds, flat.Negate(inner.conds)...)
	}
}

// attribute compiles a key that is an attribute of id, a path or a shortcut.
func (c *compiler) attribute(s *scope, id rule.Term, p yamldoc.Pair) {
	pos, steps := p.Key.Pos, c.steps(p.Key)
	special := id == c.state && !strings.HasPrefix(p.Key.Text, "^") && !steps[0].IsVar()
	value, proposed := p.Value, false
	if short, ok := findShortcut(steps[0].Text); ok && special {
		id, steps[0] = c.enter(s, short, pos)
		proposed = short.path == nil
	}
	if len(steps) == 1 && id == c.state && special && steps[0].Text == "operator" {
		value = byName(value)
	}
	for _, step := range steps[:len(steps)-1] {
		next := c.newVariable(step.Text)
		s.conds = append(s.conds, rule.Condition{Pos: pos, ID: rule.Is(id), Attr: rule.Is(step), Value: rule.Is(next), Acceptable: proposed})
		id, proposed = next, false
	}
	first := len(s.conds)
	c.values(s, id, wildcard(steps[len(steps)-1]), value, pos)
	for i := first; proposed && i < len(s.conds); i++ {
		if attr, _ := flat.Equals(s.conds[i].Attr); attr == steps[0] && flat.Finds(s.conds[i], id) {
			s.conds[i].Acceptable = true
		}
	}
}

func wildcard(t rule.Term) []rule.Test {
	if t == rule.Var(anything) {
		return nil
	}
	return rule.Is(t)
}

// enter follows a shortcut up to its last step, and returns that step.
func (c *compiler) enter(s *scope, short shortcut, pos rule.Pos) (id, attribute rule.Term) {
	if short.path == nil {
		return c.state, rule.String("operator")
	}
	if short.path[0] == "smem" {
		// Every state has this path, so it can leave a negation, which is then
		// often a single condition.
		s = c.root
	}
	last := len(short.path) - 1
	return c.reach(s, pos, short.path[:last]...), rule.String(short.path[last])
}

// byName reads an operator that is given as a word as {name: word}.
func byName(n *yamldoc.Node) *yamldoc.Node {
	if n.Kind == yamldoc.Sequence {
		list := &yamldoc.Node{Kind: yamldoc.Sequence, Pos: n.Pos}
		for _, item := range n.Items {
			list.Items = append(list.Items, byName(item))
		}
		return list
	}
	if _, isVariable := variableName(n); isVariable || !n.IsScalar() || n.IsEmpty() {
		return n
	}
	key := &yamldoc.Node{Kind: yamldoc.String, Text: "name", Pos: n.Pos}
	return &yamldoc.Node{Kind: yamldoc.Mapping, Pos: n.Pos, Pairs: []yamldoc.Pair{{Key: key, Value: n}}}
}

// values compiles what an attribute must hold: one value, or each of a list.
func (c *compiler) values(s *scope, id rule.Term, attr []rule.Test, n *yamldoc.Node, pos rule.Pos) {
	items := n.List()
	if n.IsEmpty() {
		items = []*yamldoc.Node{{}}
	} else if len(items) == 0 {
		c.Addf(n.Pos, `an empty list tests nothing; use "not" for an attribute that has no value`)
	}
	for _, item := range items {
		cond := rule.Condition{
			Pos: pos, ID: rule.Is(id), Attr: attr, Value: c.tests(item), Acceptable: c.Bool(item.Get("acceptable"), "acceptable"),
		}
		if !slices.ContainsFunc(item.Pairs, describesObject) {
			s.conds = append(s.conds, cond)
			continue
		}
		name, _ := flat.Equals(attr)
		child := c.valueOf(&cond, name.Text)
		s.conds = append(s.conds, cond)
		c.object(s, child, item, false)
	}
}
