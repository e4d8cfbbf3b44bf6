package recommend_test

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/configs"
	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/facts"
	"github.com/evoke/evoke/spread"
	"github.com/evoke/evoke/spread/constrained"
	"github.com/evoke/evoke/tasks/recommend"
)

func TestYAMLSetsEverythingAndReadsBack(t *testing.T) {
	r := recommend.NewRequest()
	require.NoError(t, r.Read("all.yaml", []byte(`
seeds: [no, {"007": 0.5}]
avoid: "a, b"
weights: {near: 0.5, "null": 0}
default-weight: 0.25
direction: backward
crossing: near
patterns: [ascending, crossing]
hierarchy: {subclass: [kind-of], instance: [one-of], mirrors: []}
min-activation: 0.1
min-spread: 60
max-spread: 70
time-limit: 50ms
max-nodes: 1000
namespaces: ["http://example.org/#"]
vocabulary: true
max-distance: 3
max-fan-out: 40
share: false
degradation: h2
reward: on
top: 5
hide-seeds: true
`)))
	assert.Equal(t, recommend.Request{
		Seeds: []recommend.Seed{{Name: "no", Activation: 1}, {Name: "007", Activation: 0.5}}, Avoid: []string{"a, b"},
		Settings: constrained.Settings{
			Weights: map[string]float64{"near": 0.5, "null": 0}, DefaultWeight: 0.25, Direction: spread.Backward,
			Patterns: []constrained.Pattern{constrained.Ascending, constrained.Crossing}, Crossing: []string{"near"},
			Hierarchy:     constrained.Hierarchy{Subclass: []string{"kind-of"}, Instance: []string{"one-of"}},
			MinActivation: 0.1, MinSpread: 60, MaxSpread: 70, TimeLimit: 50 * time.Millisecond, MaxNodes: 1000,
			Namespaces: []string{"http://example.org/#"}, Vocabulary: true, MaxDistance: 3, MaxFanOut: 40,
			Degradation: constrained.H2, Reward: true, Top: 5, HideSeeds: true,
		},
	}, r)
	for _, want := range []recommend.Request{r, recommend.NewRequest()} {
		again := recommend.NewRequest()
		require.NoError(t, again.Read("again.yaml", want.YAML()))
		assert.Equal(t, want, again)
	}
}

func TestMistakesInYAML(t *testing.T) {
	r := recommend.NewRequest()
	err := r.Read("bad.yaml", []byte("seeds: {a: 0}\nweights: {a: -1}\ntop: 3\npatterns: [ascendin]\ntime-limit: 5\nseed: b\n"))
	assert.EqualError(t, err, `bad.yaml:1:12: a seed's value must be above 0, not "0"
bad.yaml:2:10: weights: the weight of "a" must be from 0 to 1e12
bad.yaml:4:11: patterns: unknown pattern "ascendin" (did you mean "ascending"?); the choices are ascending, descending, nominal, crossing
bad.yaml:5:13: time-limit: want a time with its unit, such as 50ms or 2s, not "5"
bad.yaml:6:1: unknown key "seed" in the settings (did you mean "seeds"?)`)
	assert.Equal(t, recommend.NewRequest(), r)

	for text, want := range map[string]string{
		"":                           "e.yaml: there are no examples",
		"- {seeds: a}":               "e.yaml:1:3: an example needs both seeds and wanted",
		"- {seeds: a, wantd: b}":     `did you mean "wanted"`,
		"examples: [x]":              "an example must be a mapping",
		"- {seeds: a, wanted: [[]]}": "a wanted concept must be text",
	} {
		_, err := recommend.ReadExamples("e.yaml", []byte(text))
		assert.ErrorContains(t, err, want)
	}
}

const shop = "http://example.org/shop#"

// gadgets returns a memory in which each gadget fits one part, and is advertised
// with twelve other things. The examples want the part.
func gadgets(t *testing.T, count int) (*smem.Memory, []recommend.Example) {
	mem, examples := smem.New(), []recommend.Example{}
	require.NoError(t, mem.Update(func(tx *smem.Tx) error {
		for i := range count {
			gadget, part := fmt.Sprint("gadget", i), fmt.Sprint("part", i)
			for j := range 12 {
				tx.Link(tx.Node(shop+gadget), shop+"advertisedWith", tx.Node(fmt.Sprint(shop, "thing", i, "-", j)))
			}
			tx.Link(tx.Node(shop+gadget), shop+"fits", tx.Node(shop+part))
			examples = append(examples, recommend.Example{Seeds: recommend.NewRequest(gadget).Seeds, Wanted: []string{part}})
		}
		return nil
	}))
	return mem, examples
}

func TestNames(t *testing.T) {
	mem, _ := gadgets(t, 1)
	r := recommend.NewRequest("part0")
	r.Settings.Weights, r.Settings.HideSeeds = map[string]float64{"advertisedWith": 0}, true
	report, err := recommend.Run(t.Context(), mem, r)
	require.NoError(t, err)
	assert.Equal(t, []recommend.Result{{Name: shop + "gadget0", Label: "gadget0", Activation: 1, Beat: 2, Path: []recommend.Step{
		{Name: shop + "part0", Label: "part0"}, {Name: shop + "gadget0", Label: "gadget0", Relation: shop + "fits", Backward: true},
	}}}, report.Results)

	r = recommend.NewRequest("prat0")
	r.Settings.Weights = map[string]float64{"fist": 2, "advertisedWith": 1, shop + "advertisedWith": 2}
	_, err = recommend.Run(t.Context(), mem, r)
	for _, want := range []string{`did you mean "part0"`, `did you mean "fits"`, "given twice"} {
		assert.ErrorContains(t, err, want)
	}
}

func TestTuneLearnsWhatHoldsForUnseenExamples(t *testing.T) {
	mem, examples := gadgets(t, 10)
	tuning, err := recommend.Tune(t.Context(), mem, recommend.NewRequest(), examples, recommend.DefaultSearch())
	require.NoError(t, err)
	assert.Equal(t, recommend.Comparison{Examples: 3, After: recommend.Score{NDCG: 1, Precision: tuning.HeldOut.After.Precision, Recall: 1}}, tuning.HeldOut)
	assert.InDelta(t, 0.1, tuning.HeldOut.After.Precision, 1e-12)
	assert.Equal(t, 7, tuning.Training.Examples)
	assert.LessOrEqual(t, tuning.Trials, 400)

	saved := recommend.NewRequest("gadget9")
	require.NoError(t, saved.Read("tuned.yaml", tuning.Request.YAML()))
	saved.Settings.HideSeeds = true
	report, err := recommend.Run(t.Context(), mem, saved)
	require.NoError(t, err)
	assert.Equal(t, "part9", report.Results[0].Label)

	// Whatever the held-out examples want, the search goes the same way.
	for i, e := range examples {
		for _, held := range tuning.Outcomes {
			if held.Seeds[0] == e.Seeds[0].Name {
				examples[i].Wanted = []string{fmt.Sprint("thing", i, "-0")}
			}
		}
	}
	again, err := recommend.Tune(t.Context(), mem, recommend.NewRequest(), examples, recommend.DefaultSearch())
	require.NoError(t, err)
	assert.Equal(t, tuning.Request, again.Request)
	assert.Equal(t, tuning.Training, again.Training)
	assert.Less(t, again.HeldOut.After.NDCG, again.HeldOut.Before.NDCG)
}

func TestTuneRefuses(t *testing.T) {
	mem, examples := gadgets(t, 3)
	tune := func(ctx context.Context, examples ...recommend.Example) error {
		_, err := recommend.Tune(ctx, mem, recommend.NewRequest(), examples, recommend.DefaultSearch())
		return err
	}
	assert.ErrorContains(t, tune(t.Context(), examples[0]), "two examples or more")
	typos, err := recommend.ReadExamples("e.yaml", []byte("- {seeds: gadget0, wanted: gadget0}\n- {seeds: gadget1, wanted: gadgte2}"))
	require.NoError(t, err)
	err = tune(t.Context(), typos...)
	assert.ErrorContains(t, err, `e.yaml:1:3: example 1: "gadget0" is both a seed and wanted`)
	assert.ErrorContains(t, err, `e.yaml:2:3: example 2: unknown node "gadgte2" (did you mean "gadget2"`)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorIs(t, tune(cancelled, examples...), context.Canceled)
}

func papersRequest(tb testing.TB, test int) recommend.Request {
	name := fmt.Sprintf("recommend/t%d.yaml", test)
	text, err := fs.ReadFile(configs.FS, name)
	require.NoError(tb, err)
	r := recommend.NewRequest()
	require.NoError(tb, r.Read(name, text))
	return r
}

func TestThePapersConfigurations(t *testing.T) {
	for i, want := range []string{"1 50 20 h1 false", "1 50 20 h2 false", "1 10 5 h1 false", "1 10 5 h2 false", "1 50 20 h1 true", "1 50 20 h2 true"} {
		s := papersRequest(t, i+1).Settings
		assert.Equal(t, want, fmt.Sprint(s.MinActivation, s.MaxSpread, s.MinSpread, s.Degradation, s.Reward))
	}
}

// BenchmarkOntology runs the paper's six configurations, from full names to named
// results with their paths. It uses GALEN if EVOKE_GALEN names its file, and
// otherwise schema.org.
func BenchmarkOntology(b *testing.B) {
	const galen = "http://www.co-ode.org/ontologies/galen#"
	name, path, seeds := "galen", os.Getenv("EVOKE_GALEN"), []string{galen + "AdvancedBreastCancer", galen + "NAMEDSymptom"}
	if path == "" {
		name, path = "schema.org", testenv.DataPath(b, "schemaorg", "schemaorg-current-https.nt")
		seeds = []string{"https://schema.org/Hotel", "https://schema.org/Restaurant"}
	}
	mem := smem.New()
	require.NoError(b, facts.Import(b.Context(), mem, facts.Options{}, path))
	for test := 1; test <= 6; test++ {
		r := papersRequest(b, test)
		r.Seeds = recommend.NewRequest(seeds...).Seeds
		b.Run(fmt.Sprintf("%s/T%d", name, test), func(b *testing.B) {
			var report recommend.Report
			var err error
			for b.Loop() {
				if report, err = recommend.Run(b.Context(), mem, r); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(report.Stats.Spread), "spread")
			b.ReportMetric(float64(report.Stats.Activated), "activated")
		})
	}
}
