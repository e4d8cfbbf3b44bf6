package decision

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/wm"
)

func TestLimitsNameTheRules(t *testing.T) {
	const bystander = `sp {bystander (state <s> ^superstate nil) --> (<s> ^n 1 2 3 4 5 6 7 8 9 ^text x)}`
	for want, source := range map[string]string{
		"endless elaboration": `sp {culprit (state <s> ^superstate nil -^flag) --> (<s> ^flag on)}`,
		"runaway substates":   `sp {culprit (state <s> ^type state) --> (<s> ^operator <o> +)}`,
		"runaway working memory": `sp {seed (state <s> ^superstate nil) --> (<s> ^node <n>)}
			sp {culprit (state <s> ^node <n>) --> (<s> ^node <a> <b>)}`,
		"runaway matching": `sp {culprit (state <s> ^n <a> <b> <c> <d> <e> <f> <g> <h> <i> <j> <k>) --> (halt)}`,
		"runaway text":     `sp {culprit (state <s> ^text <t>) --> (<s> ^text (concat <t> <t>))}`,
	} {
		r := start(t, bystander+"\n"+source, func(s *Settings) { s.MaxElements, s.MaxMatches = 5000, 20_000 })
		var err error
		for i := 0; i < 1000 && err == nil; i++ {
			err = r.Step()
		}
		var limit *LimitError
		require.ErrorAs(t, err, &limit, want)
		assert.Contains(t, limit.Problem, want)
		require.Len(t, limit.Rules, 1, want)
		assert.Regexp(t, `rule culprit \(test.soar:\d+:\d+\)`, err.Error())
		assert.Equal(t, err, r.Step(), "the error stands")
	}
}

func TestSettingsAreChecked(t *testing.T) {
	_, err := New(&Network{}, Settings{}, Hooks{})
	assert.ErrorContains(t, err, "at least 1")
}

// choices counts how often each of three indifferent operators is selected.
func choices(t *testing.T, change func(*Settings)) (counts [3]int, order string) {
	t.Helper()
	r := start(t, `
		sp {start :o-support (state <s> ^superstate nil) --> (<s> ^turn 0)}
		sp {propose (state <s> ^turn <n>) -->
			(<s> ^operator <a> + ^operator <b> + ^operator <c> + ^operator <a> = 1 ^operator <b> = 1 ^operator <b> = 2 ^operator <c> = 0)
			(<a> ^name 0) (<b> ^name 1) (<c> ^name 2)}
		sp {apply (state <s> ^operator.name <x> ^turn <n>) --> (<s> ^turn <n> - ^turn (+ <n> 1)) (write <x>)}`, change).steps(t, 4001)
	for _, digit := range r.written.String() {
		counts[digit-'0']++
	}
	return counts, r.written.String()
}

func TestSelection(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*Settings)
		want   [3]int
	}{
		"softmax":      {func(*Settings) {}, [3]int{1000, 3000, 0}},
		"average":      {func(s *Settings) { s.Average = true }, [3]int{1600, 2400, 0}},
		"greedy":       {func(s *Settings) { s.Selection, s.Epsilon = EpsilonGreedy, 0.3 }, [3]int{400, 3200, 400}},
		"boltzmann":    {func(s *Settings) { s.Selection, s.Temperature = Boltzmann, 1 }, [3]int{457, 3375, 168}},
		"first":        {func(s *Settings) { s.Selection = First }, [3]int{4000, 0, 0}},
		"last":         {func(s *Settings) { s.Selection = Last }, [3]int{0, 0, 4000}},
		"Soar's first": {func(s *Settings) { s.Selection, s.Soar = First, true }, [3]int{0, 0, 4000}},
	} {
		got, _ := choices(t, c.change)
		assert.InDeltaSlice(t, c.want[:], got[:], 100, name)
	}
}

func TestASeedRepeatsARun(t *testing.T) {
	seeded := func(seed uint64) string {
		_, order := choices(t, func(s *Settings) { s.Seed = seed })
		return order
	}
	assert.Equal(t, seeded(7), seeded(7))
	assert.NotEqual(t, seeded(7), seeded(8))
	assert.NotEqual(t, seeded(7), seeded(7+1<<32))
}

// Agents that go on for ever, each of which stresses one kind of record.
var endless = map[string]string{
	"counter": `
		sp {start :o-support (state <s> ^superstate nil) --> (<s> ^n 0)}
		sp {propose (state <s> ^n <n>) --> (<s> ^operator <o> + =) (<o> ^name count ^from <n>)}
		sp {apply (state <s> ^operator.from <n>) --> (<s> ^n <n> - ^n (+ <n> 1))}`,
	"cyclic garbage and changing attributes": `
		sp {start :o-support (state <s> ^superstate nil) --> (<s> ^n 0)}
		sp {ring (state <s> ^n <n>) --> (<s> ^<n> <a>) (<a> ^next <b>) (<b> ^next <a>)}
		sp {look (state <s> ^n <n> ^<n> <a>) -{(<a> ^next <b>) (<b> -^next)} --> (<s> ^whole <n>)}
		sp {propose (state <s> ^whole <n>) --> (<s> ^operator <o> +) (<o> ^from <n>)}
		sp {apply (state <s> ^operator.from <n>) --> (<s> ^n <n> - ^n (+ <n> 1))}`,
	"a substate for each step": `
		sp {start :o-support (state <s> ^superstate nil) --> (<s> ^n 0)}
		sp {propose (state <s> ^n <n>) --> (<s> ^operator <a> + <b> +) (<a> ^from <n>) (<b> ^name idle)}
		sp {prefer (state <s> ^item <o> ^superstate <ss>) (<o> ^from) --> (<ss> ^operator <o> >)}
		sp {next (state <s> ^superstate.operator.from <n>) --> (<s> ^next (+ <n> 1))}
		sp {return (state <s> ^next <m> ^superstate <ss>) (<ss> ^n <n>) --> (<ss> ^n <n> - ^n <m>)}`,
	"one substate for ever": `
		sp {work (state <s> ^superstate nil) --> (<s> ^operator <o> + ^step 1) (<o> ^name work)}
		sp {start :o-support (state <s> ^superstate.operator.name work) --> (<s> ^n 0)}
		sp {propose (state <s> ^n <n> ^superstate <ss>) (<ss> -^stop) --> (<s> ^operator <o> +) (<o> ^from <n>)}
		sp {apply (state <s> ^operator.from <n> ^superstate <ss>) (<ss> ^step <k>)
			--> (<s> ^n <n> - ^n (+ <n> <k>)) (<ss> ^count <n> - ^count (+ <n> <k>))}`,
}

// footprint counts the records that the engine has ever had at once.
func footprint(e *Engine) int {
	derivations := map[*derivation]bool{}
	var follow func(*derivation)
	follow = func(d *derivation) {
		if d != nil && !derivations[d] {
			derivations[d] = true
			for i := range d.premises {
				follow(d.premises[i].source)
			}
		}
	}
	for _, s := range e.states {
		for p := s.preferences; p != nil; p = p.nextOfState {
			follow(p.derivation)
		}
	}
	return e.memory.Len() + e.tokenCount + e.watchers.Len() + e.preferences.Len() + len(derivations) + len(e.spareDerivations)
}

func TestMemoryIsFlat(t *testing.T) {
	for name, source := range endless {
		r := start(t, source).steps(t, 2000)
		before, firings := footprint(r.Engine), r.Status().Firings
		r.steps(t, 20_000)
		assert.LessOrEqual(t, footprint(r.Engine), before+10, name)
		assert.Greater(t, r.Status().Firings, firings+20_000, name)
	}
}

func TestASteadyStateAllocatesNothing(t *testing.T) {
	for _, name := range []string{"counter", "cyclic garbage and changing attributes"} {
		r := start(t, endless[name]).steps(t, 1000)
		assert.Zero(t, testing.AllocsPerRun(10, func() { r.steps(t, 100) }), name)
	}
}

// A long derivation is flattened, and must still tell what a result rests on.
func TestAResultOfALongSubstateKeepsItsGrounds(t *testing.T) {
	r := start(t, `
		sp {start (state <s> ^superstate <ss>) (<ss> ^io.input-link <in>) (<in> ^go -^stop) --> (<s> ^ready yes)}
		sp {first :o-support (state <s> ^ready) --> (<s> ^n 0)}
		sp {propose (state <s> ^n {<n> < 600}) --> (<s> ^operator <o> +) (<o> ^from <n>)}
		sp {apply (state <s> ^operator.from <n>) --> (<s> ^n <n> - ^n (+ <n> 1))}
		sp {return (state <s> ^n 600 ^superstate <ss>) --> (<ss> ^answer yes)}
		sp {use (state <s> ^answer) --> (<s> ^operator <o> +)}`, func(s *Settings) { s.Wait = false })
	r.Add(r.InputLink(), wm.String("go"), wm.Int(1))
	top, answer := r.steps(t, 602).States()[0], wm.String("answer")
	require.False(t, top.Operator.IsZero())
	require.False(t, r.Value(top.ID, answer).IsZero())
	r.Add(r.InputLink(), wm.String("stop"), wm.Int(1))
	assert.True(t, r.steps(t, 1).Value(top.ID, answer).IsZero())
}

// Soar 9.6.3 notes what a substate depends on only for its first lasting element.
func TestEveryLastingElementAddsDependenciesExceptInSoar(t *testing.T) {
	for _, soar := range []bool{false, true} {
		r := start(t, `
			sp {work (state <s> ^superstate nil) --> (<s> ^operator <o> +)}
			sp {first :o-support (state <s> ^superstate.superstate nil) --> (<s> ^started yes)}
			sp {second :o-support (state <s> ^started ^superstate.io.input-link.x <x>) --> (<s> ^copy <x>)}`,
			func(s *Settings) { s.Soar = soar })
		r.Add(r.InputLink(), wm.String("x"), wm.Int(1))
		substate := r.steps(t, 3).States()[1].ID
		r.Remove(r.InputLink(), wm.String("x"), wm.Value{})
		assert.Equal(t, soar, r.steps(t, 1).States()[1].ID == substate)
	}
}

func TestUnlikeTypesAreOrderedOnlyInSoar(t *testing.T) {
	for _, soar := range []bool{false, true} {
		r := start(t, `sp {r (state <s> ^type < 5) --> (halt)}`, func(s *Settings) { s.Soar = soar })
		assert.Equal(t, soar, r.steps(t, 1).Status().Halted)
	}
}

func TestResetEqualsFresh(t *testing.T) {
	r := start(t, endless["a substate for each step"])
	first := fmt.Sprint(r.steps(t, 50).Facts(wm.Value{}), r.Status())
	r.Reset()
	assert.Equal(t, first, fmt.Sprint(r.steps(t, 50).Facts(wm.Value{}), r.Status()))
}

func TestInputCannotBeRejectedAndGoesWhenUnreachable(t *testing.T) {
	r := start(t, `sp {r :o-support (state <s> ^io.input-link <in>) (<in> ^thing <t>) --> (<in> ^thing <t> -)}`)
	thing, attr := r.NewObject('t', r.InputLink(), 0), wm.String("thing")
	require.True(t, r.Add(r.InputLink(), attr, thing))
	assert.False(t, r.Add(wm.Int(1), attr, thing))
	assert.Equal(t, thing, r.steps(t, 2).Value(r.InputLink(), attr))
	r.Remove(r.InputLink(), attr, thing)
	assert.False(t, r.steps(t, 1).Exists(thing))
	assert.False(t, r.Add(thing, attr, attr))
}

func TestInspection(t *testing.T) {
	r := start(t, `
		sp {propose (state <s> ^superstate nil) --> (<s> ^operator <a> + <b> + <c> + ^operator <c> ~) (<a> ^name a) (<b> ^name b) (<c> ^name c)}
		sp {prefer (state <s> ^operator <a> + <b> +) (<a> ^name a) (<b> ^name b) --> (<s> ^operator <b> > <a>)}
		sp {never (state <s> ^operator <o> +) -{(<o> ^name a)} (<o> ^colour red) --> (halt)}`).steps(t, 1)
	assert.Equal(t, "b", r.States()[0].Name.String())
	assert.Equal(t, r.States()[0].ID, r.Identifier("S1"))

	verdicts := map[string]Verdict{}
	for _, c := range r.Candidates(1) {
		if verdicts[c.Name.String()] = c.Verdict; c.Verdict == Selected {
			assert.Equal(t, rule.Better, c.Preferences[1].Kind)
			assert.Equal(t, "prefer", c.Preferences[1].Rule.Name)
		}
	}
	assert.Equal(t, map[string]Verdict{"a": Beaten, "b": Selected, "c": Prohibited}, verdicts)

	stages, ok := r.Stages("never")
	require.True(t, ok)
	assert.Equal(t, "[{(state <s> ^operator <o> +) 3} {(<o> ^colour red) 0} {-(<o> ^name a) 0}]", fmt.Sprint(stages))
}
