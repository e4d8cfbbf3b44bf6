package agent_test

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/decision"
)

func TestACancelledRequestIsAskedAgain(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var said strings.Builder
	a, err := agent.Parse("a.yaml", []byte(`
knowledge: {violin: {is-a: {node: fiddle}}, fiddle: {}}
operators:
  ask:
    when: {not: asked}
    do: {add: {asked: yes}, recommend: {from: violin}}
rules:
  tell:
    when: {recommended: {name: $n}}
    do: {write: $n}
  give-up:
    when: {not-found: $_}
    do: {write: nothing}
`), agent.WithWriter(&said))
	require.NoError(t, err)
	a.Attach(agent.Hooks{Decided: func(decision.Decision) { cancel() }})
	_, _ = a.Run(ctx) // It may end as idle or as cancelled.
	require.Empty(t, said.String())
	_, err = a.Run(t.Context())
	require.NoError(t, err)
	assert.Equal(t, "fiddle\n", said.String())
}
