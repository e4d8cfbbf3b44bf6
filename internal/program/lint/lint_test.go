package lint

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/program"
)

func check(t *testing.T, name, text string) string {
	t.Helper()
	p, err := program.Parse(name, []byte(text))
	require.NoError(t, err)
	return Check(p).Error()
}

func TestSlipsInYAML(t *testing.T) {
	assert.Equal(t, `a.yaml:5:20: rule propose*look: attribute "wrod" is tested but never made (did you mean "word"?)
a.yaml:5:37: rule propose*look: variable "ww" is used only once (did you mean "w"?)
a.yaml:6:18: rule apply*look: attribute "glos" is in a cue but in no fact (did you mean "gloss"?)
a.yaml:7:3: operator talk only writes, so it never ends: have it change something that it tests, or make it a rule
a.yaml:9:24: rule a: operator "loook" is tested but never proposed (did you mean "look"?)
a.yaml:11:3: rule c is ignored, as it is the same as rule b`, check(t, "a.yaml", `knowledge: {x: {gloss: g}}
input: {word: bank}
operators:
  look:
    when: {input: {wrod: $w}, not: {heard: $ww}}
    do: {query: {glos: $w}, add: {heard: $w}}
  talk: {do: {write: hi}}
rules:
  a: {when: {operator: loook}, do: {halt: true}}
  b: {when: {retrieved: {gloss: $g}}, do: {write: $g}}
  c: {when: {retrieved: {gloss: $h}}, do: {write: $h}}
`))
}

func TestAMisspeltKeyIsAnAttribute(t *testing.T) {
	assert.Contains(t, check(t, "a.yaml", "rules: {r: {when: {type: {les: 1}}, do: {halt: true}}}"), `(did you mean "less"?)`)
	assert.Contains(t, check(t, "a.yaml", "rules: {r: {when: {type: {gt: 1}}, do: {halt: true}}}"), `(did you mean "greater"?)`)
}

func TestWhatComesFromOutsideIsNoSlip(t *testing.T) {
	assert.Empty(t, check(t, "a.soar", `
		sp {a (state <s> ^io.input-link.sensor.level <any> ^smem.result.retrieved.colour <_c>) --> (<s> ^slot mood)}
		sp {b (state <s> ^slot <a>) --> (<s> ^<a> good)}
		sp {c (state <s> ^mood good) --> (halt)}`))
}

func TestANewObjectMayBeASlip(t *testing.T) {
	assert.Contains(t, check(t, "a.soar", "sp {a (state <s> ^type <type> ^superstate <type>) --> (<s> ^copy <tpye>)}"),
		`variable "tpye" is used only once (did you mean "type"?)`)
}
