package server

import (
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem"
)

var moneyFirst, riverFirst = []string{"money-bank", "river-bank"}, []string{"river-bank", "money-bank"}

func TestQueryGivesWhatTheGoAPIDoes(t *testing.T) {
	f := newFixture(t)
	session := f.memory.NewSession()
	boat, err := f.memory.Find("boat")
	require.NoError(t, err)
	require.NoError(t, session.SetStrength(boat, 2))
	want, err := session.Top(0, cue.Has("word", "bank"))
	require.NoError(t, err)

	got := parse[queryResponse](t, f.ok("POST /v1/query", `{"cue": {"word": "bank"}, "context": [{"node": "boat", "strength": 2}]}`))
	assert.Equal(t, mapped(want, hitOf), got.Results)
	assert.InDelta(t, 2*0.9*0.9/2, got.Results[0].Spread, 1e-9)
	assert.Equal(t, moneyFirst, f.ranking(`{"cue": {"word": "bank"}}`), "a request's context does not outlive it")
	assert.Equal(t, moneyFirst, f.ranking(`{"cue": {"word": "bank"}, "context": ["boat"], "settings": {"spreading.depth": 1}}`))
	assert.Equal(t, moneyFirst, f.ranking(`{"cue": {"word": "bank"}, "context": ["boat"], "settings": {"spreading.relations": {"on": 0}}}`))
}

func TestCues(t *testing.T) {
	f := newFixture(t)
	for body, want := range map[string][]string{
		`"cue": {"word": "bank", "kind": {"node": "slope"}}`:                           {"river-bank"},
		`"cue": {"year": 1200.0}`:                                                      {},
		`"cue": {"near": [{"node": "water"}, {"node": "river-bank"}]}`:                 {"river"},
		`"cue": {"word": "bank"}, "prohibit": [1]`:                                     {"river-bank"},
		`"where": [{"attribute": "year", "test": "less", "value": 1400}]`:              {"river-bank"},
		`"where": [{"attribute": "year", "test": "at-most", "value": 1400}]`:           moneyFirst,
		`"where": [{"attribute": "year", "test": "greater", "value": 1200}]`:           {"money-bank"},
		`"where": [{"attribute": "year", "test": "at-least", "value": 1200}]`:          moneyFirst,
		`"where": [{"attribute": "year", "test": "min"}]`:                              {"river-bank"},
		`"where": [{"attribute": "year", "test": "max"}]`:                              {"money-bank"},
		`"text": "kind", "where": [{"attribute": "word", "test": "any", "not": true}]`: {"slope"},
		`"text": "word=bank", "reaches": [{"node": "land", "via": ["kind"]}]`:          {"river-bank"},
		`"text": "word=bank", "reaches": [{"node": "loan", "via": ["^from"]}]`:         {"money-bank"},
		`"text": "year", "reaches": [{"node": "land", "via": ["kind"], "not": true}]`:  {"money-bank"},
		`"text": " word=\"bank\"  kind!=slope "`:                                       {"money-bank"},
		`"text": "year>=1200 year<1400"`:                                               {"river-bank"},
		`"text": "word=\"river bank\""`:                                                {},
	} {
		assert.Equal(t, want, f.ranking("{"+body+"}"), body)
	}
	assert.Contains(t, f.ok("POST /v1/query", `{"cue": {"wrod": "bank"}}`), `did you mean \"word\"?`)
}

func TestExplainGivesSourcesAndPaths(t *testing.T) {
	f := newFixture(t)
	say := func(s step) string { return fmt.Sprint(s.Relation, " ", s.Backward, " ", s.Name) }
	best := parse[explainResponse](t, f.ok("POST /v1/explain", `{"cue": {"word": "bank"}, "context": ["boat", "river"]}`)).Results[0]
	require.Len(t, best.Sources, 2)
	assert.InDelta(t, best.Spread, best.Sources[0].Spread+best.Sources[1].Spread, 1e-9)
	assert.Equal(t, []string{" false boat", "on false river", "near false river-bank"}, mapped(best.Sources[1].Path, say))

	best = parse[explainResponse](t, f.ok("POST /v1/explain", `{"text": "year", "context": ["slope"], "settings": {"spreading.direction": "backward"}}`)).Results[0]
	assert.Equal(t, []string{" false slope", "kind true river-bank"}, mapped(best.Sources[0].Path, say))
}

func TestUseAndFeedbackChangeTheRanking(t *testing.T) {
	f := newFixture(t)
	assert.JSONEq(t, `{"result": null}`, f.ok("POST /v1/retrieve", `{"cue": {"word": "brink"}}`))
	f.ok("POST /v1/feedback", `{"context": ["water"], "right": "river-bank", "wrong": ["money-bank"]}`)
	assert.Equal(t, riverFirst, f.ranking(`{"cue": {"word": "bank"}, "context": ["water"]}`))
	assert.Equal(t, moneyFirst, f.ranking(`{"cue": {"word": "bank"}}`))

	assert.Equal(t, "river-bank", parse[retrieveResponse](t, f.ok("POST /v1/retrieve", `{"cue": {"word": "bank"}, "context": ["river"]}`)).Result.Name)
	assert.Equal(t, riverFirst, f.ranking(`{"cue": {"word": "bank"}}`))
	f.ok("POST /v1/access", `{"nodes": ["money-bank"], "time": 96}`)
	best := parse[queryResponse](t, f.ok("POST /v1/query", `{"cue": {"word": "bank"}, "time": 100}`)).Results[0]
	assert.InDelta(t, -0.693147, best.BaseLevel, 1e-6, "ln 4^-0.5")
	assert.Contains(t, f.ok("GET /v1/node?name=money-bank", ""), `"accesses":1,"last_access":96`)
}

func TestValuesComeBackExactly(t *testing.T) {
	f := newFixture(t)
	values := []string{`1`, `1.0`, `"1"`, `""`, `"007"`, `"@N1"`, `258285825825`, `9223372036854775807`, `0.30000000000000004`, `1e+100`, `-0.0`, `"Жук 日本"`, `"a\"b\\c\n"`, `{"float":"nan"}`, `{"float":"-inf"}`}
	const name = "../a b/?c=%20#é"
	f.ok("POST /v1/transactions", fmt.Sprintf(`{"operations": [{"op": "add", "node": %q, "facts": {"v": [%s], "v": {"node": "river", "weight": 0}}}]}`, name, strings.Join(values, ",")))
	got := f.ok("GET /v1/node?name="+url.QueryEscape(name), "")
	assert.Contains(t, got, `{"attribute":"v","value":`+strings.Join(values, `},{"attribute":"v","value":`)+`}`)
	assert.Contains(t, got, `"name":"river","about":"river"},"weight":0}`)
	for _, v := range values {
		assert.Equal(t, []string{name}, f.ranking(`{"cue": {"v": `+v+`}}`), v)
	}
}

func TestTransactions(t *testing.T) {
	f := newFixture(t)
	transact := func(operations string) string { return `{"operations": [` + operations + `]}` }
	const post = "POST /v1/transactions"
	before := f.ok("GET /v1/stats", "")
	f.fails(codeNoNode, `operations[1]: there is no node named "sea"`, post, transact(`{"op": "add", "node": "new"}, {"op": "delete", "node": "sea"}`))
	f.fails(codeConflict, `"year" is not 1`, post, transact(`{"op": "delete", "node": "boat"}, {"op": "require", "node": 1, "facts": {"year": 1}}`))
	f.fails(codeConflict, "already has", post, transact(`{"op": "require", "node": 1, "facts": {"year": []}}`))
	f.fails(codeConflict, "does not exist", post, transact(`{"op": "require", "node": "sea"}`))
	assert.Equal(t, before, f.ok("GET /v1/stats", ""))

	f.ok(post, transact(`{"op": "require", "node": 1, "facts": {"year": 1400}}, {"op": "set", "node": 1, "facts": {"year": 1100, "kind": []}},
		{"op": "remove", "node": "river", "facts": {"near": {"node": "water"}}}, {"op": "clear", "node": "loan"}, {"op": "delete", "node": "boat"}`))
	assert.Equal(t, []string{"money-bank"}, f.ranking(`{"text": "year<1200"}`))
	assert.Equal(t, []string{"river-bank", "slope"}, f.ranking(`{"text": "kind"}`))
	assert.Empty(t, f.ranking(`{"text": "near=water"}`))
	assert.Equal(t, []string{"money-bank", "river-bank", "river"}, f.ranking(`{"text": "word"}`))
	f.fails(codeNoNode, "boat", "GET /v1/node?name=boat", "")

	id := parse[transactResponse](t, f.ok(post, transact(`{"op": "add", "facts": {"word": "nameless"}}`))).Nodes[0]
	assert.Contains(t, f.ok(fmt.Sprint("GET /v1/node?id=", id), ""), `"name":"","about":"nameless"`)
}

func TestSessions(t *testing.T) {
	f := newFixture(t)
	id, other := f.newSessionID(`{"context": ["river"]}`), f.newSessionID("")
	path, query := "/v1/sessions/"+id, `{"cue": {"word": "bank"}, "session": "`+id+`"}`
	assert.Equal(t, riverFirst, f.ranking(query))
	assert.Equal(t, moneyFirst, f.ranking(strings.Replace(query, id, other, 1)))

	f.ok("PATCH "+path+"/context", `{"attend": [{"node": "loan", "strength": 3}]}`)
	assert.Equal(t, moneyFirst, f.ranking(query))
	before := f.ok("GET "+path, "")
	assert.Len(t, parse[sessionResponse](t, before).Context, 2)
	f.fails(codeNoNode, `did you mean "boat"`, "PATCH "+path+"/context", `{"release": ["loan"], "attend": ["baot"]}`)
	f.fails(codeInvalid, "strength", "PUT "+path+"/context", `{"context": [{"node": "boat", "strength": -1}]}`)
	f.fails(codeInvalid, "spreading.limit", "PATCH "+path, `{"settings": {"decay": 0.1, "spreading.limit": "many"}}`)
	assert.Equal(t, before, f.ok("GET "+path, ""), "a change that fails changes nothing")

	f.ok("PATCH "+path+"/context", `{"release": ["loan"]}`)
	assert.Equal(t, riverFirst, f.ranking(query))
	assert.Contains(t, f.ok("PATCH "+path, `{"settings": {"spreading.direction": "backward"}}`), `"settings":{"spreading.direction":"backward"}`)
	assert.Equal(t, moneyFirst, f.ranking(query))
	f.ok("POST /v1/transactions", `{"operations": [{"op": "delete", "node": "river"}]}`)
	assert.Contains(t, f.ok("GET "+path, ""), `"context":[]`)

	f.ok("DELETE "+path, "")
	f.fails(codeNoSession, id, "POST /v1/query", query)
}

func TestSessionsAreLimitedAndExpire(t *testing.T) {
	f := newFixture(t, func(c *Config) { c.Limits.Sessions, c.Limits.Idle = 2, time.Minute })
	now := time.Now()
	f.sessions.now = func() time.Time { return now }
	f.fails(codeNoNode, "sea", "POST /v1/sessions", `{"context": ["sea"]}`)
	used, unused := f.newSessionID(""), f.newSessionID("")
	f.fails(codeSessionsFull, "limit of 2", "POST /v1/sessions", "")
	first := parse[sessionList](t, f.ok("GET /v1/sessions?limit=1", ""))
	assert.EqualValues(t, used, first.Sessions[0].Session)
	assert.EqualValues(t, unused, parse[sessionList](t, f.ok(fmt.Sprint("GET /v1/sessions?cursor=", first.Next), "")).Sessions[0].Session)

	now = now.Add(40 * time.Second)
	f.ok("GET /v1/sessions/"+used, "")
	now = now.Add(40 * time.Second)
	f.ok("GET /v1/sessions/"+used, "")
	f.fails(codeNoSession, "1m0s without use", "GET /v1/sessions/"+unused, "")
	f.newSessionID("")
}

func TestOnlySessionsLearnCooccurrence(t *testing.T) {
	f := newFixture(t)
	settings := f.memory.Settings()
	settings.Learning.Cooccurrence = 0.5
	require.NoError(t, f.memory.Configure(settings))
	const together, question = `"context": ["water", "river-bank"]`, `{"cue": {"word": "bank"}, "context": ["water"]}`
	config := DefaultConfig()
	config.ReadOnly = true
	fixture{New(f.memory, config), t}.newSessionID("{" + together + "}")
	f = fixture{New(f.memory, DefaultConfig()), t}
	f.ranking(`{"text": "word", ` + together + "}")
	assert.Equal(t, moneyFirst, f.ranking(question))
	f.newSessionID("{" + together + "}")
	assert.Equal(t, riverFirst, f.ranking(question))
}

func TestPagesJoinUpToTheWholeList(t *testing.T) {
	f := newFixture(t)
	for _, list := range []struct{ key, pattern, body string }{
		{"nodes", "GET /v1/nodes?limit=SIZE&cursor=AT", ""},
		{"nodes", "GET /v1/nodes?search=RIV&limit=SIZE&cursor=AT", ""},
		{"facts", "GET /v1/node?name=river&limit=SIZE&cursor=AT", ""},
		{"results", "POST /v1/query", `{"text": "word", "context": ["boat"], "top": SIZE, "cursor": AT}`},
		{"results", "POST /v1/explain", `{"text": "word", "context": ["boat"], "top": SIZE, "cursor": AT}`},
		{"results", "POST /v1/recommend", `{"seeds": ["river"], "top": SIZE, "cursor": AT}`},
		{"results", "POST /v1/activate", `{"query": "(node(name='river'))", "top": SIZE, "cursor": AT}`},
		{"paths", "POST /v1/connect", `{"nodes": ["boat", "water", "slope"], "top": SIZE, "cursor": AT}`},
	} {
		read := func(size int) (items []any) {
			for at := any(0); at != nil; {
				fill := strings.NewReplacer("SIZE", fmt.Sprint(size), "AT", fmt.Sprint(at))
				page := parse[map[string]any](t, f.ok(fill.Replace(list.pattern), fill.Replace(list.body)))
				require.LessOrEqual(t, len(page[list.key].([]any)), size)
				items, at = append(items, page[list.key].([]any)...), page["next"]
			}
			return items
		}
		whole := read(1000)
		assert.Greater(t, len(whole), 1, list.pattern)
		assert.Equal(t, whole, read(1), list.pattern)
	}
	assert.Len(t, parse[nodeList](t, f.ok("GET /v1/nodes?search=RIVER&match=whole", "")).Nodes, 1)
}

func TestTasks(t *testing.T) {
	f := newFixture(t)
	assert.Contains(t, f.ok("POST /v1/connect", `{"nodes": ["boat", "slope"]}`), `"nodes":["boat","river","river-bank","slope"]`)
	assert.Contains(t, f.ok("POST /v1/connect", `{"nodes": ["boat", "loan"]}`), `"paths":[]`)
	assert.Contains(t, f.ok("POST /v1/recommend", `{"seeds": ["boat"]}`), `"name":"slope"`)
	assert.NotContains(t, f.ok("POST /v1/recommend", `{"seeds": ["boat"], "settings": {"max-distance": 1}}`), `"name":"slope"`)
	assert.Contains(t, f.ok("POST /v1/activate", `{"query": "(node(name='boat'); node(name='water')); SAProperties: MaxIteration=1"}`), `"distance":[1,1]`)
	f.fails(codeInvalid, "max-distance", "POST /v1/recommend", `{"seeds": ["boat"], "settings": {"max-distanse": 1}}`)
	f.fails(codeInvalid, "seed", "POST /v1/recommend", `{}`)
	f.fails(codeInvalid, "1:2", "POST /v1/activate", `{"query": "(nod"}`)
	f.fails(codeNoNode, "sea", "POST /v1/connect", `{"nodes": ["boat", "sea"]}`)
	f.fails(codeLimit, "too many nodes", "POST /v1/connect", `{"nodes": ["boat", "slope"], "settings": {"max-nodes": 3}}`)
}

func TestBatch(t *testing.T) {
	f := newFixture(t)
	calls := strings.ReplaceAll(`"calls": [
		{"call": "set_context", "with": {"session": "ID", "context": ["river"]}},
		{"call": "retrieve", "with": {"session": "ID", "cue": {"word": "bank"}}},
		{"call": "get_node", "with": {"name": "sea"}}, {"call": "health"}]`, "ID", f.newSessionID(""))
	results := parse[batchResponse](t, f.ok("POST /v1/batch", "{"+calls+"}")).Results
	require.Len(t, results, 3)
	assert.Contains(t, string(results[1].Result), "river-bank")
	assert.Equal(t, codeNoNode, results[2].Error.Code)
	assert.Len(t, parse[batchResponse](t, f.ok("POST /v1/batch", `{"keep_going": true, `+calls+"}")).Results, 4)

	f.fails(codeInvalid, `did you mean "query"`, "POST /v1/batch", `{"calls": [{"call": "access", "with": {"nodes": ["boat"]}}, {"call": "qeury"}]}`)
	assert.Contains(t, f.ok("GET /v1/node?name=boat", ""), `"accesses":0`)
	f.fails(codeInvalid, "cannot be part", "POST /v1/batch", `{"calls": [{"call": "batch"}]}`)
}

func TestAnEmptyMemoryAnswers(t *testing.T) {
	f := fixture{New(smem.New(), DefaultConfig()), t}
	assert.Empty(t, f.ranking(`{"cue": {"word": "bank"}}`))
	assert.JSONEq(t, `{"nodes": []}`, f.ok("GET /v1/nodes", ""))
}

func TestMetrics(t *testing.T) {
	f := newFixture(t)
	f.ranking(`{"text": "word=bank", "context": ["river"]}`)
	f.send("POST /v1/query", "{")
	f.send("GET /v1/stats", "", "Origin", "null")
	text := f.ok("GET /metrics", "")
	for _, line := range []string{
		"evoke_nodes 9", "evoke_refused_total 1", "evoke_traversals_total 1",
		`evoke_calls_total{operation="query",status="2xx"} 1`, `evoke_calls_total{operation="query",status="4xx"} 1`,
		`evoke_call_duration_seconds_bucket{operation="query",le="+Inf"} 2`, `evoke_call_duration_seconds_count{operation="query"} 2`,
	} {
		assert.Contains(t, text, "\n"+line+"\n")
	}
	assert.Regexp(t, `\A((# (HELP|TYPE) \w+ .+|\w+(\{\w+="[^"]+"(,\w+="[^"]+")*\})? [-+.\de]+)\n)+\z`, text)
}
