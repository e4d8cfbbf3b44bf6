package yamlrule

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/yamldoc"
)

func TestHabitsFromOtherLanguages(t *testing.T) {
	const when = "when: {n: $n}, "
	for entry, want := range map[string]string{
		when + "do: {set: {n: $n + 1}}":                    `"$n + 1" is text: compute with plus`,
		when + `do: {add: {m: "($n - 1)*2"}}`:              `is text: compute with plus`,
		when + "do: {set: {n: {multiply: [$n, 2]}}}":       "write {times: [...]}; for an attribute, ^multiply",
		when + "do: {set: {n: {max: [$n, 2]}}}":            "write {compute: {max: [...]}}",
		`when: {n: ">= 3"}, do: {halt: true}`:              "write {greater-or-equal: 3} to compare",
		"when: {n: <x>}, do: {halt: true}":                 "write $x for a variable",
		when + "do: {write: <n>}":                          "write $n for a variable",
		`when: {n: "<unk>"}, do: {halt: true}`:             "",
		`when: {n: {equal: "<3"}}, do: {halt: true}`:       "",
		when + "do: {write: $n + 1}":                       "",
		when + "do: {add: {a: $n/2, b: 1 + 1}}":            "",
		when + "do: {add: {a: {^max: [$n, 2]}}}":           "",
		when + "do: {add: {a: {add: [salt, pepper]}}}":     "",
		when + "do: {set: {n: {compute: {max: [$n, 2]}}}}": "",
	} {
		doc, err := yamldoc.Parse("t.yaml", []byte("r: {"+entry+"}"))
		require.NoError(t, err)
		var warnings diag.List
		_, err = Operators(doc, nil, &warnings)
		require.NoError(t, err, entry)
		if want == "" {
			assert.Empty(t, warnings, entry)
		} else if assert.Len(t, warnings, 1, entry) {
			assert.ErrorContains(t, warnings, want)
		}
	}
}

func TestKeysFromOtherLanguages(t *testing.T) {
	for entry, want := range map[string]string{
		"if: {a: 1}, do: {halt: true}": `unknown key "if" in a rule (did you mean "when"?)`,
		"then: {halt: true}":           `unknown key "then" in a rule (did you mean "do"?)`,
		"do: {write: Hello, world}":    `unknown key "world" in do; between { and }, put text that holds a comma in quotes`,
	} {
		_, err := compile(t, Rules, entry)
		assert.ErrorContains(t, err, want)
	}
	_, err := compile(t, Operators, "do: {release: True}")
	assert.NoError(t, err)
}
