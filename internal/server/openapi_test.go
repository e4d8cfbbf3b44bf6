package server

import (
	"encoding/json"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func (f fixture) document() apiDocument {
	text, err := f.openAPI(f.t.Context(), nil)
	require.NoError(f.t, err)
	return parse[apiDocument](f.t, string(text))
}

// validators holds a validator for each operation's "request", "200" and "default".
var validators sync.Map

func (f fixture) validator(method, path, part string) *jsonschema.Resolved {
	key := method + path + part
	if v, ok := validators.Load(key); ok {
		return v.(*jsonschema.Resolved)
	}
	doc := f.document()
	op, ok := doc.Paths[path][strings.ToLower(method)]
	require.True(f.t, ok, "%s %s is not in the document", method, path)
	body := op.Responses[part]
	if part == "request" {
		body = *op.Body
	}
	root := body.Content["application/json"]["schema"]
	root.Defs = doc.Components.Schemas
	text, err := json.Marshal(root)
	require.NoError(f.t, err)
	resolved, err := parse[*schema](f.t, strings.ReplaceAll(string(text), "#/components/schemas/", "#/$defs/")).Resolve(nil)
	require.NoError(f.t, err)
	validators.Store(key, resolved)
	return resolved
}

func (f fixture) checkAgainstDocument(req *http.Request, body string, w *httptest.ResponseRecorder) {
	f.t.Helper()
	method, path, routed := strings.Cut(req.Pattern, " ")
	if !routed || w.Header().Get("Content-Type") != "application/json" {
		return
	}
	part := "default"
	if w.Code == http.StatusOK {
		if part = "200"; json.Valid([]byte(body)) {
			require.NoError(f.t, f.validator(method, path, "request").Validate(parse[any](f.t, body)), body)
		}
	}
	require.NoError(f.t, f.validator(method, path, part).Validate(parse[any](f.t, w.Body.String())), "%s", w.Body)
}

func TestEveryDocumentedOperationAnswersAsDocumented(t *testing.T) {
	bodies := map[string]string{
		"transact": banks, "create_session": `{}`, "configure_session": `{"settings": {"decay": 0.4}}`,
		"set_context": `{"context": ["river"]}`, "change_context": `{"attend": [{"node": 1, "strength": 2}]}`,
		"query": `{"cue": {"word": "bank"}}`, "explain": `{"text": "word=bank", "context": ["boat"]}`, "retrieve": `{"cue": {"word": "bank"}}`,
		"access": `{"nodes": ["river"]}`, "feedback": `{"right": "river-bank", "context": ["boat"]}`,
		"recommend": `{"seeds": ["boat"]}`, "activate": `{"query": "(node(name='boat'))"}`, "connect": `{"nodes": ["boat", "slope"]}`,
		"batch": `{"calls": [{"call": "stats"}, {"call": "get_node"}]}`,
	}
	f := newFixture(t)
	manual, err := os.ReadFile("../../docs/server.md")
	require.NoError(t, err)
	var documented []string
	for path, operations := range parse[apiDocument](t, f.ok("GET /v1/openapi.json", "")).Paths {
		for method, op := range operations {
			pattern := strings.ToUpper(method) + " " + path
			assert.Contains(t, string(manual), "`"+pattern+"` | `"+op.ID+"`")
			if op.ID == "get_node" {
				pattern += "?name=river"
			}
			f.ok(strings.Replace(pattern, "{session}", f.newSessionID(""), 1), bodies[op.ID])
			assert.Equal(t, strings.Contains(path, "{"), slices.ContainsFunc(op.Parameters, func(p apiParameter) bool { return p.In == "path" }), op.ID)
			documented = append(documented, op.ID)
		}
	}
	assert.ElementsMatch(t, mapped(f.routes, func(r *route) string { return r.name }), documented)
	for c := range maps.Keys(statusOf) {
		assert.Contains(t, string(manual), "`"+c+"`")
	}
}

func TestTheDocumentRefusesWhatTheServerDoes(t *testing.T) {
	f := newFixture(t)
	for _, body := range []string{`{"cue": {"word": true}}`, `{"cues": {}}`, `{"context": [1.5]}`, `{"where": [{"attribute": "a", "test": "near"}]}`} {
		assert.Error(t, f.validator("POST", "/v1/query", "request").Validate(parse[any](t, body)), body)
		assert.Equal(t, http.StatusBadRequest, f.send("POST /v1/query", body).Code, body)
	}
}
