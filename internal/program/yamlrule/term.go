package yamlrule

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/yamldoc"
)

// anything is the variable that matches any value, and keeps none.
const anything = "_"

func startsName(r rune) bool { return unicode.IsLetter(r) || r == '_' }

func inName(r rune) bool { return startsName(r) || unicode.IsDigit(r) || unicode.IsMark(r) }

// nameLength returns the length of the variable's name at the start of s. A
// hyphen belongs to a name only if more of the name follows.
func nameLength(s string) (length int) {
	for i, r := range s {
		switch {
		case i == 0 && !startsName(r):
			return 0
		case inName(r):
			length = i + utf8.RuneLen(r)
		case r != '-' || length < i:
			return length
		}
	}
	return length
}

// template splits text into strings and variables: "$x", or "${x}" before more
// letters. "$$" is a dollar sign, and so is a "$" that no name follows.
func template(text string) (parts []rule.Term) {
	var plain strings.Builder
	for {
		before, after, found := strings.Cut(text, "$")
		if plain.WriteString(before); !found {
			break
		}
		name := after[:nameLength(after)]
		text = after[len(name):]
		if inner, ok := strings.CutPrefix(after, "{"); ok {
			if n := nameLength(inner); n > 0 && strings.HasPrefix(inner[n:], "}") {
				name, text = inner[:n], inner[n+1:]
			}
		}
		if name == "" {
			plain.WriteByte('$')
			text = strings.TrimPrefix(after, "$")
			continue
		}
		if plain.Len() > 0 {
			parts = append(parts, rule.String(plain.String()))
			plain.Reset()
		}
		parts = append(parts, rule.Var(name))
	}
	if plain.Len() > 0 || len(parts) == 0 {
		parts = append(parts, rule.String(plain.String()))
	}
	return parts
}

// Constant returns a scalar as a constant. The words true and null are strings.
func Constant(n *yamldoc.Node) rule.Term {
	switch n.Kind {
	case yamldoc.Int:
		return rule.Int(n.Int)
	case yamldoc.Float:
		return rule.Float(n.Float)
	}
	return rule.String(n.Text)
}

// parts returns the terms of a scalar in a rule.
func parts(n *yamldoc.Node) []rule.Term {
	if n.Kind == yamldoc.String {
		return template(n.Text)
	}
	return []rule.Term{Constant(n)}
}

// variableName returns x if n is the scalar "$x".
func variableName(n *yamldoc.Node) (string, bool) {
	if n == nil || !strings.HasPrefix(n.Text, "$") {
		return "", false
	}
	terms := template(n.Text)
	return terms[0].Text, len(terms) == 1 && terms[0].IsVar()
}

// term reads one constant or one variable.
func (c *compiler) term(n *yamldoc.Node, what string) rule.Term {
	if !n.IsScalar() || n.IsEmpty() {
		c.Want(n, what, "a constant or a variable")
		return rule.Term{}
	}
	c.noteSoarVariable(n)
	terms := parts(n)
	if len(terms) > 1 {
		c.Addf(n.Pos, "%q mixes a variable with text, which only an action can do; write $$ for a dollar sign", n.Text)
	}
	return terms[0]
}

// variable reads the value of "as".
func (c *compiler) variable(n *yamldoc.Node) rule.Term {
	name, ok := variableName(n)
	if !ok || name == anything {
		c.Addf(n.Pos, `"as" takes a variable, such as $x, not %s; write ^as for an attribute of that name`, n.Describe())
		return c.newVariable("")
	}
	return rule.Var(name)
}

// steps reads a key as attributes: several if it has dots, unless it starts
// with "^".
func (c *compiler) steps(key *yamldoc.Node) (steps []rule.Term) {
	texts := strings.Split(key.Text, ".")
	if literal, ok := strings.CutPrefix(key.Text, "^"); ok {
		texts = []string{literal}
	} else if key.Kind != yamldoc.String {
		return parts(key)
	} else if slices.Contains(texts, "") {
		c.Addf(key.Pos, "the path %q has an empty step; write ^%s for one attribute of that name", key.Text, key.Text)
	}
	for _, text := range texts {
		steps = append(steps, c.term(&yamldoc.Node{Kind: yamldoc.String, Text: text, Pos: key.Pos}, "an attribute"))
	}
	return steps
}

// arithmetic gives the function of each word that may stand alone in a mapping
// where an object could, as in {plus: [$n, 1]}.
var arithmetic = map[string]string{"plus": "+", "minus": "-", "times": "*", "divide": "/"}

// computeKey marks a call of any function where an object could stand.
const computeKey = "compute"

// isCall reports whether n computes a value, and does not describe an object.
func isCall(n *yamldoc.Node) bool {
	if len(n.Pairs) != 1 {
		return false
	}
	key, value := n.Pairs[0].Key.Text, n.Pairs[0].Value
	return arithmetic[key] != "" && value.Kind == yamldoc.Sequence || key == computeKey && value.Kind == yamldoc.Mapping
}

// expr reads a value of an action: a constant, a variable, text with variables
// in it, or {function: arguments}.
func (c *compiler) expr(n *yamldoc.Node) rule.Expr {
	switch {
	case len(n.Pairs) == 1 && n.Pairs[0].Key.Text == computeKey:
		return c.expr(n.Pairs[0].Value)
	case len(n.Pairs) == 1:
		return rule.Expr{Call: c.call(n.Pairs[0])}
	case !n.IsScalar() || n.IsEmpty():
		c.Want(n, "a value", "a constant, a variable or {function: [arguments]}")
		return rule.Expr{}
	}
	args := c.pieces(n)
	if len(args) == 1 {
		return args[0]
	}
	return rule.Expr{Call: &rule.Call{Pos: n.Pos, Name: "concat", Args: args}}
}

// pieces returns the terms of a scalar in an action.
func (c *compiler) pieces(n *yamldoc.Node) (args []rule.Expr) {
	c.noteSoarVariable(n)
	for _, t := range parts(n) {
		args = append(args, c.use(t, n.Pos))
	}
	return args
}

func (c *compiler) use(t rule.Term, pos rule.Pos) rule.Expr {
	if t.IsVar() {
		c.used = append(c.used, use{t.Text, pos})
	}
	return rule.Expr{Term: t}
}

func (c *compiler) call(p yamldoc.Pair) *rule.Call {
	call := &rule.Call{Pos: p.Key.Pos, Name: p.Key.Text}
	if sign := arithmetic[call.Name]; sign != "" {
		call.Name = sign
	}
	for _, arg := range p.Value.List() {
		call.Args = append(call.Args, c.expr(arg))
	}
	return call
}
