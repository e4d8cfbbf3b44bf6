package yamlrule

import (
	"slices"
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/yamldoc"
)

// verb is a key under "do".
type verb struct {
	Key
	compile func(*compiler, *yamldoc.Node)
}

var verbs = []verb{
	{Key{"add", "Adds attributes. A mapping is a new object."}, func(c *compiler, n *yamldoc.Node) { c.add(c.state, n, "add") }},
	{Key{"set", "Replaces all the values of attributes."}, func(c *compiler, n *yamldoc.Node) { c.set(c.state, n) }},
	{Key{"remove", "Removes the given values, or whole attributes."}, func(c *compiler, n *yamldoc.Node) { c.remove(c.state, n) }},
	{Key{"output", "Adds to the output link."}, func(c *compiler, n *yamldoc.Node) { c.add(c.outputLink(n.Pos), n, "output") }},
	{Key{"new", "Variables that stand for new objects."}, (*compiler).declare},
	{Key{"propose", "Proposes an operator, given by its name or its attributes."}, (*compiler).propose},
	{Key{"prefer", "Ranks proposed operators."}, func(c *compiler, n *yamldoc.Node) { c.preferences(c.state, n) }},
	{Key{"write", "Writes a line of text."}, func(c *compiler, n *yamldoc.Node) { c.write(n, "\n") }},
	{Key{"print", "Writes text, and no line break."}, func(c *compiler, n *yamldoc.Node) { c.write(n, "") }},
	{Key{"halt", "Ends the run: true, succeeded or failed."}, (*compiler).halt},
	{Key{"call", "Calls functions for their effects."}, func(c *compiler, n *yamldoc.Node) {
		for _, p := range c.Pairs(n, "call") {
			c.effect(c.call(p))
		}
	}},
}

// doKeys returns the keys under "do", but for the names of functions.
func doKeys() (keys []Key) {
	for _, v := range verbs {
		keys = append(keys, v.Key)
	}
	for _, command := range memoryCommands {
		keys = append(keys, command.Key)
	}
	return keys
}

// do compiles a mapping of actions, or a list of them.
func (c *compiler) do(n *yamldoc.Node) {
	for _, step := range n.List() {
		for _, p := range c.Pairs(step, "do") {
			c.action(p)
		}
	}
}

func (c *compiler) action(p yamldoc.Pair) {
	key := p.Key.Text
	if i := slices.IndexFunc(verbs, func(v verb) bool { return v.Name == key }); i >= 0 {
		verbs[i].compile(c, p.Value)
		return
	}
	if i := slices.IndexFunc(memoryCommands, func(m memoryCommand) bool { return m.Name == key }); i >= 0 {
		c.command(memoryCommands[i], p)
		return
	}
	known := Names(doKeys())
	for _, s := range c.custom {
		known = append(known, s.Name)
	}
	switch {
	case slices.Contains(known, key):
		c.effect(c.call(p))
	case p.Value.IsEmpty() && diag.DidYouMean(key, slices.Values(known)) == "":
		// YAML reads {write: Hello, world} as two keys.
		c.Addf(p.Key.Pos, "unknown key %q in do; between { and }, put text that holds a comma in quotes", key)
	default:
		c.Unknown(p.Key, "do", slices.Values(known))
	}
}

func (c *compiler) effect(call *rule.Call) {
	c.actions = append(c.actions, rule.Action{Pos: call.Pos, Call: call})
}

func (c *compiler) make(id rule.Term, attribute string, value rule.Expr, pos rule.Pos) {
	c.actions = append(c.actions, rule.Action{Pos: pos, ID: id, Attr: rule.Expr{Term: rule.String(attribute)}, Value: value})
}

func (c *compiler) outputLink(pos rule.Pos) rule.Term {
	return c.reach(c.root, pos, "io", "output-link")
}

func (c *compiler) declare(n *yamldoc.Node) {
	for _, item := range n.List() {
		name, ok := variableName(item)
		if !ok {
			c.Want(item, "new", "a variable")
		}
		c.declared[name] = true
	}
}

// write compiles text with variables in it, or a list of such parts and calls.
func (c *compiler) write(n *yamldoc.Node, end string) {
	call := &rule.Call{Pos: n.Pos, Name: "write"}
	if n.Kind == yamldoc.Mapping && !isCall(n) {
		c.Addf(n.Pos, `text that holds ": " must stand in quotes`)
		return
	}
	for _, item := range n.List() {
		if item.IsScalar() {
			call.Args = append(call.Args, c.pieces(item)...)
		} else {
			call.Args = append(call.Args, c.expr(item))
		}
	}
	if last := len(call.Args) - 1; last >= 0 && call.Args[last].Call == nil && call.Args[last].Term.Kind == rule.StringTerm {
		call.Args[last].Term.Text += end
	} else if end != "" {
		call.Args = append(call.Args, rule.Expr{Term: rule.String(end)})
	}
	c.effect(call)
}

func (c *compiler) halt(n *yamldoc.Node) {
	switch {
	case n.Text == "succeeded" || n.Text == "failed":
		c.effect(&rule.Call{Pos: n.Pos, Name: n.Text})
	case n.IsEmpty() || strings.EqualFold(n.Text, "true"):
		c.effect(&rule.Call{Pos: n.Pos, Name: "halt"})
	default:
		c.Want(n, "halt", "true, succeeded or failed")
	}
}
