package mine

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// item is something that a robot may eat. Only an edible battery gives energy.
type item struct {
	kind, colour string
	edible       bool
}

func randomItem(r *rand.Rand) item {
	return item{[]string{"battery", "apple", "stone"}[r.IntN(3)], []string{"red", "green", "blue", "grey"}[r.IntN(4)], r.IntN(2) == 0}
}

func (i item) nourishes() bool { return i.kind == "battery" && i.edible }

// robotLog returns JSON Lines: 2,000 items, and this many events of one robot. It
// breathes at each tick, and mostly moves and looks, whatever else happens. Eating
// an edible battery gives energy a tick or two later, 19 times in 20; sunshine gives
// some too, and it drains at random.
func robotLog(events int) []byte {
	var log bytes.Buffer
	r, items := rand.New(rand.NewPCG(7, 7)), make([]item, 2000)
	for i := range items {
		items[i] = randomItem(r)
		fmt.Fprintf(&log, `{"relation":"type","args":["i%d"],"value":%q}`+"\n", i, items[i].kind)
		fmt.Fprintf(&log, `{"relation":"edible","args":["i%d"],"value":%v}`+"\n", i, items[i].edible)
		fmt.Fprintf(&log, `{"relation":"colour","args":["i%d"],"value":%q}`+"\n", i, items[i].colour)
		fmt.Fprintf(&log, `{"relation":"weight","args":["i%d"],"value":%d}`+"\n", i, r.IntN(1000))
		fmt.Fprintf(&log, `{"relation":"near","args":["i%d","i%d"]}`+"\n", i, r.IntN(len(items)))
	}
	energy, due := 0, map[int]int{}
	for tick := 0; events > 0; tick++ {
		emit := func(chance float64, name, rest string) bool {
			happens := r.Float64() < chance && events > 0
			if happens {
				fmt.Fprintf(&log, `{"time":%d,"event":%q,"args":["robot"%s}`+"\n", tick, name, rest)
				events--
			}
			return happens
		}
		some := func() (int, string) { i := r.IntN(len(items)); return i, fmt.Sprintf(`,"i%d"]`, i) }
		emit(1, "breathe", "]")
		emit(0.7, "move", "]")
		for i, name := range []string{"look", "pick-up", "kick"} {
			_, thing := some()
			emit(0.5/float64(1+2*i), name, thing)
		}
		if i, thing := some(); emit(0.2, "eat", thing) && items[i].nourishes() && r.IntN(20) > 0 {
			due[tick+1+r.IntN(2)] += 10
		}
		if change := due[tick] + r.IntN(100)/99*3 - r.IntN(4)/3; change != 0 {
			energy += change
			emit(1, "energy", fmt.Sprintf(`],"value":%d`, energy))
		}
	}
	return log.Bytes()
}

const (
	batteryPattern = "type($a, battery), edible($a, true); eat($b, $a) then increased(energy($b))"
	batteryRule    = "type($a, battery), edible($a, true); eat($b, $a) => soon increased(energy($b))"
)

func mineLog(tb testing.TB, log []byte, opts Options) *Result {
	result, err := Run(tb.Context(), nil, ReadEvents("log", bytes.NewReader(log)), opts)
	require.NoError(tb, err)
	require.Equal(tb, Complete, result.Stopped)
	return result
}

func rankOf(tb testing.TB, patterns []Pattern, text string) int {
	i := slices.IndexFunc(patterns, func(p Pattern) bool { return p.Text == text })
	require.GreaterOrEqual(tb, i, 0, "%s was not found", text)
	return i
}

func implication(tb testing.TB, result *Result, text string) Implication {
	var texts []string
	for _, m := range result.Implications {
		if texts = append(texts, m.Text); m.Text == text {
			return m
		}
	}
	require.FailNow(tb, text+" was not found", strings.Join(texts, "\n"))
	return Implication{}
}

// patient is the default, but for a budget that a busy machine cannot exhaust.
func patient() Options {
	opts := DefaultOptions()
	opts.Time = time.Hour
	return opts
}

func requireBatteryRule(tb testing.TB, result *Result) {
	battery := rankOf(tb, result.Patterns, batteryPattern)
	independent := 0
	for i, p := range result.Patterns {
		if p.Size == 2 && strings.Contains(p.Text, " then ") && !strings.Contains(p.Text, "energy") {
			require.Greater(tb, i, battery, "%s ranks above the battery", p.Text)
			if p.Support > 10*result.Patterns[battery].Support {
				independent++
			}
		}
	}
	require.Greater(tb, independent, 5, "frequent pairs that are independent")
	m := implication(tb, result, batteryRule)
	require.True(tb, m.Predictive)
	require.InDelta(tb, 0.95, m.Confidence, 0.03)
}

func TestEdibleBatteriesGiveEnergy(t *testing.T) {
	log, opts := robotLog(100_000), patient()
	result := mineLog(t, log, opts)
	requireBatteryRule(t, result)
	assert.Less(t, rankOf(t, result.Patterns, batteryPattern), 10)
	for _, m := range result.Implications {
		assert.Contains(t, m.Text, "energy", "nothing else depends on anything")
	}
	opts.Ranking = ByInteraction
	requireBatteryRule(t, mineLog(t, log, opts))
}

// BenchmarkBatteries reads and mines 100,000 events with the default options.
func BenchmarkBatteries(b *testing.B) {
	log := robotLog(100_000)
	for b.Loop() {
		requireBatteryRule(b, mineLog(b, log, DefaultOptions()))
	}
}

// eater is offered two items at a time, and eats either.
const eater = `
operators:
  eat:
    when: {input: {item: $i}}
    with: {target: $i}
    do: {output: {eaten: $i}}
`

// live runs an eater for some meals, and returns its energy. If log is not nil, it
// records the run there.
func live(t *testing.T, rules []byte, meals uint64, log *bytes.Buffer) int64 {
	folder := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(folder, "mined.yaml"), rules, 0o600))
	require.NoError(t, os.WriteFile(filepath.Join(folder, "eater.yaml"), []byte("include: mined.yaml"+eater), 0o600))
	a, err := agent.Load(filepath.Join(folder, "eater.yaml"), agent.WithSeed(1))
	require.NoError(t, err, "%s", rules)
	r, engine, energy, offered := rand.New(rand.NewPCG(5, 5)), a.Engine(), int64(0), map[wm.Value]item{}
	a.Attach(agent.Hooks{
		Input: func() bool {
			a.SetInput(wm.String("energy"), wm.Int(energy))
			clear(offered)
			var ids []wm.Value
			for range 2 {
				i, id := randomItem(r), engine.NewObject('X', engine.InputLink(), 0)
				engine.Add(id, wm.String("type"), wm.String(i.kind))
				engine.Add(id, wm.String("colour"), wm.String(i.colour))
				engine.Add(id, wm.String("edible"), wm.String(fmt.Sprint(i.edible)))
				offered[id], ids = i, append(ids, id)
			}
			a.SetInput(wm.String("item"), ids...)
			return true
		},
		Output: func(attr, id wm.Value) {
			if offered[id].nourishes() {
				energy += 10
			}
			engine.Remove(engine.OutputLink(), attr, id)
		},
	})
	if log != nil {
		recorder := Record(a, log)
		defer func() { require.NoError(t, recorder.Flush()) }()
	}
	_, err = a.RunFor(t.Context(), meals)
	require.NoError(t, err)
	return energy
}

func TestAnAgentGainsByTheMinedRule(t *testing.T) {
	const meals = 1500
	none, _ := Rules(nil, Goals{})
	var recorded bytes.Buffer
	without := live(t, none, meals, &recorded)
	require.InEpsilon(t, 10*meals/6, without, 0.2, "one item in six nourishes")

	for from, result := range map[string]*Result{
		"the generated world": mineLog(t, robotLog(20_000), patient()),
		"its own record":      mineLog(t, recorded.Bytes(), patient()),
	} {
		rules, _ := Rules(result.Implications, Goals{})
		with := live(t, rules, meals, nil)
		t.Logf("energy after %d meals: %d without rules, %d with those from %s", meals, without, with, from)
		assert.InEpsilon(t, 10*meals*11/36, with, 0.1, "it takes one whenever either item nourishes; %s:\n%s", from, rules)
		rules, _ = Rules(result.Implications, Goals{Lower: []string{"energy"}})
		assert.Less(t, live(t, rules, meals, nil), without/2, from)
	}
}

func open(tb testing.TB, name string) (g *graph.Snapshot) {
	mem, err := source.Open(tb.Context(), name, source.Options{})
	require.NoError(tb, err)
	require.NoError(tb, mem.View(func(s *graph.Snapshot) error { g = s; return nil }))
	return g
}

func schemaOrg(tb testing.TB) *graph.Snapshot {
	return open(tb, testenv.DataPath(tb, "schemaorg", "schemaorg-current-https.ttl"))
}

func requireInverses(tb testing.TB, result *Result) {
	require.Equal(tb, Complete, result.Stopped)
	for _, text := range []string{"hypernym($a, $b) => hyponym($b, $a)", "hyponym($a, $b) => hypernym($b, $a)"} {
		m := implication(tb, result, text)
		require.Equal(tb, []any{int64(89089), 1.0, false}, []any{m.Support, m.Confidence, m.Estimated})
	}
	require.Less(tb, rankOf(tb, result.Patterns, "hyponym($a, $b), hypernym($b, $a)"), 3)
}

func TestWordNetHasInverses(t *testing.T) {
	requireInverses(t, mined(t, open(t, testenv.Get(t, testenv.WordNet)), nil, patient()))
}

func TestSchemaOrgSwapsDomainAndRangeOfInverses(t *testing.T) {
	result := mined(t, schemaOrg(t), nil, patient())
	assert.Equal(t, Complete, result.Stopped)
	assert.Equal(t, 1.0, implication(t, result, "inverseOf($a, $b) => inverseOf($b, $a)").Confidence)
	assert.Greater(t, implication(t, result, "inverseOf($a, $b), rangeIncludes($a, $c) => domainIncludes($b, $c)").Confidence, 0.8)
}

// BenchmarkWordNet and BenchmarkSchemaOrg mine with the default options and budget.
func BenchmarkWordNet(b *testing.B) {
	g := open(b, testenv.Get(b, testenv.WordNet))
	for b.Loop() {
		requireInverses(b, mined(b, g, nil, DefaultOptions()))
	}
}

func BenchmarkSchemaOrg(b *testing.B) {
	g := schemaOrg(b)
	for b.Loop() {
		require.Equal(b, Complete, mined(b, g, nil, DefaultOptions()).Stopped)
	}
}
