package yamlrule

import (
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/yamldoc"
)

// slot is an attribute of an object, which an action changes.
type slot struct {
	id   rule.Term
	attr rule.Expr
	pos  rule.Pos
}

// slots reads one entry of "add", "set" or "remove" about the object id. It
// calls change with each attribute that the entry names and its value, or else
// within with another object and the mapping about that.
func (c *compiler) slots(id rule.Term, p yamldoc.Pair, change func(slot, *yamldoc.Node), within func(rule.Term, *yamldoc.Node)) {
	pos := p.Key.Pos
	if _, ok := variableName(p.Key); ok {
		within(c.expr(p.Key).Term, p.Value)
		return
	}
	if p.Key.Text == "element" {
		for _, item := range p.Value.List() {
			c.Keys(item, "element", "attribute", "value")
			if attr, value := item.Get("attribute"), item.Get("value"); attr != nil && value != nil {
				change(slot{id, c.expr(attr), pos}, value)
			} else {
				c.Addf(item.Pos, "an element needs an attribute and a value")
			}
		}
		return
	}
	steps := c.steps(p.Key)
	if short, ok := findShortcut(steps[0].Text); ok && id == c.state && !strings.HasPrefix(p.Key.Text, "^") && !steps[0].IsVar() {
		if short.Name != "output" {
			c.Addf(pos, "an action cannot change %q; write ^%[1]s for an attribute of that name", short.Name)
			return
		}
		if id, steps = c.outputLink(pos), steps[1:]; len(steps) == 0 {
			within(id, p.Value)
			return
		}
	}
	for _, step := range steps[:len(steps)-1] {
		id = c.matched(slot{id, rule.Expr{Term: step}, pos})
	}
	change(slot{id, c.use(steps[len(steps)-1], pos), pos}, p.Value)
}

// matched returns the object that the conditions found in a slot.
func (c *compiler) matched(s slot) rule.Term {
	name := s.attr.Term.Text
	for scope := c.root; scope != nil; scope = scope.matched {
		if cond, ok := scope.follow(s.id, name); ok {
			return c.valueOf(cond, name)
		}
	}
	c.Addf(s.pos, `to change something inside %q, match it under "when"`, name)
	return c.newVariable(name)
}

// objectName returns the variable of the new object that n describes.
func (c *compiler) objectName(n *yamldoc.Node, attribute string) rule.Term {
	v := c.newVariable(attribute)
	if as := n.Get("as"); as != nil {
		v = c.variable(as)
	}
	c.declared[v.Text] = true
	return v
}

func (c *compiler) add(id rule.Term, n *yamldoc.Node, what string) {
	for _, item := range n.List() {
		for _, p := range c.Pairs(item, what) {
			if p.Key.Text == "as" {
				c.Addf(p.Key.Pos, `"as" names a new object, so it belongs in the value of an attribute; write ^as for an attribute of that name`)
				continue
			}
			c.addPair(id, p)
		}
	}
}

func (c *compiler) addPair(id rule.Term, p yamldoc.Pair) {
	c.slots(id, p, c.addValues, func(id rule.Term, n *yamldoc.Node) { c.add(id, n, p.Key.Text) })
}

func (c *compiler) addValues(s slot, n *yamldoc.Node) {
	if n.IsEmpty() {
		c.Addf(s.pos, "%s needs a value; {} is a new object", s.attr.Term)
	}
	for _, item := range n.List() {
		c.noteArithmetic(item)
		a := rule.Action{Pos: s.pos, ID: s.id, Attr: s.attr}
		if item.Kind != yamldoc.Mapping || isCall(item) {
			a.Value = c.expr(item)
			c.actions = append(c.actions, a)
			continue
		}
		a.Value.Term = c.objectName(item, s.attr.Term.Text)
		c.actions = append(c.actions, a)
		for _, p := range item.Pairs {
			if p.Key.Text != "as" {
				c.addPair(a.Value.Term, p)
			}
		}
	}
}

func (c *compiler) set(id rule.Term, n *yamldoc.Node) {
	for _, item := range n.List() {
		for _, p := range c.Pairs(item, "set") {
			c.slots(id, p, func(s slot, value *yamldoc.Node) {
				c.clear(s)
				c.addValues(s, value)
			}, c.set)
		}
	}
}

// clear removes every value that a slot has.
func (c *compiler) clear(s slot) {
	if !c.lasting {
		c.Addf(s.pos, `only a lasting rule can replace or clear %s: put this under "operators", test the operator, or say "lasting: true"`, s.attr.Term)
	}
	c.effect(&rule.Call{Pos: s.pos, Name: "remove-all", Args: []rule.Expr{{Term: s.id}, s.attr}})
}

// remove compiles names of attributes, and mappings that give their values.
func (c *compiler) remove(id rule.Term, n *yamldoc.Node) {
	for _, item := range n.List() {
		if _, isVariable := variableName(item); isVariable {
			c.Addf(item.Pos, "say which attribute holds %s, as in {attribute: %[1]s}", item.Text)
			continue
		}
		if item.IsScalar() {
			c.slots(id, yamldoc.Pair{Key: item, Value: &yamldoc.Node{}}, c.removeValues, c.remove)
			continue
		}
		for _, p := range c.Pairs(item, "remove") {
			c.slots(id, p, c.removeValues, c.remove)
		}
	}
}

func (c *compiler) removeValues(s slot, n *yamldoc.Node) {
	if n.IsEmpty() || n.Text == "$"+anything {
		c.clear(s)
		return
	}
	for _, item := range n.List() {
		if item.Kind == yamldoc.Mapping && !isCall(item) {
			c.remove(c.matched(s), item)
			continue
		}
		c.actions = append(c.actions, rule.Action{Pos: s.pos, ID: s.id, Attr: s.attr, Value: c.expr(item), Preference: rule.Reject})
	}
}
