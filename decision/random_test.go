package decision

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/wm"
)

// randomAgent returns rules that propose, rank, apply and elaborate, in the top
// state and in substates, which also return results.
func randomAgent(r *rand.Rand) string {
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	fact := func() string { return pick("^a", "^b", "^c") + pick(" 1", " 2") }
	var source strings.Builder
	for i := range 10 + r.IntN(25) {
		where := pick("nil", "nil", "<ss> ^attribute operator", "<ss> ^attribute state", "<ss> ^item <it>", "<ss>")
		states := []string{"<s>"}
		if where != "nil" {
			states = append(states, "<ss>", "<ss>")
		}
		conds, ids := "(state <s> ^superstate "+where+")", states
		if where != "nil" {
			conds += "(<ss> ^type state)"
		}
		if r.IntN(4) == 0 {
			conds, ids = conds+"("+pick(ids...)+" ^obj <x>)", append(ids, "<x>", "<x>")
		}
		for range r.IntN(3) {
			id := pick(ids...)
			conds += pick("("+id+" "+fact()+")", "-("+id+" "+fact()+")", "-{("+id+" ^obj <y>)(<y> "+fact()+")}")
		}
		act := func() string {
			return "(" + pick(ids...) + " " + pick(fact(), fact(), fact()+" -", "^obj <n>)(<n> "+fact(), "^obj "+pick(ids...)+pick("", " -")) + ")"
		}
		actions, state := act(), pick(states...)
		switch r.IntN(4) {
		case 0:
			actions = "(" + state + " ^operator <o> + " + pick("", "=", "=", ">", "<") + ")(<o> ^name " + pick("p", "q") + ")"
		case 1:
			conds, actions = conds+"(<s> ^operator.name "+pick("p", "q")+")", actions+act()
		case 2:
			conds, actions = conds+"("+state+" ^operator <o> +)(<o> ^name p)", "("+state+" ^operator <o> "+pick(">", "<", "-", "~", "!", "= 2")+")"
		}
		fmt.Fprintf(&source, "sp {rule-%d %s %s --> %s}\n", i, pick("", "", "", "", ":o-support"), conds, actions)
	}
	return source.String()
}

// checkRecords recounts what the engine counts.
func checkRecords(t *testing.T, e *Engine) {
	t.Helper()
	references := map[*derivation]int32{}
	var refer func(*derivation)
	refer = func(d *derivation) {
		if d == nil {
			return
		}
		if references[d]++; references[d] == 1 {
			for i := range d.premises {
				refer(d.premises[i].source)
			}
		}
	}
	for o := range e.memory.Objects {
		require.LessOrEqual(t, o.Level(), len(e.states))
		for el := range elementsOf(o) {
			refer(el.Data.cause)
			count := int32(0)
			for p := el.Data.preferences; p != nil; p = p.next {
				require.False(t, p.state.removed)
				count++
			}
			require.Equal(t, count, el.Data.accepts+el.Data.rejects)
			require.True(t, el.Data.matched)
			require.True(t, el.Data.touched || el.Data.pinned || el.Data.lasting || count > 0, "%s has no support", el.Element)
		}
	}
	for _, s := range e.states {
		for p := s.preferences; p != nil; p = p.nextOfState {
			refer(p.derivation)
		}
	}
	for d, count := range references {
		require.Equal(t, count, d.references)
	}
}

func TestRandomAgentsKeepTheRecordsStraight(t *testing.T) {
	for seed := range uint64(300) {
		r := start(t, randomAgent(rand.New(rand.NewPCG(seed, 2))), func(s *Settings) {
			s.Wait, s.Soar, s.MaxElaborations, s.MaxElements, s.MaxMatches = false, seed%2 == 0, 30, 300, 5000
			s.Activation = Activation{Enabled: seed%3 == 0, Decay: 0.9, Forget: ForgetAll}
		})
		run := func() string {
			for i := 0; i < 20 && r.Step() == nil; i++ {
				checkRecords(t, r.Engine)
			}
			var elements []wm.Element
			for _, f := range r.Facts(wm.Value{}) {
				elements = append(elements, f.Element)
			}
			return fmt.Sprint(elements, r.Status())
		}
		first := run()
		r.Reset()
		require.Equal(t, first, run(), "seed %d", seed)
	}
}
