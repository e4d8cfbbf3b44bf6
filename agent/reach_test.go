package agent_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/agent"
)

const kindsOfBass = `
knowledge:
  bass-voice:  {word: bass}
  bass-guitar: {word: bass, is-a: {node: instrument}}
  bass-fish:   {word: bass, is-a: {node: fish}}
  fish:        {is-a: {node: animal}}
  animal:      {alive: yes}
  instrument:  {alive: no}
  band:        {has: {node: instrument}}
rules:
  found: {when: {retrieved: $r}, do: {write: {compute: {"@": $r}}}}
  none:  {when: {not-found: $_}, do: {write: none}}
  bad:   {when: {smem.result.bad-cmd: $_}, do: {write: bad}}
operators:
  ask:
    when: {not: {asked: yes}}
    do: {add: {asked: yes}, query: {word: bass}, `

func TestAQueryMayAskWhatANodeReaches(t *testing.T) {
	for parts, want := range map[string]string{
		`reaches: {node: animal, via: is-a}`:                                         "bass-fish",
		`reaches: {node: band, via: [is-a, ^has]}`:                                   "bass-guitar",
		`reaches: [{node: animal, via: is-a}, {node: instrument, via: is-a}]`:        "none",
		`not-reaches: {node: animal, via: is-a}, prohibit: bass-voice`:               "bass-guitar",
		`reaches: {node: unicorn, via: is-a}`:                                        "bad",
		`reaches: {node: animal, via: is-a}, not-reaches: {node: band, via: [is-a]}`: "bass-fish",
	} {
		var out strings.Builder
		a, err := agent.Parse("a.yaml", []byte(kindsOfBass+parts+"}"), agent.WithWriter(&out))
		require.NoError(t, err, parts)
		_, err = a.RunFor(t.Context(), 5)
		require.NoError(t, err, parts)
		assert.Equal(t, want+"\n", out.String(), parts)
	}
	for parts, message := range map[string]string{
		`reaches: animal`:                    "such as {node: animal, via: is-a}",
		`reaches: {node: animal}`:            "such as {node: animal, via: is-a}",
		`reaches: {node: animal, vai: is-a}`: `did you mean "via"`,
	} {
		_, err := agent.Parse("a.yaml", []byte(kindsOfBass+parts+"}"))
		assert.ErrorContains(t, err, message, parts)
	}
}
