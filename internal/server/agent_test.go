package server

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/configs"
)

// inspectPrimed serves the example in which the topic decides what a bank is.
func inspectPrimed(t *testing.T) fixture {
	text, err := configs.FS.ReadFile("primed.yaml")
	require.NoError(t, err)
	return inspectText(t, "primed.yaml", string(text))
}

func inspectText(t *testing.T, name, text string) fixture {
	var inspection Inspection
	a, err := agent.Parse(name, []byte(text), inspection.Options()...)
	require.NoError(t, err)
	config := DefaultConfig()
	config.Title = name
	s, err := inspection.Server(a, config)
	require.NoError(t, err)
	return fixture{s, t}
}

func (f fixture) stepAgent(body string) agentResponse {
	return parse[agentResponse](f.t, f.ok("POST /v1/agent/step", body))
}

func TestSteppingAnAgent(t *testing.T) {
	f := inspectPrimed(t)
	assert.Equal(t, "input", parse[agentResponse](t, f.ok("GET /v1/agent", "")).Phase)
	now := f.stepAgent(`{"unit": "phase", "count": 3}`)
	require.Len(t, now.States[0].Operators, 1)
	assert.Equal(t, "think-of-topic", now.States[0].Operators[0].Name)
	assert.True(t, now.States[0].Operators[0].Selected)

	now = f.stepAgent(`{"unit": "retrieval", "count": 2}`)
	require.Len(t, now.Retrievals, 2)
	assert.Equal(t, "word=bank", now.Retrievals[0].Cue)
	assert.Contains(t, f.ok("GET /v1/agent/elements?search=^retrieved", ""), `"node":"river-bank","fresh":true`)

	now = f.stepAgent(`{"count": 1000}`)
	assert.Equal(t, "idle", now.Stop)
	assert.Contains(t, now.Output, "After loan, bank is a place that keeps money.")
	best := parse[explainResponse](t, f.ok("GET /v1/agent/retrieval?number=2", "")).Results[0]
	assert.Equal(t, "river-bank", best.Name)
	assert.Equal(t, "beside", best.Sources[0].Path[1].Relation)

	f.fails(codeInvalid, "no retrieval 99", "GET /v1/agent/retrieval?number=99", "")
	f.fails(codeInvalid, "unit must be", "POST /v1/agent/step", `{"unit": "mile"}`)
	f.fails(codeReadOnly, "read-only", "POST /v1/transactions", banks)
	assert.Contains(t, f.ok("GET /v1/settings", ""), `"key":"activation","kind":"choice","value":"none"`, "the agent's settings")
}

const tiedAgent = `sp {propose (state <s> ^superstate nil) --> (<s> ^operator <a> + ^operator <b> +) (<a> ^name left) (<b> ^name right)}`

func TestAnImpasseShowsInTheStack(t *testing.T) {
	now := inspectText(t, "tie.soar", tiedAgent).stepAgent("")
	require.Len(t, now.States, 2)
	assert.Equal(t, "tie", now.States[1].Impasse)
	assert.ElementsMatch(t, []string{"left in the running [acceptable (propose)]", "right in the running [acceptable (propose)]"},
		mapped(now.States[0].Operators, func(o operator) string { return fmt.Sprint(o.Name, " ", o.Verdict, " ", o.Preferences) }))
}
