package mine

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/smem/graph"
)

// singles returns the support of each single relation.
func singles(t *testing.T, g *graph.Snapshot, log string, change func(*Options)) map[string]int64 {
	opts := DefaultOptions()
	opts.MinSupport, opts.MaxSize = 1, 1
	if change != nil {
		change(&opts)
	}
	result, err := Run(t.Context(), g, ReadEvents("log", strings.NewReader(log)), opts)
	require.NoError(t, err)
	supports := map[string]int64{}
	for _, p := range result.Patterns {
		supports[p.Text] = p.Support
	}
	return supports
}

// graphOf reads "subject attribute value" from each string; @value is a link.
func graphOf(t *testing.T, facts ...string) *graph.Snapshot {
	var b graph.Builder
	for _, fact := range facts {
		words := strings.Fields(fact)
		subject, value := b.Node(words[0]), graph.String(words[2])
		if name, isLink := strings.CutPrefix(words[2], "@"); isLink {
			value = graph.To(b.Node(name))
		}
		b.Add(subject, b.Symbol(words[1]), value)
	}
	g, err := b.Build()
	require.NoError(t, err)
	return g
}

func TestWhatBecomesAVariable(t *testing.T) {
	g := graphOf(t, "rex type @dog", "rex colour red", "rex likes @ann", "bo likes @ann", "far likes @away")
	type supports = map[string]int64
	for name, c := range map[string]struct {
		change func(*Options)
		want   supports
	}{
		"default":  {nil, supports{"type($a, dog)": 1, "colour($a, red)": 1, "likes($a, $b)": 3}},
		"only":     {func(o *Options) { o.Only = []string{"*o*r"} }, supports{"colour($a, red)": 1}},
		"ignore":   {func(o *Options) { o.Ignore = []string{"ty*", "colour", "away"} }, supports{"likes($a, $b)": 2}},
		"variable": {func(o *Options) { o.Variables, o.Ignore = []string{"type", "colour"}, []string{"likes"} }, supports{"type($a, $b)": 1, "colour($a, $b)": 1}},
		"constant": {func(o *Options) { o.Constants, o.Only = []string{"ann"}, []string{"likes"} }, supports{"likes($a, ann)": 2, "likes($a, $b)": 1}},
		"focus":    {func(o *Options) { o.Context = []graph.Node{g.Find("bo")} }, supports{"likes($a, $b)": 1}},
	} {
		assert.Equal(t, c.want, singles(t, g, "", c.change), name)
	}
	opts := DefaultOptions()
	opts.Ignore = []string{"color"}
	assert.Equal(t, []string{`nothing that was searched is called "color"`}, mined(t, g, nil, opts).Notes)
}

func TestANodeMayStandForARelation(t *testing.T) {
	g := graphOf(t, "g1 relation gave", "g1 to @bo", "g1 from @ann", "g1 gift @cup", "g2 from @bo", "g2 gift @pen", "g2 relation gave", "g2 to @ann")
	assert.Equal(t, map[string]int64{"gave(from: $a, gift: $b, to: $c)": 2}, singles(t, g, "", nil))
}

func TestReadingsBecomeChangesOrFacts(t *testing.T) {
	log := `time,event,arg,value,change
5,energy,,3
1,energy,,1
2,energy,,1
3,energy,,7
1,state,egg,raw
4,state,egg,cooked
4,state,egg,raw,removed
6,state,egg,cooked,removed
1,shape,egg,oval
9,shape,egg,oval,removed`
	assert.Equal(t, map[string]int64{
		"increased(energy)": 1, "decreased(energy)": 1, "energy becomes 1": 1, "energy becomes 7": 1, "energy becomes 3": 1,
		"state($a) becomes raw": 1, "state($a) becomes cooked": 1, "removed(state($a, cooked))": 1, "shape($a, oval)": 1,
	}, singles(t, nil, log, nil))
}

func TestDoubtfulLogsDrawANote(t *testing.T) {
	for log, note := range map[string]string{
		"time,event,value\n1,energy,1\n2,energy,n/a": `the value of "energy" is not always a number (see time 2)`,
		"time,event,value\n1,energy,1\n2,energy,":    `the value of "energy" is not always a number`,
		"when,event\n1,eat":                          `no record of the log has a "time"`,
	} {
		assert.Contains(t, strings.Join(mineLog(t, []byte(log), DefaultOptions()).Notes, ""), note)
	}
}

func TestDetailsCountOnlyWhereTheyMatter(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	var log []Event
	for i := range 600 {
		way, speed := []string{"north", "south", "east"}[r.IntN(3)], int64(r.IntN(100))
		details := []Arg{{Role: "way", Constant: graph.String(way)}, {Role: "speed", Constant: graph.Int(speed)}}
		log = append(log, Event{Time: float64(10 * i), Name: "move", Args: details}, Event{Time: float64(10*i + 1), Name: "pant"})
		if way == "north" {
			log = append(log, Event{Time: float64(10*i + 2), Name: "bump"})
		}
	}
	opts := DefaultOptions()
	opts.Window, opts.MaxSize = 2, 2
	var texts []string
	for _, m := range mined(t, nil, log, opts).Implications {
		texts = append(texts, m.Text)
	}
	assert.ElementsMatch(t, []string{"move => soon pant", "move(way: north) => soon bump"}, texts)
}

func TestNumbersAreCutIntoRanges(t *testing.T) {
	log := "event,arg,value\n"
	for i := range 100 {
		log += fmt.Sprintf("age,p%d,%d\nlegs,p%[1]d,%[3]d\ndebt,p%[1]d,%[4]d\n", i, i, 2+i%2*2, max(0, i-89))
	}
	assert.Equal(t, map[string]int64{
		"age($a, <25)": 25, "age($a, 25..50)": 25, "age($a, 50..75)": 25, "age($a, >=75)": 25, "legs($a, 2)": 50, "legs($a, 4)": 50,
		"debt($a, <1)": 90, "debt($a, 1..2)": 1, "debt($a, 2..3)": 1, "debt($a, >=3)": 8,
	}, singles(t, nil, log, nil))
}

func TestInteractionInformation(t *testing.T) {
	// Each list has, for each set of the variables, the probability that all are true.
	assert.InDelta(t, 0, interactionInformation([]float64{1, .5, .2, .1}), 1e-12, "independent")
	assert.InDelta(t, 1, interactionInformation([]float64{1, .5, .5, .5}), 1e-12, "equal")
	assert.InDelta(t, -1, interactionInformation([]float64{1, .5, .5, .25, .5, .25, .25, 0}), 1e-12, "exclusive or")
	assert.InDelta(t, -0.18872, interactionInformation([]float64{1, .5, .5, .25, .25, .25, .25, .25}), 1e-5, "and")

	// Of 40 things, the same 10 are hot and red: that is 40 times the entropy of 1 in 4.
	var facts []string
	for i := range 40 {
		if facts = append(facts, fmt.Sprint("t", i, " is thing")); i < 10 {
			facts = append(facts, fmt.Sprint("t", i, " is hot"), fmt.Sprint("t", i, " is red"))
		}
	}
	opts := DefaultOptions()
	opts.Ranking, opts.MaxSize = ByInteraction, 2
	best := mined(t, graphOf(t, facts...), nil, opts).Patterns[0]
	assert.Equal(t, "is($a, hot), is($a, red)", best.Text)
	assert.InDelta(t, -40*(0.25*math.Log2(0.25)+0.75*math.Log2(0.75)), best.Interest, 1e-9)
}

func TestSamplesEstimateSupport(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var facts []string
	for i := range 2000 {
		facts = append(facts, fmt.Sprint("t", i, " in @t", r.IntN(200)))
	}
	g, opts := graphOf(t, facts...), DefaultOptions()
	opts.Ranking, opts.MaxSize, opts.MaxPatterns, opts.Sample = ByFrequency, 3, 3, 1<<20
	exact := mined(t, g, nil, opts).Patterns
	opts.Sample = 2000
	sampled := mined(t, g, nil, opts)
	for _, p := range exact[:2] {
		estimate := sampled.Patterns[rankOf(t, sampled.Patterns, p.Text)]
		assert.Equal(t, []bool{false, true}, []bool{p.Estimated, estimate.Estimated}, p.Text)
		assert.InEpsilon(t, p.Support, estimate.Support, 0.1, p.Text)
	}
	assert.Equal(t, sampled, mined(t, g, nil, opts), "a search is repeatable")
}

func TestABudgetEndsWithWhatWasFound(t *testing.T) {
	log := string(robotLog(5000))
	run := func(ctx context.Context, change func(*Options)) (*Result, error) {
		opts := patient()
		change(&opts)
		return Run(ctx, nil, ReadEvents("log", strings.NewReader(log)), opts)
	}
	result, err := run(t.Context(), func(o *Options) { o.Time = time.Nanosecond })
	require.NoError(t, err)
	assert.Equal(t, OutOfTime, result.Stopped)
	assert.NotEmpty(t, result.Patterns)
	assert.Contains(t, result.Notes[0], "only the first 1023 facts and events")

	result, err = run(t.Context(), func(o *Options) { o.Memory, o.MaxPatterns = 8<<20, 10_000 })
	require.NoError(t, err)
	assert.Equal(t, OutOfMemory, result.Stopped)
	assert.Empty(t, result.Notes)
	assert.True(t, slices.ContainsFunc(result.Patterns, func(p Pattern) bool { return p.Size == 2 }))

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = run(ctx, func(*Options) {})
	assert.ErrorIs(t, err, context.Canceled)
}

func TestBadOptionsAndEventsAreRefused(t *testing.T) {
	opts := DefaultOptions()
	opts.MinSupport, opts.MaxSize, opts.Window, opts.Time = 0, 7, math.NaN(), 0
	_, err := Run(t.Context(), nil, nil, opts)
	for _, message := range []string{"support must be at least 1, not 0", "from 1 to 6, not 7", "window must be at least 0, not NaN", "budgets"} {
		assert.ErrorContains(t, err, message)
	}
	_, err = Run(t.Context(), nil, each([]Event{{Name: "eat", Time: math.NaN()}}), DefaultOptions())
	assert.ErrorContains(t, err, `the time of "eat" is out of range`)

	wide := Event{Name: "wide"}
	for i := range maxVariables + 1 {
		wide.Args = append(wide.Args, Arg{Thing: fmt.Sprint(i)})
	}
	assert.Contains(t, mined(t, nil, []Event{wide}, DefaultOptions()).Notes[0], "more than 16 things")
}

func TestThePapersNotation(t *testing.T) {
	m := implication(t, mineLog(t, robotLog(20_000), patient()), batteryRule)
	assert.Equal(t, `(ImplicationLink
	(AndLink
		(InheritanceLink $a battery:ConceptNode)
		(EvaluationLink edible:PredicateNode (ListLink $a))
	)
	(PredictiveImplicationLink
		(EvaluationLink actionDone:PredicateNode (ListLink (ExecutionLink eat:GroundedSchemaNode (ListLink $b $a))))
		(EvaluationLink increased:PredicateNode (ListLink (EvaluationLink energy:PredicateNode (ListLink $b))))
	)
)`, m.Notation())
	assert.Contains(t, m.Pattern.Notation(), "\n\t(SequentialAndLink\n\t\t(EvaluationLink actionDone")
}

// Names that mean something in YAML or in a rule must stay names.
func TestRulesFromFactsInferAndKeepTextAsText(t *testing.T) {
	var facts []string
	for i := range 12 {
		if facts = append(facts, fmt.Sprint("t", i, " size big")); i < 5 {
			facts = append(facts, fmt.Sprint("t", i, " type @bird"), fmt.Sprint("t", i, " not.a $fish:{"))
		}
	}
	rules, _ := Rules(mined(t, graphOf(t, facts...), nil, DefaultOptions()).Implications, Goals{})
	var out strings.Builder
	a, err := agent.Parse("a.yaml", append(rules, `
  report: {when: {retrieved: {^not.a: $x}}, do: {write: $x}}
knowledge:
  tweety: {type: {node: bird}}
  bird: {wings: 2}
operators:
  recall: {when: {not: {asked: yes}}, do: {retrieve: tweety, add: {asked: yes}}}
`...), agent.WithWriter(&out))
	require.NoError(t, err, "%s", rules)
	_, err = a.RunFor(t.Context(), 5)
	require.NoError(t, err)
	assert.Equal(t, "$fish:{\n", out.String(), "%s", rules)
}

func TestEveryRuleLoads(t *testing.T) {
	written := 0
	for seed := range uint64(30) {
		_, g, log := randomWorld(t, rand.New(rand.NewPCG(seed, 5)))
		opts := DefaultOptions()
		opts.MinSupport, opts.MaxSize, opts.MinConfidence = 1, 3, 0
		implications := mined(t, g, log, opts).Implications
		rules, skipped := Rules(implications, Goals{})
		a, err := agent.Parse("a.yaml", rules)
		require.NoError(t, err, "%s", rules)
		require.Len(t, a.Rules(), len(implications)-len(skipped))
		written += len(a.Rules())
	}
	assert.Greater(t, written, 30)
}
