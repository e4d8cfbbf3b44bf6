package decision

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/wm"
)

func TestEveryBuiltinIsImplemented(t *testing.T) {
	for _, s := range rule.Builtins() {
		if s.Name != "remove-all" { // which is compiled to rejections
			assert.Contains(t, builtins, s.Name)
		}
	}
	assert.Len(t, builtins, len(rule.Builtins())-1)
}

func evaluate(t *testing.T, expr string, changes ...func(*Settings)) *testRun {
	t.Helper()
	return start(t, `
		sp {make (state <s> ^superstate nil) --> (<s> ^bag <b> ^box <x>) (<b> ^n 2 4 9) (<x> ^item.n 1.5 ^item.n word)}
		sp {show (state <s> ^bag <b> ^box <x>) --> (write `+expr+`)}`, changes...).steps(t, 1)
}

func TestFunctions(t *testing.T) {
	for expr, want := range map[string]string{
		"(+)": "0", "(+ 1 2 3)": "6", "(+ 1 0.5)": "1.5", "(* 2 3.0)": "6.0", "(- 5)": "-5", "(- 5 1 1.5)": "2.5",
		"(/ 4)": "0.25", "(/ 9 2 3)": "1.5", "(div -7 2)": "-3", "(mod -7 2)": "-1",
		"(min 3 1 2)": "1", "(max 3 1.5)": "3.0", "(abs -2)": "2", "(abs -2.5)": "2.5",
		"(sqrt 9)": "3.0", "(sin 0)": "0.0", "(cos 0)": "1.0", "(atan2 0 1)": "0.0",
		"(int -2.9)": "-2", "(int |12 eggs|)": "12", "(int eggs)": "0", "(float 2)": "2.0", "(float |1e2x|)": "100.0",
		"(round-off 17 5)": "15", "(round-off -18 5)": "-20", "(round-off 1.3 0.5)": "1.5", "(round-off-heading 268 10)": "-90",
		"(compute-heading 0 0 1 1)": "45", "(compute-heading 0 0 0 -1)": "180", "(compute-range 0 0 3 4.5)": "5",
		"(compute-dice-probability 2 2 1 ge)": "0.75", "(compute-dice-probability 3 2 1 eq)": "0.375",
		"(size <b>)": "3", "(sum <b>)": "15", "(product <b>)": "72",
		"(set-count <x> item n)": "2", "(set-sum <x> item n)": "1.5", "(set-multiply <b> n)": "72.0",
		"(set-min <b> n)": "2.0", "(set-max <b> n)": "9.0", "(set-range <b> n)": "7.0", "(set-mean <b> n)": "5.0",
		"(int (* 100 (set-stdev <b> n)))": "294", "(set-mean <b> none)": "NaN",
		"(concat a 1 2.5)": "a12.5", "(strlen (string 2.5))": "3", "(trim | a b |)": "a b", "(capitalize-symbol |élan|)": "Élan",
		"(make-constant-symbol) (make-constant-symbol x 0)": "constant1x02", "(crlf)": "\n",
		"(ifeq 1 1.0 same other)": "other", "(ifeq a a same other)": "same", "(dc)": "0", "(strlen (timestamp))": "23",
	} {
		r := evaluate(t, expr)
		assert.Equal(t, want, r.written.String(), expr)
		assert.Empty(t, r.warnings, expr)
	}
}

func TestAFailedFunctionSkipsItsActionWithAWarning(t *testing.T) {
	for expr, want := range map[string]string{
		"(/ 1 0)": "/: division by zero", "(mod 1 0)": "mod: division by zero", "(round-off 1 0)": "round-off: division by zero",
		"(+ 1 (+ a 1))": `+: "a" is not a number`, "(div 1.5 1)": "not both integers", "(int 1.0e300)": "does not fit",
		"(size 3)": "3 is not an object", "(trim 3)": "3 is not a string", "(@ <b>)": "not an instance",
	} {
		r := evaluate(t, expr)
		assert.Empty(t, r.written.String(), expr)
		require.Len(t, r.warnings, 1, expr)
		assert.Contains(t, r.warnings[0], "test.soar:3:")
		assert.Contains(t, r.warnings[0], want)
	}
}

// The first outputs of MT19937 for its authors' default seed are well known.
func TestRandomNumbersAreTheMersenneTwisters(t *testing.T) {
	r := evaluate(t, "(rand-int) | | (rand-int)", func(s *Settings) { s.Seed = 5489 })
	assert.Equal(t, "3499211612 581869302", r.written.String())
}

func TestACustomFunctionReplacesABuiltin(t *testing.T) {
	signature := rule.Signature{Name: "abs", MinArgs: 1, MaxArgs: 1, Value: true}
	net, err := Compile(parse(t, `sp {r (state <s> ^type state) --> (<s> ^x (abs 1))}`),
		Function{signature, func([]wm.Value) (wm.Value, error) { return wm.Value{}, errors.ErrUnsupported }})
	require.NoError(t, err)
	var warning error
	e, err := New(net, DefaultSettings(), Hooks{Warn: func(err error) { warning = err }})
	require.NoError(t, err)
	require.NoError(t, e.Step())
	assert.ErrorIs(t, warning, errors.ErrUnsupported)
}
