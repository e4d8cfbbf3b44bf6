package yamlrule

import (
	"slices"
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/yamldoc"
)

// memoryCommand is a key under "do" that speaks to semantic memory. It becomes
// the attribute of that name on the state's smem.command.
type memoryCommand struct {
	Key
	// amends says that it adds to the command that stands. In a lasting rule,
	// any other first withdraws that command, and with it the result.
	amends bool
	// compile is nil if the value is added as under "add".
	compile func(*compiler, slot, *yamldoc.Node)
}

// memoryCommands is the one table of them: a new row gives a new command its
// key, its place in the JSON Schema and its spelling suggestions.
var memoryCommands = []memoryCommand{
	{Key: Key{"query", "Retrieves the most active node that has these attributes."}, compile: (*compiler).query},
	{Key: Key{"prohibit", "Nodes that the query must not give. Alone, it asks the last query again."}, amends: true},
	{Key: Key{"reaches", "The answer to the query must lead to this node via these relations."}, amends: true, compile: (*compiler).reaches},
	{Key: Key{"not-reaches", "The answer must not lead to this node via these relations."}, amends: true, compile: (*compiler).reaches},
	{Key: Key{"depth", "How many levels of linked nodes come with the answer."}, amends: true},
	{Key: Key{"retrieve", "Retrieves a node, given by an instance of it or by its name."}},
	{Key: Key{"store", "Stores an object. An instance of a node replaces that node's attributes."}},
	{Key: Key{"store-new", "Stores an object as a new node."}},
	{Key: Key{"delete", "Deletes a node."}},
	{Key: Key{"access", "Counts one more use of a node."}},
	{Key: Key{"feedback", "Says which node was the right answer, and which were wrong."}},
	{Key: Key{"recommend", "Ranks the concepts that are related to the nodes under from."}},
	{Key: Key{"activate", "Spreads a vector of activation from the nodes under from."}},
	{Key: Key{"connect", "Finds the most activated paths between the nodes under from."}},
	{Key: Key{"release", "Withdraws the last command, so that its result leaves working memory."}, compile: (*compiler).release},
}

func (c *compiler) command(command memoryCommand, p yamldoc.Pair) {
	pos := p.Key.Pos
	s := slot{c.reach(c.root, pos, "smem", "command"), rule.Expr{Term: rule.String(command.Name)}, pos}
	if c.lasting && !command.amends && !c.replaced {
		c.replaced = true
		c.effect(&rule.Call{Pos: pos, Name: "remove-all", Args: []rule.Expr{{Term: s.id}}})
	}
	if command.compile == nil {
		c.addValues(s, p.Value)
	} else {
		command.compile(c, s, p.Value)
	}
}

func (c *compiler) release(s slot, n *yamldoc.Node) {
	if !n.IsEmpty() && !strings.EqualFold(n.Text, "true") {
		c.Want(n, "release", "true")
	}
	if !c.lasting {
		c.Addf(s.pos, `only a lasting rule can release a command: put this under "operators"`)
	}
}

// reaches compiles a node and relations, or a list of such. A variable is an
// object in working memory that has them.
func (c *compiler) reaches(s slot, n *yamldoc.Node) {
	const wanted = "a node and relations, such as {node: animal, via: is-a}"
	if len(n.List()) == 0 {
		c.Want(n, s.attr.Term.Text, wanted)
	}
	for _, item := range n.List() {
		if _, isVariable := variableName(item); !isVariable {
			if item.Kind == yamldoc.Mapping {
				c.Keys(item, s.attr.Term.Text, "node", "via")
			}
			if len(item.Get("node").List()) != 1 || len(item.Get("via").List()) == 0 {
				c.Want(item, s.attr.Term.Text, wanted)
				continue
			}
		}
		c.addValues(s, item)
	}
}

// mathTests are the keys that make a cue's attribute a test of numbers.
var mathTests = []string{"less", "less-or-equal", "greater", "greater-or-equal", "min", "max"}

// cue builds the parts of one query. Each is made when it is first needed.
type cue struct {
	*compiler
	command rule.Term
	parts   map[string]rule.Term
}

// part returns the object under an attribute of the command.
func (q *cue) part(attribute string, pos rule.Pos) rule.Term {
	if _, ok := q.parts[attribute]; !ok {
		q.parts[attribute] = q.newObject(slot{q.command, rule.Expr{Term: rule.String(attribute)}, pos})
	}
	return q.parts[attribute]
}

func (c *compiler) newObject(s slot) rule.Term {
	v := c.objectName(nil, s.attr.Term.Text)
	c.actions = append(c.actions, rule.Action{Pos: s.pos, ID: s.id, Attr: s.attr, Value: rule.Expr{Term: v}})
	return v
}

// query compiles a cue: attributes with values, "not" for those that the node
// must lack, and tests of numbers. A variable is a cue in working memory.
func (c *compiler) query(s slot, n *yamldoc.Node) {
	if _, ok := variableName(n); ok {
		c.addValues(s, n)
		return
	}
	if len(n.Pairs) == 0 {
		c.Want(n, "query", "a mapping of attributes, such as {word: bank}")
	}
	q := cue{c, s.id, map[string]rule.Term{}}
	q.part("query", s.pos)
	for _, p := range n.Pairs {
		if p.Key.Text != "not" {
			q.attribute("query", p)
			continue
		}
		for _, item := range p.Value.List() {
			for _, lacked := range c.Pairs(item, "not") {
				q.attribute("neg-query", lacked)
			}
		}
	}
}

func (q *cue) attribute(part string, p yamldoc.Pair) {
	pos, steps := p.Key.Pos, q.steps(p.Key)
	if len(steps) > 1 {
		q.Addf(pos, "a cue tests only a node's own attributes; write ^%s for one attribute of that name", p.Key.Text)
	}
	attr := q.use(steps[0], pos)
	values := p.Value.List()
	if len(values) == 0 {
		values = []*yamldoc.Node{{}}
	}
	for _, v := range values {
		switch {
		case v.IsEmpty() || v.Text == "$"+anything || v.Kind == yamldoc.Mapping && len(v.Pairs) == 0:
			q.newObject(slot{q.part(part, pos), attr, pos}) // An object that is no node stands for any value.
		case v.Kind != yamldoc.Mapping || isCall(v):
			q.addValues(slot{q.part(part, pos), attr, pos}, v)
		case part == "neg-query":
			q.Want(v, `a value under "not"`, "a constant or a variable")
		default:
			q.newObject(slot{q.part(part, pos), attr, pos}) // Tests of numbers alone are no query.
			q.math(q.newObject(slot{q.part("math-query", pos), attr, pos}), v)
		}
	}
}

func (q *cue) math(tests rule.Term, n *yamldoc.Node) {
	for _, p := range n.Pairs {
		if !slices.Contains(mathTests, p.Key.Text) {
			q.Unknown(p.Key, "a cue's test", slices.Values(mathTests))
			continue
		}
		q.make(tests, p.Key.Text, q.expr(p.Value), p.Key.Pos)
	}
}
