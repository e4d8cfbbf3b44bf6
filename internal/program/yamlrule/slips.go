package yamlrule

import (
	"regexp"
	"slices"
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/yamldoc"
)

// This file warns of habits from other languages. Each is legal here as text or
// as an object, so without a warning the agent would quietly do nothing.

var (
	soarVariable = regexp.MustCompile(`^<([\pL_][\pL\pN_-]*)>$`)
	comparison   = regexp.MustCompile(`^(<=|>=|<>|!=|==|<|>) *(-?[\d.]+|\$[\pL_][\pL\pN_-]*)$`)
	// Without spaces, a hyphen or a slash is as likely to join a label.
	infix = regexp.MustCompile(`^\(*` + operand + `(( *[+*] *| +[-/] +)\(*` + operand + `\)*)+$`)
)

const operand = `(-?[\d.]+|\$[\pL_][\pL\pN_-]*)`

var comparisonKeys = map[string]string{
	"<": "less", "<=": "less-or-equal", ">": "greater", ">=": "greater-or-equal",
	"<>": "not-equal", "!=": "not-equal", "==": "equal",
}

// arithmeticSynonyms gives the word that people mean by each of these.
var arithmeticSynonyms = map[string]string{
	"+": "plus", "add": "plus", "sum": "plus", "-": "minus", "subtract": "minus", "sub": "minus",
	"*": "times", "multiply": "times", "mul": "times", "/": "divide",
}

// ofTwoNumbers lists the functions that look like plus, but need computeKey.
var ofTwoNumbers = []string{"div", "mod", "min", "max"}

// noteSoarVariable warns of <x>, unless quotes say that it is meant as text.
func (c *compiler) noteSoarVariable(n *yamldoc.Node) {
	if m := soarVariable.FindStringSubmatch(n.Text); m != nil && !n.Quoted {
		c.warnings.Addf(n.Pos, "%s is text: write $%s for a variable, or put it in quotes", n.Text, m[1])
	}
}

// noteComparison warns of a test such as "< 3".
func (c *compiler) noteComparison(n *yamldoc.Node) {
	if m := comparison.FindStringSubmatch(n.Text); m != nil {
		c.warnings.Addf(n.Pos, "%q is text: write {%s: %s} to compare", n.Text, comparisonKeys[m[1]], m[2])
	}
}

// noteArithmetic warns of a new value that was meant to be computed.
func (c *compiler) noteArithmetic(n *yamldoc.Node) {
	if strings.Contains(n.Text, "$") && infix.MatchString(n.Text) {
		c.warnings.Addf(n.Pos, "%q is text: compute with plus, minus, times or divide, as in {plus: [$n, 1]}", n.Text)
	}
	if len(n.Pairs) != 1 || len(n.Pairs[0].Value.Items) < 2 || slices.ContainsFunc(n.Pairs[0].Value.Items, isWord) {
		return
	}
	const format = "this makes an object: to compute, write %s; for an attribute, ^%s"
	if key := n.Pairs[0].Key; arithmeticSynonyms[key.Text] != "" {
		c.warnings.Addf(key.Pos, format, "{"+arithmeticSynonyms[key.Text]+": [...]}", key.Text)
	} else if slices.Contains(ofTwoNumbers, key.Text) {
		c.warnings.Addf(key.Pos, format, "{"+computeKey+": {"+key.Text+": [...]}}", key.Text)
	}
}

// isWord reports whether n is text, and so cannot stand for a number.
func isWord(n *yamldoc.Node) bool { return n.IsScalar() && parts(n)[0].Kind == rule.StringTerm }
