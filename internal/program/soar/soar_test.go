package soar

import (
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/format/soarsrc"
	"github.com/evoke/evoke/internal/program/flat"
	"github.com/evoke/evoke/smem/graph"
)

type files map[string]string

func (f files) open(path string) ([]byte, error) {
	text, ok := f[filepath.ToSlash(path)]
	if !ok {
		return nil, fmt.Errorf("%s: %w", filepath.ToSlash(path), fs.ErrNotExist)
	}
	return []byte(text), nil
}

func read(text string, others files) (*Source, error) {
	return Read("a.soar", []byte(text), others.open, []rule.Signature{{Name: "beep", MaxArgs: 1, Effect: true}})
}

func mustRead(t *testing.T, text string) *Source {
	t.Helper()
	src, err := read(text, nil)
	require.NoError(t, err, text)
	return src
}

func oneLine(r *rule.Rule) string { return strings.ReplaceAll(flat.Format(r), "\n", " ") }

func ruleNames(src *Source) (names []string) {
	for _, r := range src.Rules {
		names = append(names, r.Name)
	}
	return names
}

func TestConditions(t *testing.T) {
	for text, want := range map[string]string{
		"(state <s> ^a 1 2.5 |x y| ^b)":                  "(state <s> ^a 1) (<s> ^a 2.5) (<s> ^a |x y|) (<s> ^b <*>)",
		"(state <s> ^a.b.1.c .5 -^d.e f)":                "(state <s> ^a <a*1>) (<a*1> ^b <b*2>) (<b*2> ^1 <v*3>) (<v*3> ^c 0.5) -{(<s> ^d <d*4>) (<d*4> ^e f)}",
		"(state <s> ^a.b <a*1>)":                         "(state <s> ^a <a*2>) (<a*2> ^b <a*1>)",
		"(state <s> ^operator <o> + { <p> <> <o> } +)":   "(state <s> ^operator <o> +) (<s> ^operator {<p> <> <o>} +)",
		"(state <s> ^<< a b >> x y)":                     "(state <s> ^{<a*1> << a b >>} x) (<s> ^<a*1> y)",
		"(state <s> ^a {@+ <x>} ^b @ <x> !@ 4 @- <=> 1)": "(state <s> ^a {@+ <x>}) (<s> ^b @ <x>) (<s> ^b !@ 4) (<s> ^b @-) (<s> ^b <=> 1)",
		"(state ^a (^b c) (<x> ^d e))":                   "(state <s*1> ^a <a*2>) (<a*2> ^b c) (<s*1> ^a <x>) (<x> ^d e)",
		"(state <s> -^a) (<s> ^b) (state <s> ^c)":        "-(<s> ^a <*>) (state <s> ^b <*>) (<s> ^c <*>)",
		"(state <s> -^a)":                                "(state <s> ^type state) -(<s> ^a <*>)",
		"(state <s> ^a) -(<s> ^b ^c) -{(<s> ^d)}":        "(state <s> ^a <*>) -{(<s> ^b <*>) (<s> ^c <*>)} -(<s> ^d <*>)",
		"(state <s> ^r2 a01 |r2| 007 1e5 -1.e2; ^é東)":    "(state <s> ^R2 A1) (<s> ^R2 r2) (<s> ^R2 7) (<s> ^R2 1e5) (<s> ^R2 -100.0) (<s> ^é東 <*>)",
		"(state <s> # a } comment\n ^a |#\\|}|)":         "(state <s> ^a |#|}|)",
	} {
		assert.Equal(t, want+" -->", oneLine(mustRead(t, "sp {r "+text+" -->}").Rules[0]))
	}
}

func TestActions(t *testing.T) {
	for text, want := range map[string]string{
		"(<s> ^a 1 2 - 3 +, 4)":                          "(<s> ^a 1) (<s> ^a 2 -) (<s> ^a 3) (<s> ^a 4)",
		"(<s> ^a.b (+ 1 (- 2)) ^(concat x y) z)":         "(<s> ^a <a*1>) (<a*1> ^b (+ 1 (- 2))) (<s> ^(concat x y) z)",
		"(<s> ^operator <o> + = , <p> > <o> < = 1)":      "(<s> ^operator <o>) (<s> ^operator <o> =) (<s> ^operator <p> > <o>) (<s> ^operator <p> <) (<s> ^operator <p> = 1)",
		"(<s> ^operator <o> ! ~ ^a b + &)":               "(<s> ^operator <o> !) (<s> ^operator <o> ~) (<s> ^a b)",
		"(beep (int (cmd stats |-d|))) (cmd stats |-d|)": "(beep (int (dc)))",
		"(exec beep 1) (cmd stop-soar) (cmd stats)":      "(beep 1) (interrupt)",
	} {
		assert.Equal(t, "(state <s> ^x <*>) --> "+want, oneLine(mustRead(t, "sp {r (state <s> ^x) --> "+text+"}").Rules[0]))
	}
}

func TestWhatSoarToleratesOnlyWarns(t *testing.T) {
	for text, want := range map[string][2]string{
		"(state <s> ^a) (<x> ^b) -->":                          {"(state <s> ^a <*>) (<x> ^b <*>) -->", "not connected"},
		"(<x> ^b) (<s> ^a <x>) -->":                            {"(<x> ^b <*>) (state <s> ^a <x>) -->", "<s> is taken for one"},
		"(state <s> ^a <> <x>) -{(<s> ^b {> 1 < <y>} ^c)} -->": {"(state <s> ^a <*>) -{(<s> ^b > 1) (<s> ^c <*>)} -->", "<> <x> is ignored"},
		"(state <s> ^a) --> (wirte a) (exec move 1) (halt)":    {"(state <s> ^a <*>) --> (halt)", `did you mean "write"?`},
		"(state <s> ^a) --> (<s> ^b c >)":                      {"(state <s> ^a <*>) --> (<s> ^b c)", "is not ^operator"},
	} {
		src := mustRead(t, "sp {r "+text+"}")
		assert.Equal(t, want[0], oneLine(src.Rules[0]))
		assert.ErrorContains(t, src.Warnings, want[1])
	}
}

func TestHeader(t *testing.T) {
	r := mustRead(t, "\n  sp {r \"Why.\" :o-support :default :interrupt (state <s> ^x) --> }").Rules[0]
	assert.Equal(t, []any{"Why.", rule.OSupport, true, "a.soar:2:7"}, []any{r.Doc, r.Support, r.Interrupt, r.Pos.String()})
}

func TestRedefineExciseAndAlias(t *testing.T) {
	src := mustRead(t, `alias def sp
		def {a (state <s> ^x 1) -->}; sp {b :default (state <s> ^x 2) -->}
		sp "c (state <s> ^x 3) -->"
		sp {a (state <s> ^x 4) -->} # replaces the first
		excise c
		sp {d (state <s> ^x 5) -->}
		production excise --default`)
	assert.Equal(t, []string{"a", "d"}, ruleNames(src))
	assert.Contains(t, oneLine(src.Rules[0]), "^x 4")
}

func TestGenerate(t *testing.T) {
	src := mustRead(t, "gp {g (state <s> ^a [x |[y]|] ^b [ 1 # one\n 2 ]) --> }")
	assert.Equal(t, []string{"g*1", "g*2", "g*3", "g*4"}, ruleNames(src))
	assert.Equal(t, "(state <s> ^a [y]) (<s> ^b 1) -->", oneLine(src.Rules[1]))
}

func TestSourceFollowsDirectories(t *testing.T) {
	src, err := read("pushd lib\nsource -v one.soar\ncd ../other\nload file \"two words.soar\"\npopd\nsource three.soar", files{
		"lib/one.soar":         "source deep/x.soar\npushd nowhere",
		"lib/deep/x.soar":      "sp {x (state <s> ^a 1) -->}",
		"other/two words.soar": "sp {y (state <s> ^a 2) -->}",
		"three.soar":           "sp {z (state <s> ^a 3) -->}",
	})
	require.NoError(t, err)
	assert.Equal(t, []string{"x", "y", "z"}, ruleNames(src))
}

func TestSettings(t *testing.T) {
	src := mustRead(t, `smem --set spreading on; smem -s base-decay 0.4; smem spreading-limit 5; smem --enable
		waitsnc --on; max-goal-depth 7; srand 3; indifferent-selection -b; decide indifferent-selection --temperature 2
		numeric-indifferent-mode --avg; wma --set activation on
		watch 0; output agent-writes off; multi-attributes x 4; echo "a; b"; timers --off; learn --off; chunk never
		epmem --set learning off; epmem --set trigger dc; rl --set learning-rate 0.3; svs --disable; chunk max-dupes 3
		chunk always; chunk never; chunk only`)
	var got []string
	for _, s := range src.Settings {
		got = append(got, s.Name+"="+s.Value)
	}
	assert.Equal(t, []string{
		"smem spreading=on", "smem base-decay=0.4", "smem spreading-limit=5", "smem learning=on", "soar wait-snc=true",
		"soar max-goal-depth=7", "decide srand=3", "decide indifferent-selection=boltzmann", "decide temperature=2",
		"decide numeric-indifferent-mode=average", "wma activation=on",
	}, got)
	assert.Empty(t, src.Warnings)
}

func TestOutOfScope(t *testing.T) {
	for text, want := range map[string]string{
		"\nchunk always":                       `a.soar:2:1: "chunk always" needs chunking`,
		"learn --on":                           "needs chunking",
		"epmem --set learning on":              "needs episodic memory",
		"epmem -e":                             "needs episodic memory",
		"rl -s learning on":                    "needs reinforcement learning",
		"svs --enable":                         "(SVS)",
		"soar tcl on":                          "needs Tcl",
		"sp {r :template (state <s> ^a) --> }": "needs reinforcement learning",
		"chunk only\nsp {r (state <s> ^a) --> (force-learn <s>)}": "needs chunking",
	} {
		_, err := read(text, nil)
		assert.ErrorContains(t, err, want)
		assert.ErrorIs(t, err, ErrOutOfScope, text)
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"sp {r (state <s> ^a)\n  (<s> b) --> }":                          `a.soar:2:8: rule r: expected ^ and an attribute, not "b"`,
		"sp {r (state <s> ^a) --> (<s> ^b)}":                             `expected a value, not ")"`,
		"sp {r (state <s> ^a -^b > <x>) -->}":                            "never bound",
		"sp {r (state <s> ^a) --> (<s> ^b c > d)}":                       "only an operator",
		"sp {r (state <s> ^a) --> (cmd excise r)}":                       "cannot run console commands",
		"sp {r (state s ^a) -->}":                                        "must start with a variable",
		"sp {r (state <s> ^a 9223372036854775808) -->}":                  "does not fit in 64 bits",
		"\nsp {r (state <s> ^a |x) -->}":                                 "a.soar:2:4: this { is never closed, because a |",
		"sp {r " + strings.Repeat("-{", 200) + strings.Repeat("}", 201):  "nested more than 100 deep",
		"gp {r (state <s> " + strings.Repeat("^a [1 2] ", 70) + ") -->}": "gp may make at most",
		"gp {r (state <s> ^a [1 2) -->}":                                 "a list must",
		"sorce x":                                                        `unknown command "sorce" (did you mean "source"?)`,
		"source a.soar":                                                  "a.soar sources itself",
		"source b.soar":                                                  "a.soar:1:8: cannot source b.soar",
		"smem --ad":                                                      "expected smem --add",
		"smem --add {(@1 ^a @2 (-1))}":                                   "a link's weight",
		"smem --add {(@1 ^a)}":                                           "a.soar:1:19: expected a value",
		"smem --add {(x ^a 1)}":                                          "expected a node",
		"add-wme I2 a b":                                                 "is not supported",
		"proc x {} {}":                                                   "Tcl is not supported",
		"sp {a}\nsp {b}":                                                 "\na.soar:2:6: rule b",
	} {
		_, err := read(text, nil)
		assert.ErrorContains(t, err, want)
	}
}

func TestTextThatSoarDrops(t *testing.T) {
	const text = "smem --add {(<x> ^a it's) ^b 2)}"
	assert.Len(t, mustRead(t, text).Warnings, 2)
	_, err := soarsrc.ReadFacts(new(graph.Builder), "a.soar", []byte(text), nil)
	assert.ErrorContains(t, err, `a.soar:1:23: the character '\'' is ignored`)
}

func FuzzRead(f *testing.F) {
	f.Add("sp {r :o-support (state <s> ^a.b { <x> > 1.5 } -^c) -{(<x> ^d << e f >>)} --> (<s> ^operator <o> + = 1) (write |x| (crlf))}")
	f.Add("gp {g (state <s> ^a [x |y|]) --> }; alias x sp; pushd a; source b; popd; excise -a; smem -s path x; chunk only; decide")
	f.Add("smem --add {(@1 ^a.b 1 -.5 |x| @n (2) <v>)}\nsoar wait-snc on\nwm activation -s a b\nproduction break x\nload")
	f.Fuzz(func(t *testing.T, text string) {
		src, err := read(text, nil)
		if err != nil {
			assert.Contains(t, err.Error(), "a.soar:")
			return
		}
		var b graph.Builder
		_, err = src.Facts.MoveTo(&b)
		require.NoError(t, err)
		_, err = b.Build()
		require.NoError(t, err)
	})
}
