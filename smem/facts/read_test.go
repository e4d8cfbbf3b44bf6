package facts

import (
	"bytes"
	"compress/gzip"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

func read(name, text string, opts Options) (*graph.Snapshot, error) {
	var b graph.Builder
	if err := Read(context.Background(), &b, name, strings.NewReader(text), opts); err != nil {
		return nil, err
	}
	return b.Build()
}

func mustRead(t testing.TB, name, text string, opts Options) *graph.Snapshot {
	t.Helper()
	g, err := read(name, text, opts)
	require.NoError(t, err, text)
	return g
}

func written(t testing.TB, g *graph.Snapshot, f Format) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, Write(context.Background(), &out, g, f))
	return out.String()
}

// describe gives a line for each node, in stored order. Strings are in quotes,
// and a made-up name is "_".
func describe(g *graph.Snapshot) []string {
	name := func(n graph.Node) string {
		if format.IsAnonymous(g.Name(n)) {
			return "_"
		}
		return g.Name(n)
	}
	var lines []string
	for n := range g.Nodes() {
		line := name(n)
		for _, a := range g.Attrs(n) {
			if v := g.Value(a); v.Kind() == graph.KindString {
				line += fmt.Sprintf(" %s=%q", g.Text(a.Name), v.Text())
			} else {
				line += fmt.Sprintf(" %s=%v", g.Text(a.Name), v)
			}
		}
		for _, l := range g.Out(n) {
			if line += " " + g.Text(l.Relation) + ">" + name(l.Node); l.Weight != 1 {
				line += fmt.Sprintf("*%v", l.Weight)
			}
		}
		lines = append(lines, line)
	}
	return lines
}

func gzipped(t *testing.T, data []byte) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := w.Write(data)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return out.String()
}

func save(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

const (
	owlPrefixes = "@prefix : <e:> . @prefix owl: <http://www.w3.org/2002/07/owl#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .\n"
	mcpFile     = `{"type":"entity","name":"Zoë","entityType":"person","observations":["likes tea","007"]}
{"type":"relation","from":"Zoë","to":"Acme","relationType":"works_at"}`
)

// samples have no telling extension, so that their content is what is detected.
var samples = map[string]struct{ text, want string }{
	"yaml": {
		"# rivers\nriver: {word: [river, no, 007, 1, 1.0, '1', null], near: {node: bank, weight: 2}, source: {height: 12}}\nbank:\n",
		`river word="river" word="no" word="007" word=1 word=1.0 word="1" word="null" near>bank*2 source>_; _ height=12; bank`,
	},
	"yaml knowledge": {"knowledge:\n  a: [{p: {node: [c, b]}}, {q: {node: b}}]\n  b: {}\n---\nc: {}\n", "a p>c p>b q>b; b; c"},
	"yaml list":      {"- {node: a, x: 1}\n- {x: 2}\n- {x: 2}\n", "a x=1; _ x=2; _ x=2"},
	"json":           {"{\n\t\"a\": {\"s\": \"\\ud83d\\ude00\\/\", \"n\": [1e5, 2, true, null], \"to\": {\"node\": \"a\"}}}", `a s="😀/" n=100000.0 n=2 n="true" to>a`},
	"mcp":            {mcpFile, `Zoë type="person" observation="likes tea" observation="007" works_at>Acme; Acme`},
	"mcp array":      {`[{"type":"entity","name":"a"}, {"type":"relation","from":"a","to":"a","relationType":"p"}]`, "a p>a"},
	"mcp graph":      {`{"entities":[{"name":"a","entityType":"t"}],"relations":[{"from":"a","to":"a","relationType":"p"}]}`, `a type="t" p>a`},
	"edges":          {"source,target,weight\na,b,2\n", "a link>b*2; b"},
	"soar":           {"# facts\nsmem --add {(<a> ^w |x y| ^n 1 ^to @7 (0.5))}\n", `_ w="x y" n=1 to>@7*0.5; @7`},
	"n-triples":      {`<e:b> <e:p> "1"^^<http://www.w3.org/2001/XMLSchema#integer> .` + "\n<e:a> <e:p> _:x .\n", "e:a e:p>_; e:b e:p=1; _"},
	"turtle":         {"@prefix : <e:> .\n:a :p 'x'@en, 'x', 2.50 .", `e:a e:p="x" e:p^^@en="x" e:p=2.5 e:p^^http://www.w3.org/2001/XMLSchema#decimal="2.50" e:p^^http://www.w3.org/2001/XMLSchema#string="x"`},
	"rdf/xml":        {`<r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><r:Description xmlns="e:" r:about="e:a"><p>x</p></r:Description></r:RDF>`, `e:a e:p="x"`},
	"empty":          {"\n", ""},
}

func TestFormatsAreDetected(t *testing.T) {
	for name, c := range samples {
		windows := "\ufeff" + strings.ReplaceAll(c.text, "\n", "\r\n")
		for _, text := range []string{c.text, windows, gzipped(t, []byte(windows))} {
			assert.Equal(t, c.want, strings.Join(describe(mustRead(t, "f", text, Options{})), "; "), name)
		}
	}
}

func TestOWLBecomesDirectLinks(t *testing.T) {
	short := strings.NewReplacer("e:", "", "http://www.w3.org/2000/01/rdf-schema#", "", "http://www.w3.org/2002/07/owl#", "")
	for axioms, want := range map[string]string{
		`:A rdfs:label "a"; rdfs:subClassOf [ a owl:Restriction; owl:onProperty :p; owl:someValuesFrom :B ] .`:            `A label="a" p>B; B`,
		`:A owl:equivalentClass [ owl:intersectionOf ( :B [ owl:onProperty :p; owl:allValuesFrom :C ] ) ] .`:              "A p>C subClassOf>B; C; B",
		`[ owl:onProperty :p; owl:hasValue 3 ] owl:equivalentClass :A .`:                                                  "A p=3",
		`:A rdfs:subClassOf [ owl:onProperty [ owl:inverseOf :p ]; owl:someValuesFrom [ owl:unionOf ( :B :C ) ] ] .`:      "B p>A; C p>A; A",
		`:A rdfs:subClassOf [ owl:complementOf :B ], [ owl:unionOf ( :C ) ] . :p rdfs:domain [ owl:unionOf ( :B :C ) ] .`: "A disjointWith>B unionOf>C; p domain>B domain>C; B; C",
		`:A rdfs:subClassOf :B, [ owl:onProperty :p; owl:onClass :C; owl:maxQualifiedCardinality 0 ] .`:                   "A subClassOf>B; B (1 OWL axioms",
	} {
		got := ""
		g := mustRead(t, "f.owl", owlPrefixes+axioms, Options{Note: func(note string) { got = " (" + note[len("f.owl: "):][:12] }})
		assert.Equal(t, want, short.Replace(strings.Join(describe(g), "; "))+got)
		assert.Greater(t, mustRead(t, "f.owl", owlPrefixes+axioms, Options{RawOWL: true}).Size().Nodes, g.Size().Nodes)
	}
}

func TestMistakes(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"f.yaml", "a: {p: {node: b, wieght: 2}}\nb: 3\n", "f.yaml:1:18: unknown key \"wieght\" in a link (did you mean \"weight\"?)\nf.yaml:2:4: the node \"b\" must be a mapping"},
		{"f.yaml", "a: {p: {node: a, weight: -1}}", "f.yaml:1:15: a link's weight must be a finite number, 0 or more, not -1"},
		{"f.yaml", "a: {p: {node: a, weight: .nan}}", "not NaN"},
		{"f.yaml", "a: {n: 9223372036854775808}", "f.yaml:1:8: the number 9223372036854775808 does not fit in 64 bits"},
		{"f.yaml", "a: {n: [[1]]}", "cannot be a list inside a list"},
		{"f.json", "{\"a\":\n {\"n\": 9223372036854775808}}", "f.json:2:8: the number 9223372036854775808 does not fit"},
		{"f.json", `{"a": {}, "a": {}}`, `f.json:1:11: the key "a" is given twice`},
		{"f.json", "{\"a\": {\n\"b\": 1,}}", "f.json:2:8: this is not JSON"},
		{"f.json", `{"a": {`, "the JSON is cut short"},
		{"f.json", `{"@context": {}}`, "this is JSON-LD"},
		{"f.jsonl", mcpFile + "\n" + `{"type":"relation","from":"a","to":"b"}`, `f.jsonl:3:1: the line needs text as its "relationType"`},
		{"f.soar", "smem --add {(<a> ^n 9223372036854775808)}", "f.soar:1:"},
		{"f.soar", "smem --add {(<a> ^p <a> (-1))}", "f.soar:1:"},
		{"f.soar", "source other.soar", "a stream cannot source a file"},
		{"f.nt", "_:w <http://www.w3.org/1999/02/22-rdf-syntax-ns#subject> <e:a> .\n_:w <http://www.w3.org/1999/02/22-rdf-syntax-ns#predicate> <e:p> .\n" +
			"_:w <http://www.w3.org/1999/02/22-rdf-syntax-ns#object> <e:a> .\n_:w <urn:evoke:#weight> \"NaN\"^^<http://www.w3.org/2001/XMLSchema#double> .", "0 or more, not NaN"},
		{"f", "digraph g {\n}", "f: the format dot cannot be read"},
		{"f", "\x00\x01\x02\x03", "f: this is in no format that Evoke knows"},
	} {
		_, err := read(c.name, c.text, Options{})
		assert.ErrorContains(t, err, c.want)
	}
}

func TestLimits(t *testing.T) {
	for name, text := range map[string]string{
		"deep.json":    strings.Repeat(`{"a":`, 1000),
		"circular.ttl": owlPrefixes + ":A rdfs:subClassOf _:x . _:x owl:intersectionOf ( _:x ) .",
		"long.csv":     "a,b\n" + strings.Repeat("x", 17<<20),
	} {
		_, err := read(name, text, Options{})
		assert.ErrorIs(t, err, textio.ErrLimit, name)
	}
	aliases := "a0: &a0 {x: 1}\n"
	for i := range 40 {
		aliases += fmt.Sprintf("a%d: &a%[1]d {x: *a%d, y: *a%[2]d}\n", i+1, i)
	}
	_, err := read("f.yaml", aliases, Options{})
	assert.ErrorContains(t, err, "alias")
}

func TestNotes(t *testing.T) {
	var notes []string
	mustRead(t, "f.yaml", "rules: {}\nknowledge:\n  river: {near: {node: rivre}}\n  people: [{name: a}, {name: b}]\n", Options{Note: func(note string) { notes = append(notes, note) }})
	assert.Equal(t, []string{
		`f.yaml:1:1: only the facts under "knowledge" are read, not rules`,
		`f.yaml:4:11: the mappings in this list all describe one node, "people"; for a node each, put the list under "knowledge"`,
		`f.yaml:3:24: the node "rivre" is linked to, but not described here (did you mean "river"?)`,
	}, notes)
}

func sizeOf(t *testing.T, mem *smem.Memory) (size graph.Size) {
	require.NoError(t, mem.View(func(g *graph.Snapshot) error { size = g.Size(); return nil }))
	return size
}

func TestImportsRepeatButDoNotMergeStrangers(t *testing.T) {
	for name, text := range map[string]string{
		"f.yaml": "- {word: WORD}",
		"f.ttl":  "_:b <e:word> 'WORD' .",
		"f.soar": "smem --add {(<b> ^word WORD)}",
	} {
		mem := smem.New()
		one, other := save(t, name, text), save(t, name, strings.Replace(text, "WORD", "other", 1))
		for i, path := range []string{one, one, other, other, one} {
			require.NoError(t, Import(t.Context(), mem, Options{}, path))
			assert.Equal(t, min(1+i/2, 2), sizeOf(t, mem).Nodes, name)
		}
	}
}

func TestImportIsAllOrNothing(t *testing.T) {
	mem, good := smem.New(), save(t, "good.csv", "a,b\n")
	require.Error(t, Import(t.Context(), mem, Options{}, good, save(t, "bad.csv", "c,d,1\ne,f,-1\n")))

	ctx, cancel := context.WithCancel(t.Context())
	var seen [2]int64
	err := Import(ctx, mem, Options{Progress: func(done, total int64) { seen = [2]int64{done, total}; cancel() }}, good)
	assert.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, [2]int64{4, 4}, seen)
	assert.Zero(t, sizeOf(t, mem).Nodes)
}

// FuzzRead checks that whatever is read can be written as YAML and read back.
func FuzzRead(f *testing.F) {
	for _, c := range samples {
		f.Add(c.text)
	}
	f.Add(owlPrefixes + ":A rdfs:subClassOf [ owl:intersectionOf ( :B [ owl:onProperty :p; owl:someValuesFrom :C ] ) ] .")
	f.Fuzz(func(t *testing.T, text string) {
		if g, err := read("f", text, Options{}); err == nil {
			assert.Equal(t, describe(g), describe(mustRead(t, "f.yaml", written(t, g, YAML), Options{})))
		}
	})
}
