package yamldoc

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func parse(t testing.TB, text string) *Node {
	t.Helper()
	n, err := Parse("f.yaml", []byte(text))
	require.NoError(t, err, text)
	return n
}

func TestScalarsKeepTheirKind(t *testing.T) {
	for kind, texts := range map[Kind][]string{
		String: {"0777", "007", "02084071", "0x1F", "0o7", "1_000", "+44", "2024-01-02", "no", "on", "12:30", "1.2.3", "e5", "1e", "00.5", `"1"`, "!!str 1"},
		Int:    {"0", "-7", "258285825825", "9223372036854775807"},
		Float:  {"1.0", "1e5", "-.5", "0.1", ".inf", "!!float 1"},
		Null:   {"null", "~", ""},
		Bool:   {"true", "False"},
	} {
		for _, text := range texts {
			n := parse(t, "k: "+text).Get("k")
			assert.Equal(t, kind, n.Kind, text)
			assert.Contains(t, text, n.Text)
		}
	}
}

func TestMistakes(t *testing.T) {
	bomb := "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 10; i++ {
		bomb += fmt.Sprintf("a%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 10))
	}
	for text, want := range map[string]string{
		"a: 1\nb: 2\na: 3":                   `f.yaml:3:1: the key "a" is already on line 1`,
		"a: 9223372036854775808":             "f.yaml:1:4: the number 9223372036854775808 does not fit",
		"a: 1e999":                           "does not fit",
		"a: 1\n---\nb: 2":                    "f.yaml:3:1: a second YAML document",
		"a: &x [*x]":                         "inside its own anchor",
		"a: !important":                      "the tag !important",
		"[a]: 1":                             "a key must be",
		"<<: 3":                              "<< merges mappings",
		"a:\n\tb: 1":                         "f.yaml:2: bad YAML: found character that cannot start any token; indent with spaces",
		"a: 1\nb: {c: 1\nd: 2":               "f.yaml:2: bad YAML: did not find expected ',' or '}'",
		"a: @x":                              "f.yaml:1: bad YAML",
		bomb:                                 "aliases expand to more than",
		strings.Repeat("- ", MaxDepth) + "x": "nested more than",
	} {
		_, err := Parse("f.yaml", []byte(text))
		assert.ErrorContains(t, err, want)
	}
}

func TestMergesAndEmptyDocuments(t *testing.T) {
	n := parse(t, "---\nbase: &b {x: 1, y: 2}\nmine: {<<: *b, y: 3}\n99999999999999999999: big\n---\n")
	assert.Equal(t, "y: 3\nx: 1\n", string(Encode(n.Get("mine"), 1)))
	assert.True(t, parse(t, "# nothing\n").IsEmpty())
}

func TestDocumentsKeepsReadErrors(t *testing.T) {
	var errs []error
	for _, err := range Documents("f", iotest.ErrReader(assert.AnError)) {
		errs = append(errs, err)
	}
	assert.Equal(t, []error{assert.AnError}, errs)
}

func TestCheckerReportsEverything(t *testing.T) {
	n := parse(t, "limt: 3\nzzz: 1\ndecay: fast\nloops: on\nsize: 2\nname: [a]")
	var c Checker
	c.Keys(n, "spreading", "limit", "decay", "loops", "size", "name")
	c.Float(n.Get("decay"), "decay")
	c.Text(n.Get("name"), "name")
	assert.True(t, c.Bool(n.Get("loops"), "loops"))
	assert.EqualValues(t, 2, c.Int(n.Get("size"), "size"))
	assert.Zero(t, c.Int(n.Get("limit"), "limit"))
	assert.EqualError(t, c.Err(), `f.yaml:1:1: unknown key "limt" in spreading (did you mean "limit"?)
f.yaml:2:1: unknown key "zzz" in spreading; the keys are decay, limit, loops, name, size
f.yaml:3:8: decay must be a number, not "fast"
f.yaml:6:7: name must be text, not a list`)
}

func TestEncodeBreaksLongLines(t *testing.T) {
	long := strings.Repeat("w", 60)
	text := "a:\n  b: {c: [1, 2.0]}\n  d:\n    - {e: " + long + "}\n    - f: " + long + "\n      g: " + long + "\n"
	assert.Equal(t, text, string(Encode(parse(t, text), 2)))
}

func FuzzScalarsReadBack(f *testing.F) {
	for _, s := range []string{"", "@N1", "<x>", "007", "1e5", "no", "null", "a|b", "a: b", "a #b", "<<", "a:", "a:b", "東京", "a\u2028b", "\ufeff", "\x7f\u0085", strings.Repeat("k", 2000)} {
		f.Add(s, 0.1+0.2)
	}
	f.Add("x", 1e21)
	f.Add("x", math.Inf(-1))
	f.Fuzz(func(t *testing.T, s string, x float64) {
		if !utf8.ValidString(s) || math.IsNaN(x) {
			return
		}
		for inline := range 3 {
			doc := NewMapping().Set("k", NewMapping().Set(s, NewSequence(NewString(s), NewFloat(x))))
			got := parse(t, string(Encode(doc, inline+1))).Get("k").Get(s).Items
			assert.Equal(t, []any{String, s, Float, x}, []any{got[0].Kind, got[0].Text, got[1].Kind, got[1].Float})
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add("a: &x {b: [1, 2.5, '3']}\nc: {<<: *x}\n")
	f.Fuzz(func(t *testing.T, text string) {
		if n, err := Parse("f", []byte(text)); err == nil {
			assert.Equal(t, n.Kind, parse(t, string(Encode(n, 1))).Kind)
		}
	})
}
