package yamlrule

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/program/flat"
	"github.com/evoke/evoke/internal/yamldoc"
)

var custom = []rule.Signature{{Name: "beep", MaxArgs: 1, Effect: true}}

type section func(*yamldoc.Node, []rule.Signature, *diag.List) ([]*rule.Rule, error)

func compile(t *testing.T, as section, entry string) ([]*rule.Rule, error) {
	t.Helper()
	doc, err := yamldoc.Parse("t.yaml", []byte("r: {"+entry+"}"))
	require.NoError(t, err)
	return as(doc, custom, new(diag.List))
}

var numbering = regexp.MustCompile(`\*\d+>`)

// text returns compiled rules in Soar's notation, without the numbers of the
// compiler's variables.
func text(t *testing.T, as section, entry string) string {
	t.Helper()
	rules, err := compile(t, as, entry)
	require.NoError(t, err, entry)
	var texts []string
	for _, r := range rules {
		texts = append(texts, strings.ReplaceAll(flat.Format(r), "\n", " "))
		if !strings.Contains(entry, "beep") {
			checkRoundTrip(t, r)
		}
	}
	return numbering.ReplaceAllString(strings.Join(texts, "\n"), ">")
}

func TestConditions(t *testing.T) {
	for when, want := range map[string]string{
		`{a: [1, 1.0, "1"], b: , c: $_, d: no, e: null}`: "(state <s> ^a 1) (<s> ^a 1.0) (<s> ^a 1) (<s> ^b <*>) (<s> ^c <*>) (<s> ^d no) (<s> ^e null)",
		"{a.b: {as: $x, c: $$5}, ^a.b: 1, ^not: $x}":     "(state <s> ^a <a>) (<a> ^b <x>) (<x> ^c $5) (<s> ^a.b 1) (<s> ^not <x>)",
		"{n: {as: $n, greater: 1, not-equal: [3, 4]}}":   "(state <s> ^n {<n> > 1 <> 3 <> 4})",
		"{$n: {less: $m}, n: $n, m: $m}":                 "(state <s> ^n {<n> < <m>}) (<s> ^m <m>)",
		"{a: {one-of: [x, 2], long-term: false}}":        "(state <s> ^a {<< x 2 >> @-})",
		"{a: $x, not: [b, {c: $x}, {$x: {d: 1, e: 2}}]}": "(state <s> ^a <x>) -(<s> ^b <*>) -(<s> ^c <x>) -{(<x> ^d 1) (<x> ^e 2)}",
		"{not: a}":                               "(state <s> ^superstate nil) -(<s> ^a <*>)",
		"[{as: $me, a: 1}, {a: 2, ^$k: $me}]":    "(state <me> ^a 1) (<me> ^a 2) (<me> ^<k> <me>)",
		"{element: {attribute: {not-equal: a}}}": "(state <s> ^<> a <*>)",
		"{a: 1, $t: {is-state: true, b: 2}}":     "(state <s> ^a 1) (state <t> ^b 2)",
		"{operator: go, proposed: [$o, stop]}":   "(state <s> ^operator <operator>) (<operator> ^name go) (<s> ^operator <o> +) (<s> ^operator <operator> +) (<operator> ^name stop)",
		"{input.a: 1, output: {b: 2}}":           "(state <s> ^io <io>) (<io> ^input-link <input-link>) (<input-link> ^a 1) (<io> ^output-link <output-link>) (<output-link> ^b 2)",
		"{not: [retrieved, not-found]}":          "(state <s> ^smem <smem>) (<smem> ^result <result>) -(<result> ^retrieved <*>) -(<result> ^failure <*>)",
	} {
		assert.Equal(t, want+" --> (halt)", text(t, Rules, "when: "+when+", do: {halt: true}"))
	}
}

func TestSubgoalsReachTheTopStatesInput(t *testing.T) {
	assert.Equal(t, "(state <s> ^superstate <superstate>) (<superstate> ^operator <operator>) (<operator> ^name plan) "+
		"(state <top> ^io <io>) (<io> ^input-link <x>) --> (failed)", text(t, Rules, "in: plan, when: {input: $x}, do: {halt: failed}"))
}

func TestActions(t *testing.T) {
	const command = "(<s> ^smem <smem>) (<smem> ^command <command>) --> "
	for do, want := range map[string]string{
		"{add: {b: [1, {c: $x}], $x: {d: {as: $n}}, e: $n}}":     "--> (<s> ^b 1) (<s> ^b <b>) (<b> ^c <x>) (<x> ^d <n>) (<s> ^e <n>)",
		`{add: {b: {plus: [$x, {abs: -1}]}, c: "${x}s $$ $x-"}}`: "--> (<s> ^b (+ <x> (abs -1))) (<s> ^c (concat <x> |s $ | <x> -))",
		"{add: {b: {compute: {max: [1, 2]}}, c: {max: 1}}}":      "--> (<s> ^b (max 1 2)) (<s> ^c <c>) (<c> ^max 1)",
		"{set: {a.b: 1}, remove: [c, {a: {d: 2}, e: $x}]}":       "--> (remove-all <x> b) (<x> ^b 1) (remove-all <s> c) (<x> ^d 2 -) (<s> ^e <x> -)",
		"[{write: a $x}, {print: [1, b]}, {write: $x, beep: 1}]": `--> (write |a | <x> |\n|) (write 1 b) (write <x> |\n|) (beep 1)`,
		"{propose: [go, {name: b, prefer: [best, 0.5]}]}":        "--> (<s> ^operator <operator>) (<operator> ^name go) (<s> ^operator <operator>) (<operator> ^name b) (<s> ^operator <operator> >) (<s> ^operator <operator> = 0.5)",
		"{prefer: {better: [$x, go], reject: $x}}":               "(<s> ^operator <operator> +) (<operator> ^name go) --> (<s> ^operator <x> > <operator>) (<s> ^operator <x> -)",
		"{output: {b: 1}}":                "(<s> ^io <io>) (<io> ^output-link <output-link>) --> (<output-link> ^b 1)",
		"{prohibit: $x}":                  command + "(<command> ^prohibit <x>)",
		"{release: true}":                 command + "(remove-all <command>)",
		"{depth: 2, store: [$x, {b: 1}]}": command + "(<command> ^depth 2) (remove-all <command>) (<command> ^store <x>) (<command> ^store <store>) (<store> ^b 1)",
		"{query: {w: $x, g: , not: {p: n}, size: {less: 5}}}": command + "(remove-all <command>) (<command> ^query <query>) (<query> ^w <x>) (<query> ^g <g>) " +
			"(<command> ^neg-query <neg-query>) (<neg-query> ^p n) (<query> ^size <size>) (<command> ^math-query <math-query>) (<math-query> ^size <size>) (<size> ^less 5)",
	} {
		assert.Equal(t, "(state <s> ^a <x>) "+want, text(t, Rules, "lasting: true, when: {a: $x}, do: "+do))
	}
}

func TestOperatorsCarryWhatTheirActionsNeed(t *testing.T) {
	assert.Equal(t, "(state <s> ^a <x>) (<s> ^b <name>) (<s> ^c <c>) (<c> ^d <unused>) --> (<s> ^operator <operator>) (<s> ^operator <operator> =) "+
		"(<operator> ^name r) (<operator> ^size <x>) (<operator> ^c*1 <c>) (<operator> ^name* <name>)\n"+
		"(state <s> ^operator <operator>) (<operator> ^name r) (<operator> ^c*1 <c>) (<operator> ^size <x>) (<operator> ^name* <name>) "+
		"--> (<c> ^e <x>) (<s> ^f <name>)",
		text(t, Operators, "when: {a: $x, b: $name, c: {d: $unused}}, with: {size: $x}, do: {add: {c.e: $x, f: $name}}"))
	assert.Equal(t, "(state <s> ^superstate nil) --> (<s> ^operator <operator>) (<operator> ^name r)", text(t, Operators, "prefer: acceptable"))
}

func TestMistakes(t *testing.T) {
	for entry, want := range map[string]string{
		"wen: {a: 1}":                                 `t.yaml:1:5: unknown key "wen" in a rule (did you mean "when"?)`,
		"when: {a: 1}":                                `has no "do"`,
		"do: {qeury: {a: 1}}":                         `(did you mean "query"?)`,
		"when: {a: $word}, do: {write: $wrod}":        `t.yaml:1:35: $wrod has no value (did you mean "$word"?)`,
		"do: {add: {a: $new}}":                        "{as: $new}",
		"do: {add: {a: }}":                            "a needs a value",
		"do: {add: {input: 1}}":                       "cannot change",
		"do: {add: {a.b: 1}}":                         `match it under "when"`,
		"do: {add: {a: {compute: {sqtr: 2}}}}":        `(did you mean "sqrt"?)`,
		"do: {set: {a: 1}}":                           "only a lasting rule",
		"do: {write: {a: b, c: d}}":                   "must stand in quotes",
		"do: {halt: maybe}":                           "true, succeeded or failed",
		"do: {query: {a: {les: 1}}}":                  `(did you mean "less"?)`,
		"do: {prefer: {better: a}}":                   "a pair",
		"do: {propose: {prefer: bset}}":               `(did you mean "best"?)`,
		"when: {a: {not: b}}, do: {}":                 "{not-equal: b}",
		"when: {a: x $y}, do: {}":                     "mixes a variable with text",
		"when: {a: {as: b}}, do: {}":                  "write ^as",
		"when: {a: []}, do: {}":                       "an empty list",
		"when: {$a: 1}, do: {}":                       "^$a for a variable attribute",
		"when: {a: 1, $n: {less: 1}}, do: {}":         "$n is tested here",
		"when: {a: $obj, $ojb: {b: 1}}, do: {}":       "not connected",
		"when: a, do: {add: [1], remove: $x, new: a}": "\nt.yaml:1:25: add must be a mapping",
	} {
		_, err := compile(t, Rules, entry)
		assert.ErrorContains(t, err, want)
	}
}
