package program

import (
	"encoding/json"
	"io/fs"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/configs"
	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/internal/yamldoc"
)

// exampleAgents returns the files of configs that name the schema.
func exampleAgents(t testing.TB) (texts []string) {
	names, err := fs.Glob(configs.FS, "*.yaml")
	require.NoError(t, err)
	for _, name := range names {
		text, err := configs.FS.ReadFile(name)
		require.NoError(t, err)
		if strings.Contains(string(text), "$schema=agent.schema.json") {
			texts = append(texts, string(text))
		}
	}
	require.GreaterOrEqual(t, len(texts), 4)
	return texts
}

func TestShippedSchemaIsCurrent(t *testing.T) {
	want, err := Schema()
	require.NoError(t, err)
	got, err := configs.FS.ReadFile("agent.schema.json")
	require.NoError(t, err)
	assert.True(t, string(want) == strings.ReplaceAll(string(got), "\r", ""), "run: go run ./cmd/evoke schema > configs/agent.schema.json")
}

// asJSON returns n as an editor would hand it to a validator.
func asJSON(n *yamldoc.Node) any {
	switch n.Kind {
	case yamldoc.Null:
		return nil
	case yamldoc.Bool:
		return n.Text == "true"
	case yamldoc.Int:
		return n.Int
	case yamldoc.Float:
		return max(n.Float, -math.MaxFloat64)
	case yamldoc.Sequence:
		items := []any{}
		for _, item := range n.Items {
			items = append(items, asJSON(item))
		}
		return items
	case yamldoc.Mapping:
		pairs := map[string]any{}
		for _, p := range n.Pairs {
			pairs[p.Key.Text] = asJSON(p.Value)
		}
		return pairs
	}
	return n.Text
}

func TestSchemaAgreesWithLoader(t *testing.T) {
	text, err := Schema()
	require.NoError(t, err)
	var s jsonschema.Schema
	require.NoError(t, json.Unmarshal(text, &s))
	resolved, err := s.Resolve(nil)
	require.NoError(t, err)

	valid := map[string]bool{everySetting: true, "": true}
	for _, text := range exampleAgents(t) {
		valid[text], valid[toYAML(t, mustLoad(t, "a.yaml", text))] = true, true
	}
	agent, memory := defaults(false)
	for section, keys := range map[string][]settings.Key{"memory": settings.All(memory), "agent": settings.AllAgent(agent)} {
		for _, key := range keys {
			doc := yamldoc.NewMapping().Set(section, yamldoc.NewMapping().Set(key.Name, settings.Encode(key)))
			valid[string(yamldoc.Encode(doc, 1))] = true
			valid[section+": {"+key.Name+"x: 1}"] = false
		}
	}
	for _, text := range []string{
		"rule: {}", "defaults: actr", "memory: {activation: fast}", "memory: {spreading: {limit: many}}", "agent: {wait: 3}",
		"input: word", "rules: [a]", "rules: {r: {then: {}}}", "rules: {r: {do: {wirte: x}}}", "rules: {r: {do: {halt: now}}}",
		"rules: {r: {when: {a: {as: x}}, do: {}}}", "rules: {r: {when: a, do: {}}}", "rules: {r: {do: {prefer: {good: a}}}}",
		"rules: {r: {when: {element: {key: a}}, do: {}}}", "operators: {o: {prefer: good}}", "operators: {o: {lasting: true}}",
	} {
		valid[text] = false
	}
	for _, text := range slices.Sorted(maps.Keys(valid)) {
		doc, err := yamldoc.Parse("a.yaml", []byte(text))
		require.NoError(t, err)
		_, err = load("a.yaml", text)
		assert.Equal(t, valid[text], err == nil, "the loader: %v\n%s", err, text)
		err = resolved.Validate(asJSON(doc))
		assert.Equal(t, valid[text], err == nil, "the schema: %v\n%s", err, text)
	}
}
