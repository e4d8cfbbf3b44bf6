package program

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/smem"
)

// load reads the first of some files, given as names and contents.
func load(files ...string) (*Program, error) {
	fsys := fstest.MapFS{}
	for i := 0; i < len(files); i += 2 {
		fsys[files[i]] = &fstest.MapFile{Data: []byte(files[i+1])}
	}
	return LoadFS(fsys, files[0])
}

func mustLoad(t testing.TB, files ...string) *Program {
	t.Helper()
	p, err := load(files...)
	require.NoError(t, err)
	return p
}

func toYAML(t testing.TB, p *Program) string {
	t.Helper()
	var text bytes.Buffer
	require.NoError(t, p.WriteYAML(t.Context(), &text))
	return text.String()
}

const everySetting = `
memory:
  activation: recency
  inhibition: {scale: 5}
  spreading: {limit: 20, relations: {"a,b": 0.5}, enabled: off}
  learning.limit: 9
  actr: {threshold: -.inf, noise: 1e-7, similarities: [[red, "1", -0.5]]}
  soar: {update-ages: [1, 10]}
agent: {seed: 7, wait: false, activation: {forget: all}}
input: [{a: [1, 1.0, "1"], b: {c: $x}}, {}]
knowledge: {x: {to: {node: y}}}
`

func TestYAMLSettingsAndInput(t *testing.T) {
	p := mustLoad(t, "a.yaml", everySetting)
	want := smem.DefaultSettings()
	want.BaseLevel.Mode, want.BaseLevel.Inhibition, want.BaseLevel.InhibitionScale = bla.Recency, true, 5
	want.Spreading, want.Traversal.Limit, want.Traversal.Relations = false, 20, map[string]float64{"a,b": 0.5}
	want.Learning.Limit, want.ACTR.Noise, want.Soar.RefreshAges = 9, 1e-7, []int{1, 10}
	want.ACTR.Similarities = []smem.Similarity{{A: "red", B: "1", Value: -0.5}}
	assert.Equal(t, want, p.Memory)
	assert.Equal(t, []any{uint64(7), false, true}, []any{p.Agent.Seed, p.Agent.Wait, p.Agent.Activation.Enabled})
	a, b := rule.String("a"), rule.String("b")
	assert.Equal(t, []Frame{{
		{Attr: a, Value: rule.Int(1)}, {Attr: a, Value: rule.Float(1)}, {Attr: a, Value: rule.String("1")},
		{Attr: b, Object: true, Children: Frame{{Attr: rule.String("c"), Value: rule.String("$x")}}},
	}, {}}, p.Input)

	back := mustLoad(t, "b.yaml", toYAML(t, p))
	assert.Equal(t, []any{p.Memory, p.Agent, p.Input, p.Knowledge.Size()}, []any{back.Memory, back.Agent, back.Input, back.Knowledge.Size()})
}

func TestSoarSettings(t *testing.T) {
	p := mustLoad(t, "agent", `smem --set activation-mode base-level
		smem --set spreading-baseline 0.01; smem --set spreading-wma-source on; smem --set page-size 8k; smem --set actr.noise 0.2
		smem --set base-incremental-threshes 2; smem --set base-incremental-threshes 5
		wma --set forget-wme lti; wma --set forgetting on; wma --set decay-thresh 3
		decide indifferent-selection --last; soar wait-snc on
		smem --add {(@1 ^to @2 (3))}`)
	changed := map[string]string{}
	for _, key := range settings.Changed(smem.SoarSettings(), p.Memory) {
		changed[key.Name] = key.Value
	}
	assert.Equal(t, map[string]string{
		"activation": "base-level", "spreading.baseline": "0.01", "spreading.threshold": "0.01",
		"spreading.strength": "working-memory", "spreading.weighted": "true", "soar.update-ages": "2,5", "actr.noise": "0.2",
	}, changed)
	want := decision.DefaultSettings()
	want.Soar, want.Wait, want.Selection = true, true, decision.Last
	want.Activation.Forget, want.Activation.Threshold = decision.ForgetLongTerm, -3
	assert.Equal(t, want, p.Agent)

	back := mustLoad(t, "b.yaml", toYAML(t, p))
	assert.Equal(t, []any{p.Memory, p.Agent}, []any{back.Memory, back.Agent})
}

func TestEverySoarSettingHasItsKey(t *testing.T) {
	agent, memory := defaults(true)
	for name, keys := range soarKeys {
		for _, key := range keys {
			section, key, _ := strings.Cut(key, ".")
			_, ok := settings.Find(map[string][]settings.Key{"agent": settings.AllAgent(agent), "memory": settings.All(memory)}[section], key)
			assert.True(t, ok, name)
		}
	}
}

func TestIncludesAndKnowledgeFiles(t *testing.T) {
	p := mustLoad(t,
		"main.yaml", "include: [lib/a.yaml, lib/b.soar, lib/a.yaml]\nagent: {seed: 2}\nknowledge: [{x: {n: 1}}, links.csv]\nrules: {m: {do: {halt: }}}",
		"lib/a.yaml", "agent: {seed: 1, max-depth: 5}\nknowledge: facts.yaml\nrules: {a: {do: {write: a}}}",
		"lib/facts.yaml", "y: {n: 2}",
		"lib/b.soar", "sp {b (state <s> ^x) -->}\nsmem --add {(<z> ^n 3)}",
		"links.csv", "source,target\nx,y\n")
	require.Len(t, p.Rules, 3)
	assert.Equal(t, []any{"a", "b", "m"}, []any{p.Rules[0].Name, p.Rules[1].Name, p.Rules[2].Name})
	assert.Equal(t, []any{uint64(2), 5, false}, []any{p.Agent.Seed, p.Agent.MaxDepth, p.Agent.Soar})
	assert.Equal(t, []int{3, 1}, []int{p.Knowledge.Size().Nodes, p.Knowledge.Size().Links})
	m, err := p.OpenMemory()
	require.NoError(t, err)
	_, err = m.Find("@1")
	assert.NoError(t, err)
}

func TestMuchKnowledgeReadsLikeLittle(t *testing.T) {
	const head = "rules: {r: {do: {halt: true}}}\nknowledge:\n"
	var b strings.Builder
	nodes := 0
	for ; b.Len() < bulkSize; nodes++ {
		fmt.Fprintf(&b, "  n%d: {text: %s, next: {node: n%d}}\n", nodes, strings.Repeat("x", 500), nodes/2)
	}
	assert.Equal(t, toYAML(t, mustLoad(t, "a.yaml", head+b.String()+"doc: Read whole.")), toYAML(t, mustLoad(t, "a.yaml", head+b.String())))
	_, err := load("a.yaml", head+b.String()+"  n0: {}\n")
	assert.ErrorContains(t, err, fmt.Sprintf(`a.yaml:%d:3: the key "n0" is already on line 3`, nodes+3))
}

func TestAllMistakesComeAtOnce(t *testing.T) {
	_, err := load("a.yaml", `rule: {}
include: [a.yaml, gone.yaml, b.soar]
memory:
  activation: recncy
  spreading: {limt: 3, decay: [1]}
knowledge: gone.csv
input: {a: }
rules:
  b: {do: {halt: true}}
  c: {do: {wirte: x}}
`, "b.soar", "sp {b (state <s> ^x) -->}\nsmem --set spreding on")
	assert.EqualError(t, err, `a.yaml:1:1: unknown key "rule" in an agent (did you mean "rules"?)
a.yaml:2:11: a.yaml includes itself
a.yaml:2:19: cannot include gone.yaml: file does not exist
a.yaml:4:15: activation: unknown activation "recncy" (did you mean "recency"?); the choices are base-level, exact, recency, frequency, none
a.yaml:5:15: unknown key "limt" in spreading (did you mean "limit"?)
a.yaml:5:31: spreading.decay must be one value, such as 0.9, not a list
a.yaml:6:12: cannot read the knowledge in gone.csv: file does not exist
a.yaml:7:9: a needs a value; {} is an empty object
a.yaml:9:3: the rule b is already defined at b.soar:1:5
a.yaml:10:12: unknown key "wirte" in do (did you mean "write"?)
b.soar:2:1: smem spreding: unknown setting (did you mean "smem spreading"?)`)
}

func TestParseFrame(t *testing.T) {
	want := Frame{{Attr: rule.String("say"), Value: rule.String("a, b")}, {Attr: rule.String("n"), Value: rule.Int(2)}}
	for _, text := range []string{"say=a, b,n=2", `{say: "a, b", n: 2}`} {
		frame, err := ParseFrame(text)
		require.NoError(t, err)
		assert.Equal(t, want, frame)
	}
	_, err := ParseFrame("bank")
	assert.ErrorContains(t, err, "ATTRIBUTE=VALUE")
}

// FuzzYAML checks that whatever loads can be written, and loads again.
func FuzzYAML(f *testing.F) {
	f.Add(everySetting)
	for _, text := range exampleAgents(f) {
		f.Add(text)
	}
	f.Add("rules: {r: {in: a, when: [{as: $s, ^$k: {one-of: [1]}, $s: {is-state: on, element: {value: 1}}}], do: {prefer: {better: [a, b]}, call: {halt: []}}}}")
	f.Fuzz(func(t *testing.T, text string) {
		if p, err := load("a.yaml", text); err == nil {
			assert.Len(t, mustLoad(t, "b.yaml", toYAML(t, p)).Rules, len(p.Rules))
		}
	})
}
