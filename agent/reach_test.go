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

func TestReachesInSoarsSyntax(t *testing.T) {
	const program = `
smem --enable
smem --add {
  (@1 ^word bass ^gloss voice)
  (@2 ^word bass ^gloss guitar ^is-a @6)
  (@3 ^word bass ^gloss fish ^is-a @4)
  (@4 ^is-a @5)
  (@5 ^word animal ^alive yes)
  (@6 ^word instrument ^alive no)
  (@7 ^word band ^has @6)
}
sp {found (state <s> ^smem.result.retrieved.gloss <g>) --> (write <g>)}
sp {none (state <s> ^smem.result.failure) --> (write none)}
sp {bad (state <s> ^smem.result.bad-cmd) --> (write bad)}
sp {ask (state <s> ^superstate nil ^smem.command <c>) --> (<c> ^query.word bass) `
	for actions, want := range map[string]string{
		`(<c> ^reaches <r>) (<r> ^node 5 ^via is-a)`:                                 "fish",
		`(<c> ^reaches <r>) (<r> ^node 7 ^via is-a ^via |^has|)`:                     "guitar",
		`(<c> ^reaches <a> <b>) (<a> ^node 5 ^via is-a) (<b> ^node 6 ^via is-a)`:     "none",
		`(<c> ^not-reaches <a> <b>) (<a> ^node 5 ^via is-a) (<b> ^node 6 ^via is-a)`: "voice",
		`(<c> ^reaches <r>) (<r> ^node 5)`:                                           "bad",
	} {
		var out strings.Builder
		a, err := agent.Parse("a.soar", []byte(program+actions+"}"), agent.WithWriter(&out))
		require.NoError(t, err, actions)
		_, err = a.RunFor(t.Context(), 3)
		require.NoError(t, err, actions)
		assert.Equal(t, want, strings.TrimSpace(out.String()), actions)
	}
}
