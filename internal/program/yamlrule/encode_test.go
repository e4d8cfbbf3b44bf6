package yamlrule

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/program/flat"
	"github.com/evoke/evoke/internal/program/soar"
	"github.com/evoke/evoke/internal/yamldoc"
)

// soarRules returns the valid rules in Soar text.
func soarRules(text string) []*rule.Rule {
	src, _ := soar.Read("t.soar", []byte(text), func(string) ([]byte, error) { return nil, fs.ErrNotExist }, nil)
	return src.Rules
}

func toYAML(r *rule.Rule) string {
	return string(yamldoc.Encode(yamldoc.NewMapping().Set(r.Name, Encode(r)), 3))
}

// behaviour is all that decides what a rule does, the letters of its new
// objects included.
func behaviour(r *rule.Rule) string {
	plain := *r
	plain.Actions = nil
	for _, a := range r.Actions {
		if a.Call != nil && a.Call.Name == "write" {
			a.Call = &rule.Call{Name: "write", Args: joinText(a.Call.Args)}
		}
		plain.Actions = append(plain.Actions, a)
	}
	letters, bound := "", flat.Bound(r.Conditions)
	flat.EachUsed(r.Actions, func(name string, _ rule.Pos) {
		if !bound[name] && flat.Stem(name) == name {
			letters += strings.ToUpper(name[:1])
		}
	})
	return fmt.Sprintln(r.Name, r.Doc, r.Support, r.Interrupt, r.Unconnected, letters, flat.Shape(&plain))
}

func checkRoundTrip(t testing.TB, r *rule.Rule) {
	t.Helper()
	text := toYAML(r)
	doc, err := yamldoc.Parse("t.yaml", []byte(text))
	require.NoError(t, err, text)
	back, err := Rules(doc, nil, new(diag.List))
	require.NoError(t, err, "%s\n%s", flat.Format(r), text)
	require.Equal(t, behaviour(r), behaviour(back[0]), "%s\n%s", flat.Format(r), text)
}

func TestEncodeIsReadable(t *testing.T) {
	rules := soarRules(`sp {move "Moves a disk."
		(state <s> ^disk <d> ^peg.name { <p> <> a } -^done) (<d> ^size < 3)
		--> (<s> ^operator <o> + =) (<o> ^name move ^to <p> ^cost (+ <d> 1)) (write |to | <p> (crlf))}`)
	assert.Equal(t, `move:
  doc: Moves a disk.
  when:
    disk: $d
    peg: {name: {as: $p, not-equal: a}}
    not: {done: $_}
    $d: {size: {less: 3}}
  do:
    propose: {prefer: indifferent, name: move, to: $p, cost: {plus: [$d, 1]}}
    write: to $p
`, toYAML(rules[0]))
}

// generator writes random rules in Soar's syntax, full of the words and signs
// that YAML or its sugar could mistake.
type generator struct {
	*rand.Rand
	variables []string
}

func (g *generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

func (g *generator) some(most int, one func() string) string {
	var parts []string
	for range 1 + g.IntN(most) {
		parts = append(parts, one())
	}
	return strings.Join(parts, " ")
}

func (g *generator) constant() string {
	return g.pick("a", "a", "b", "name", "operator", "operator", "not", "as", "input", "output", "element", "plus", "compute",
		"prefer", "all", "less", "true", "null", "no", "best", "|a.b|", "|$x|", "|^y|", "||", "|007|", "|1|", "|a: b|", "$", "1", "1.0", "-2.5")
}

func (g *generator) variable() string {
	if g.IntN(3) == 0 {
		g.variables = append(g.variables, g.pick("<o>", "<x>", "<y>", "<z>", "<x*1>", "<x-1>", "<_>", "<1>", "<a-->", "<name>"))
		return g.variables[len(g.variables)-1]
	}
	return g.pick(g.variables...)
}

func (g *generator) term() string { return g.pick(g.constant(), g.variable()) }

func (g *generator) simple() string {
	switch g.IntN(8) {
	case 0:
		return g.pick("<>", "<", "<=", ">", ">=", "<=>", "@", "!@") + " " + g.pick(g.constant(), g.pick(g.variables...))
	case 1:
		return g.pick("@+", "@-", "<< "+g.some(3, g.constant)+" >>")
	}
	return g.term()
}

func (g *generator) test() string {
	if g.IntN(6) == 0 {
		return "{ " + g.some(3, g.simple) + " }"
	}
	return g.simple()
}

func (g *generator) attribute() string {
	s := g.pick("^", "^", "^", "-^") + g.pick(g.constant(), g.constant(), g.test(), "a.b")
	if g.IntN(5) > 0 {
		s += " " + g.some(2, func() string { return g.test() + g.pick("", "", "", " +") })
	}
	return s
}

func (g *generator) condition() string {
	if g.IntN(7) == 0 {
		return "-{" + g.some(2, g.condition) + "}"
	}
	id := g.pick(g.variables...)
	return g.pick("(", "(", "(", "(", "-(", "(state ") + g.pick(id, id, id, "{ <> <s> "+id+" }") + " " + g.some(3, g.attribute) + ")"
}

func (g *generator) value() string {
	if g.IntN(6) == 0 {
		return "(" + g.pick("+", "-", "*", "max", "concat") + " " + g.some(2, g.known) + ")"
	}
	return g.term()
}

func (g *generator) known() string {
	return g.pick(g.constant(), "<s>", g.pick(g.variables...), "(crlf)")
}

func (g *generator) action() string {
	id := g.pick(g.variables...)
	switch g.IntN(6) {
	case 0:
		return g.pick("(halt)", "(failed)", "(succeeded a)", "(write)", "(write "+g.some(4, g.known)+")")
	case 1:
		return "(" + id + " ^operator " + g.value() + " " + g.pick("+", "+ =", "+ > , = 2", "!", "~", "-", "<", "> "+g.term(), "= "+g.value()) + ")"
	}
	return "(" + id + " " + g.some(3, func() string {
		return "^" + g.pick(g.constant(), g.constant(), g.value(), "a.b") + " " + g.value() + g.pick("", "", " -")
	}) + ")"
}

func (g *generator) rule() string {
	g.variables = []string{"<s>"}
	return "sp {r " + g.pick("", ":o-support", ":i-support", ":interrupt", `"doc"`) +
		" (state <s> " + g.some(3, g.attribute) + ") " + g.some(3, g.condition) + " --> " + g.some(4, g.action) + "}"
}

func TestRandomRulesSurviveYAML(t *testing.T) {
	g := generator{Rand: rand.New(rand.NewPCG(1, 2))}
	valid := 0
	for range 5000 {
		for _, r := range soarRules(g.rule()) {
			checkRoundTrip(t, r)
			valid++
		}
	}
	assert.Greater(t, valid, 1000)
}

func FuzzSoarRulesSurviveYAML(f *testing.F) {
	g := generator{Rand: rand.New(rand.NewPCG(3, 4))}
	for range 50 {
		f.Add(g.rule())
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, r := range soarRules(strings.ToValidUTF8(text, "?")) {
			checkRoundTrip(t, r)
		}
	})
}
