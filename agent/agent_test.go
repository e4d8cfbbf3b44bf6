package agent_test

import (
	"context"
	"errors"
	"io"
	"math"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/rs/zerolog"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

func mustParse(tb testing.TB, name, source string, opts ...agent.Option) *agent.Agent {
	tb.Helper()
	a, err := agent.Parse(name, []byte(source), opts...)
	require.NoError(tb, err)
	return a
}

// retrievals runs a to its end, and returns the names of what it retrieved.
func retrievals(t *testing.T, a *agent.Agent) (names []string) {
	t.Helper()
	a.Attach(agent.Hooks{Retrieved: func(r agent.Retrieval) { names = append(names, r.Hit.Name) }})
	_, err := a.Run(t.Context())
	require.NoError(t, err)
	return names
}

func nodeNamed(t *testing.T, a *agent.Agent, name string) graph.Node {
	t.Helper()
	n, err := a.Memory().Find(name)
	require.NoError(t, err)
	return n
}

// reader looks up each word, and keeps the answer if the input says so.
const reader = `
knowledge:
  money-bank: {word: bank}
  river-bank: {word: bank}
  river: {word: river, near: {node: river-bank}}
  coin: {word: coin, near: {node: money-bank}}
operators:
  ask:
    when: {input: {word: $w}, not: {asked: $w}}
    do: {query: {word: $w}, set: {asked: $w}}
  keep:
    when: {input: {keep: $w}, retrieved: {as: $r, word: $w}, not: {kept: $r}}
    do: {add: {kept: $r}}
  drop:
    when: {input: {drop: $w}, kept: {as: $r, word: $w}}
    do: {remove: {kept: $r}}
  teach:
    when: {input: {right: $n}, not: {taught: $n}}
    do: {feedback: {right: $n}, add: {taught: $n}}
  rehearse:
    when: {input: {access: $n}, not: {rehearsed: $n}}
    do: {access: $n, add: {rehearsed: $n}}
  erase:
    when: {input: {delete: $n}, not: {erased: $n}}
    do: {delete: $n, add: {erased: $n}}
`

func TestWhatDecidesAQuery(t *testing.T) {
	for name, c := range map[string]struct {
		input []string
		want  string
	}{
		"the node stored first":       {nil, "money-bank"},
		"a node that is kept":         {[]string{"word=river,keep=river"}, "river-bank"},
		"the answer that it follows":  {[]string{"word=river"}, "river-bank"},
		"not an earlier answer":       {[]string{"word=river", "word=nothing"}, "money-bank"},
		"not a node that was dropped": {[]string{"word=river,keep=river", "word=nothing,drop=river"}, "money-bank"},
		"an access":                   {[]string{"access=river-bank"}, "river-bank"},
		"a deletion":                  {[]string{"delete=money-bank"}, "river-bank"},
	} {
		names := retrievals(t, mustParse(t, "a.yaml", reader, agent.WithInput(append(c.input, "word=bank")...)))
		assert.Equal(t, c.want, names[len(names)-1], name)
	}
}

func TestAProhibitedAnswerDoesNotPrimeItsOwnCue(t *testing.T) {
	a := mustParse(t, "a.yaml", `
knowledge:
  first: {word: bank, near: {node: third}}
  second: {word: bank}
  third: {word: bank}
operators:
  ask: {when: {not: asked}, do: {query: {word: bank}, add: {asked: yes}}}
  again: {when: {retrieved: {near: $_}}, do: {prohibit: first}}`)
	assert.Equal(t, []string{"first", "second"}, retrievals(t, a))
}

func TestFeedbackTeachesAnAssociation(t *testing.T) {
	a := mustParse(t, "a.yaml", reader+"memory: {learning: {feedback: 2}}",
		agent.WithInput("word=coin,keep=coin", "right=river-bank", "word=bank"))
	assert.Equal(t, []string{"coin", "river-bank"}, retrievals(t, a))
}

func TestTheContextFollowsWorkingMemory(t *testing.T) {
	a := mustParse(t, "a.yaml", reader, agent.WithInput("word=river,keep=river", "word=coin", "word=river", "word=coin"))
	retrievals(t, a)
	assert.ElementsMatch(t, []graph.Node{nodeNamed(t, a, "river"), nodeNamed(t, a, "coin")}, a.Session().Context())
	require.NoError(t, a.Reset())
	assert.Empty(t, a.Session().Context())
}

func TestASourceWeakensInWorkingMemory(t *testing.T) {
	strengths := func(pause int) map[string]float64 {
		input := []string{"word=river,keep=river"}
		for range pause {
			input = append(input, "{}")
		}
		a := mustParse(t, "a.yaml", reader+"memory: {spreading: {strength: working-memory}}", agent.WithExplanations(),
			agent.WithInput(append(input, "word=coin,keep=coin", "word=bank")...))
		retrievals(t, a)
		found := map[string]float64{}
		for _, c := range a.LastRetrieval().Candidates {
			found[c.Sources[0].Name] = c.Sources[0].Strength
		}
		return found
	}
	soon, late := strengths(0), strengths(200)
	assert.Less(t, late["river"], soon["river"]/2)
	assert.InDelta(t, soon["coin"], late["coin"], 1e-9)
}

func TestADecayedInstanceIsForgottenAndLeavesTheContext(t *testing.T) {
	a := mustParse(t, "a.yaml", reader+"agent: {activation: {forget: long-term, threshold: -1}}", agent.WithInput("word=river,keep=river"))
	retrievals(t, a)
	assert.Empty(t, a.Session().Context())
	assert.False(t, a.Engine().Value(a.Engine().States()[0].ID, wm.String("kept")).IsZero(), "only the instance's own elements go")
}

// With Soar's arithmetic, an access is worth ln(s/(1+s)) for s = age^-0.5.
func TestSoarFilesGetSoarsArithmetic(t *testing.T) {
	a := mustParse(t, "a.soar", `
		smem --set activation-mode base-level
		smem --add {(@1 ^name a)}
		sp {ask (state <s> ^superstate nil ^smem.command <c>) --> (<c> ^query.name a)}
		sp {done (state <s> ^smem.result.retrieved) --> (succeeded)}`)
	assert.Equal(t, []string{"@1"}, retrievals(t, a))
	level, err := a.Session().BaseLevel(nodeNamed(t, a, "@1"))
	require.NoError(t, err)
	assert.InDelta(t, math.Log(0.5), level, 1e-9)
	assert.Equal(t, decision.Succeeded, a.Result().Outcome)
}

const counter = `
operators:
  start: {when: {not: n}, do: {add: {n: 0}}}
  count: {when: {n: $n}, do: {set: {n: {plus: [$n, 1]}}, store: {number: $n}}}
`

func nodeCount(t *testing.T, m *smem.Memory) (n int) {
	t.Helper()
	require.NoError(t, m.View(func(g *graph.Snapshot) error { n = g.Size().Nodes; return nil }))
	return n
}

func TestResetEmptiesOnlyTheAgentsOwnMemory(t *testing.T) {
	for want, opts := range map[int][]agent.Option{0: nil, 4: {agent.WithMemory(smem.New())}} {
		a := mustParse(t, "a.yaml", counter, opts...)
		_, err := a.RunFor(t.Context(), 5)
		require.NoError(t, err)
		require.Equal(t, 4, nodeCount(t, a.Memory()))
		require.NoError(t, a.Reset())
		assert.Equal(t, want, nodeCount(t, a.Memory()))
		assert.Equal(t, agent.Result{}, a.Result())
	}
}

func TestSpawnedAgentsShareAMemory(t *testing.T) {
	first := mustParse(t, "a.yaml", counter, agent.WithMemory(smem.New()))
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			a, err := first.Spawn()
			if assert.NoError(t, err) {
				_, err = a.RunFor(t.Context(), 51)
				assert.NoError(t, err)
			}
		})
	}
	group.Wait()
	assert.Equal(t, 200, nodeCount(t, first.Memory()))
}

func TestRunStopsWhenCancelledAndCanGoOn(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	a := mustParse(t, "a.yaml", counter)
	a.Attach(agent.Hooks{Decided: func(d decision.Decision) {
		if d.Number == 3 {
			cancel()
		}
	}})
	result, err := a.Run(ctx)
	require.ErrorIs(t, err, context.Canceled)
	assert.EqualValues(t, 3, result.Decisions)
	result, err = a.RunFor(t.Context(), 2)
	require.NoError(t, err)
	assert.EqualValues(t, 5, result.Decisions)
}

func TestPausingChangesNothing(t *testing.T) {
	plain, paused := mustParse(t, "a.yaml", counter), mustParse(t, "a.yaml", counter)
	require.ErrorContains(t, paused.Break(agent.Breakpoint{Rule: "apply*cuont"}), `did you mean "apply*count"`)
	require.NoError(t, paused.Break(agent.Breakpoint{Rule: "apply*count"}))
	want, err := plain.RunFor(t.Context(), 4)
	require.NoError(t, err)
	for range 3 {
		result, err := paused.Run(t.Context())
		require.NoError(t, err)
		require.Equal(t, agent.Paused, result.Stop)
		require.Equal(t, "apply*count", result.Breakpoint.Rule)
	}
	require.NoError(t, paused.Step())
	assert.Equal(t, want, paused.Result())
}

func TestOutputIsDeliveredEvenAtAHalt(t *testing.T) {
	a, err := agent.LoadFS(fstest.MapFS{"a.yaml": {Data: []byte("rules: {r: {do: {output: {move: {to: north}}, halt: true}}}")}}, "a.yaml")
	require.NoError(t, err)
	var got string
	a.Attach(agent.Hooks{Output: func(attr, value wm.Value) {
		got += attr.String() + " " + a.Engine().Value(value, wm.String("to")).String()
	}})
	require.NoError(t, errors.Join(a.Step(), a.Step()))
	assert.Equal(t, "move north", got)
}

func TestEachCommandIsAnsweredOnce(t *testing.T) {
	var written strings.Builder
	retrievals(t, mustParse(t, "a.yaml", `
operators:
  ask: {when: {not: asked}, do: {query: {a: 1, not: {b: 2}}, add: {asked: yes}}}
  save: {when: {not-found: $_}, do: {store: {a: 1}}}
  finish: {when: {smem.result.success: $_}, do: {write: stored, halt: true}}
rules:
  missed: {when: {not-found: $_}, do: {write: missed}}`, agent.WithWriter(&written)))
	assert.Equal(t, "missed\nstored\n", written.String())
}

func TestAWriterThatFailsStopsTheRun(t *testing.T) {
	r, w := io.Pipe()
	require.NoError(t, r.Close())
	_, err := mustParse(t, "a.yaml", "rules: {r: {do: {write: hello}}}", agent.WithWriter(w)).Run(t.Context())
	assert.ErrorIs(t, err, io.ErrClosedPipe)
}

func TestBadCommandsAreExplained(t *testing.T) {
	for command, want := range map[string]string{
		"^qurey <q>":                 `unknown command ^qurey (did you mean \"query\"?)`,
		"^neg-query.a 1":             "^neg-query needs a ^query",
		"^query.a 1 ^store-new <x>":  "^store-new cannot go with ^query",
		"^query <p> <q>":             "^query has more than one value",
		"^query bank":                "a cue must be an object",
		"^query.a 1 ^depth deep":     "^depth must be a whole number",
		"^query.a 1 ^prohibit <x>":   "is not a long-term node",
		"^query.a 1 ^link-to-ltm 0":  "must be yes or no",
		"^store 3":                   "^store needs an object",
		"^retrieve |no such thing| ": "is not a long-term node",
	} {
		var log strings.Builder
		a := mustParse(t, "a.soar", `
			sp {ask (state <s> ^superstate nil ^smem.command <c>) --> (<c> `+command+`)}
			sp {done (state <s> ^smem.result.bad-cmd) --> (halt)}`, agent.WithLogger(zerolog.New(&log).Level(zerolog.WarnLevel)))
		result, err := a.RunFor(t.Context(), 3)
		require.NoError(t, err)
		assert.Equal(t, agent.Halted, result.Stop, command)
		assert.Contains(t, log.String(), want)
	}
}

// BenchmarkQueryCycle times a decision that asks a small memory and keeps the answer.
func BenchmarkQueryCycle(b *testing.B) {
	a := mustParse(b, "a.yaml", reader)
	words, word, next := []wm.Value{wm.String("river"), wm.String("bank"), wm.String("coin")}, wm.String("word"), 0
	b.ReportAllocs()
	for b.Loop() {
		next = (next + 1) % len(words)
		a.SetInput(word, words[next])
		if err := a.Step(); err != nil {
			b.Fatal(err)
		}
	}
	require.Equal(b, a.Result().Decisions, a.Result().Queries)
}
