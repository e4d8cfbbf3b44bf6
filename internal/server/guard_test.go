package server

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
)

const testToken = "0123456789abcdef"

// Validate opens nothing, so no address here is ever bound.
func TestOnlyLoopbackGoesWithoutAToken(t *testing.T) {
	validate := func(address, token string) error {
		c := DefaultConfig()
		c.Address, c.Token = address, token
		return c.Validate()
	}
	for _, address := range []string{DefaultConfig().Address, "localhost:0", "[::1]:80", "127.8.8.8:1"} {
		assert.NoError(t, validate(address, ""), address)
	}
	for _, address := range []string{":7411", "0.0.0.0:7411", "[::]:7411", "192.0.2.1:7411", "memory.example:7411", "localhost.example:7411"} {
		assert.ErrorContains(t, validate(address, ""), "needs a token", address)
		assert.NoError(t, validate(address, testToken), address)
	}
	assert.ErrorContains(t, validate("127.0.0.1:0", "short"), "at least 16")
	assert.ErrorContains(t, validate("7411", ""), "HOST:PORT")
	assert.ErrorContains(t, validate("localhost:99999", ""), "HOST:PORT")
}

func TestHostIsChecked(t *testing.T) {
	f := newFixture(t, func(c *Config) { c.Hosts = []string{"memory.example"} })
	for _, host := range []string{"localhost", "LOCALHOST:1", "127.0.0.1:7411", "[::1]:7411", "[::1]", "Memory.example:443"} {
		assert.Equal(t, http.StatusOK, f.send("GET /v1/stats", "", "Host", host).Code, host)
	}
	for _, host := range []string{"", "page.example:7411", "localhost.example", "127.0.0.1.example", "0.0.0.0:7411"} {
		for _, pattern := range []string{"GET /v1/stats", "GET /v1/health", "GET /"} {
			f.fails(codeForbidden, "--allow-host", pattern, "", "Host", host)
		}
	}
}

func TestOtherPagesAreRefused(t *testing.T) {
	f := newFixture(t)
	const deletion = `{"operations": [{"op": "delete", "node": "river"}]}`
	for _, header := range [][]string{
		{"Origin", "https://page.example"}, {"Origin", "null"}, {"Origin", "http://localhost:3000"},
		{"Sec-Fetch-Site", "cross-site"}, {"Sec-Fetch-Site", "same-site"}, {"Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate"},
	} {
		f.fails(codeForbidden, "other web pages", "POST /v1/transactions", deletion, header...)
		f.fails(codeForbidden, "other web pages", "GET /v1/nodes", "", header...)
	}
	assert.Equal(t, http.StatusOK, f.send("POST /v1/transactions", deletion, "Origin", "http://localhost:7411", "Sec-Fetch-Site", "same-origin").Code)
	page := f.send("GET /", "", "Sec-Fetch-Site", "cross-site", "Sec-Fetch-Mode", "navigate")
	assert.Equal(t, http.StatusOK, page.Code, "a link to the inspector works")
	assert.Contains(t, page.Header().Get("Content-Security-Policy"), "frame-ancestors 'none'")
}

func TestToken(t *testing.T) {
	f := newFixture(t, func(c *Config) { c.Token = testToken })
	for _, r := range f.routes {
		if r.name == "health" || r.name == "openapi" {
			f.ok(r.method+" "+r.path, "")
			continue
		}
		for _, given := range []string{"", "Bearer", "Bearer " + testToken[1:], "Basic " + testToken} {
			f.fails(codeUnauthorized, "Bearer", r.method+" "+r.path, "", "Authorization", given)
		}
	}
	assert.Equal(t, http.StatusOK, f.send("GET /v1/stats", "", "Authorization", "bearer "+testToken, "Host", "192.0.2.1:7411").Code)
	f.fails(codeForbidden, "--allow-host", "GET /v1/stats", "", "Authorization", "Bearer "+testToken, "Host", "page.example")
}

func TestReadOnly(t *testing.T) {
	f := newFixture(t, func(c *Config) { c.ReadOnly = true })
	for _, path := range []string{"transactions", "retrieve", "access", "feedback"} {
		f.fails(codeReadOnly, "read-only", "POST /v1/"+path, "{}")
	}
	assert.Contains(t, f.ok("POST /v1/batch", `{"calls": [{"call": "transact", "with": `+banks+`}]}`), `"read_only"`)
	assert.Equal(t, riverFirst, f.ranking(`{"text": "word=bank", "session": "`+f.newSessionID(`{"context": ["river"]}`)+`"}`))
}

func TestLimits(t *testing.T) {
	f := newFixture(t, func(c *Config) { c.Limits.BodyBytes = 300_000 })
	many := func(item string, n int) string { return "[" + item + strings.Repeat(","+item, n-1) + "]" }
	f.fails(codeTooLarge, "300000 bytes", "POST /v1/query", strings.Repeat(" ", 300_001))
	for _, c := range [][3]string{
		{"top", "query", `{"text": "word", "top": 1001}`},
		{"cursor", "query", `{"text": "word", "cursor": 9223372036854775807}`},
		{"nodes in a context", "query", `{"text": "word", "context": ` + many("1", maxContext+1) + `}`},
		{"terms", "query", `{"cue": {"word": ` + many("1", maxTerms+1) + `}}`},
		{"spreading.limit", "query", `{"text": "word", "settings": {"spreading.limit": 1000001}}`},
		{"× spreading.limit", "sessions", `{"context": [1, 2], "settings": {"spreading.limit": 600000}}`},
		{"operations", "transactions", `{"operations": ` + many(`{"op":"add"}`, maxOperations+1) + `}`},
		{"calls", "batch", `{"calls": ` + many(`{"call":"health"}`, maxCalls+1) + `}`},
	} {
		f.fails(codeLimit, c[0], "POST /v1/"+c[1], c[2])
	}
	f.fails(codeInvalid, "only when the server starts", "POST /v1/sessions", `{"settings": {"spreading.cache-bytes": 1000000000000}}`)

	f = newFixture(t, func(c *Config) { c.Limits.Timeout = -time.Second })
	f.fails(codeTimeout, "out of time", "POST /v1/transactions", `{"operations": [{"op": "delete", "node": "river"}]}`)
	_, err := f.memory.Find("river")
	assert.NoError(t, err)
}

var mistakes = [][3]string{
	{"query", "{\n \"cue\": {word: 1}}", "body:2:10: invalid character 'w'"},
	{"query", `{"cue": {"word": "bank"}`, "ends too soon"},
	{"query", `{"text": "word"} {}`, "more after"},
	{"query", `[]`, "want an object, but got a JSON array"},
	{"query", `{"top": "3"}`, "top: want a whole number, but got a JSON string"},
	{"query", `{"text": "word", "top": -1}`, "negative"},
	{"query", `{"contxet": []}`, `unknown field "contxet" (did you mean "context"?)`},
	{"query", ``, "invalid cue"},
	{"query", `{"cue": "word=bank"}`, "want an object such as"},
	{"query", `{"cue": {"word": null}}`, `"word": a value is a string`},
	{"query", `{"cue": {"word": [[1]]}}`, `"word": a value is a string`},
	{"query", `{"cue": {"word": []}}`, "has no value"},
	{"query", `{"cue": {"n": 9223372036854775808}}`, "too large for a 64-bit integer"},
	{"query", `{"cue": {"n": {"name": "x"}}}`, "a value is a string"},
	{"query", `{"where": [{"attribute": "year", "test": "less", "value": "old"}]}`, "only with a number"},
	{"query", `{"where": [{"attribute": "year"}]}`, "equals needs a value"},
	{"query", `{"text": "word=\"bank"}`, "not closed"},
	{"query", `{"text": "=bank"}`, "is not ATTR"},
	{"query", `{"text": "word", "context": [""]}`, "its name or its id"},
	{"query", `{"text": "word", "context": [{"strength": 1}]}`, "a node is missing"},
	{"query", `{"text": "word", "session": "x", "context": []}`, "not both"},
	{"query", `{"text": "word", "time": -1}`, "the time must be"},
	{"query", `{"text": "word", "settings": {"limit": 3}}`, "spreading.limit"},
	{"query", `{"text": "word", "settings": {"spreading": {"direction": "both"}}}`, "dotted keys"},
	{"query", strings.Repeat("[", 20_000), "exceeded max depth"},
	{"query?top=3", `{}`, "in a JSON body"},
	{"feedback", `{"right": "river"}`, "context, which is empty"},
	{"transactions", `{}`, "needs operations"},
	{"transactions", `{"operations": [{"op": "put"}]}`, "op must be one of"},
	{"transactions", `{"operations": [{"op": "delete", "node": 1, "facts": {"a": 1}}]}`, "use remove"},
	{"transactions", `{"operations": [{"op": "add", "node": 1, "facts": {"a": {"node": 2, "weight": -1}}}]}`, "weight"},
}

func TestMistakesAreExplained(t *testing.T) {
	f := newFixture(t)
	for _, m := range mistakes {
		f.fails(codeInvalid, m[2], "POST /v1/"+m[0], m[1])
	}
	f.fails(codeInvalid, `did you mean "limit"`, "GET /v1/nodes?limt=1", "")
	f.fails(codeInvalid, "limit: want a whole number", "GET /v1/nodes?limit=x", "")
	f.fails(codeInvalid, "name or its id", "GET /v1/node", "")
	f.fails(codeNoRoute, `did you mean "/v1/query"`, "POST /v1/qeury", "")
	f.fails(codeWrongMethod, "takes POST", "GET /v1/query", "")
}

func TestBodiesAsEditorsSaveThem(t *testing.T) {
	f := newFixture(t)
	f.ok("POST /v1/transactions", `{"operations": [{"op": "add", "node": "x", "facts": {"word": "café"}}]}`)
	const body = "{\"cue\":\r\n{\"word\": \"café\"}}\r\n"
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(body)
	require.NoError(t, err)
	for _, saved := range []string{body, "\ufeff" + body, wide} {
		assert.Equal(t, []string{"x"}, f.ranking(saved))
	}
}

func FuzzRequests(f *testing.F) {
	for i, m := range mistakes {
		f.Add(uint8(i), m[1][:min(200, len(m[1]))])
	}
	f.Add(uint8(0), banks)
	f.Add(uint8(1), `{"text": "word=bank year<=3", "context": [{"node": "boat"}], "settings": {"actr.latency-factor": 1}}`)
	paths := []string{"transactions", "explain", "retrieve", "sessions", "feedback", "batch", "recommend", "activate", "connect"}
	f.Fuzz(func(t *testing.T, path uint8, body string) {
		w := httptest.NewRecorder()
		newFixture(t).ServeHTTP(w, httptest.NewRequest("POST", fmt.Sprint("http://localhost/v1/", paths[int(path)%len(paths)]), strings.NewReader(body)))
		assert.NotEqual(t, http.StatusInternalServerError, w.Code, "%s", w.Body)
	})
}
