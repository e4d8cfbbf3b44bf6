package connect_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/vector"
	"github.com/evoke/evoke/tasks/connect"
)

const awkward = `<script>"Tom" & 'Jerry'\` + "\x01"

func articles(t testing.TB) *smem.Memory {
	mem := smem.New()
	require.NoError(t, mem.Update(func(tx *smem.Tx) error {
		for _, link := range [][3]string{
			{"Spreading Activation", "link", "Semantic Web"}, {"Wikipedia", "link", "Semantic Web"},
			{"Wikipedia", "http://example.org/seeAlso", awkward}, {awkward, "link", "Spreading Activation"},
			{"http://a.example/Twin", "link", "http://b.example/Twin"}, {"http://b.example/Twin", "link", "http://a.example/Twin"},
		} {
			tx.Link(tx.Node(link[0]), link[1], tx.Node(link[2]))
		}
		for name, year := range map[string]int64{"Wikipedia": 2001, "Semantic Web": 2001, "Spreading Activation": 1975} {
			tx.Add(tx.Node(name), "year", graph.Int(year))
		}
		tx.Add(tx.Node("Wikipedia"), "name", graph.String("The free encyclopedia"))
		return nil
	}))
	return mem
}

const papersQuery = `(node(name='Spreading Activation'); node(name='Wikipedia')); SAProperties:
Th:0.4; Decay: 0.8; Types=all; Incoming=true; MaxIteration=3`

func activate(t *testing.T, text string) (connect.Activations, error) {
	q, err := connect.ParseQuery(text)
	if err != nil {
		return connect.Activations{}, err
	}
	return connect.Activate(t.Context(), articles(t), q)
}

func TestThePapersQuery(t *testing.T) {
	q, err := connect.ParseQuery(papersQuery)
	require.NoError(t, err)
	assert.Equal(t, vector.Settings{Threshold: 0.4, Decay: 0.8, Incoming: true, Iterations: 3, MaxNodes: 5_000_000}, q.Settings)
	bound, err := connect.Bound(t.Context(), articles(t), q)
	require.NoError(t, err)
	assert.Equal(t, 4, bound)

	// The four nodes are a ring. Semantic Web gets 1 from each seed, and in the third
	// iteration both seeds send it both elements, at 0.8².
	a, err := activate(t, papersQuery)
	require.NoError(t, err)
	assert.Equal(t, []string{"Spreading Activation", "Wikipedia"}, a.Initial)
	assert.Equal(t, "Semantic Web", a.Results[0].Name)
	assert.InDeltaSlice(t, []float64{2.28, 2.28}, a.Results[0].Partial, 1e-12)
	assert.Equal(t, []int{3, 3}, a.Results[0].Impulses)
	assert.Equal(t, []int{1, 1}, a.Results[0].Distance)
}

func TestInitialNodes(t *testing.T) {
	for text, want := range map[string]string{
		`(node(name=Wikipedia;););`:                           "Wikipedia",
		"\uFEFF ( NODE ( name = Semantic Web ) )\r\n":         "Semantic Web",
		`(node(name=‘Wikipedia’) node(name="Semantic Web"))`:  "Wikipedia|Semantic Web",
		`(node(name='The free encyclopedia'))`:                "Wikipedia",
		`(node(year=2001))`:                                   "Semantic Web|Wikipedia",
		`(node(year='2001'; link='Semantic Web'))`:            "Wikipedia",
		`(node(name=http://a.example/Twin))`:                  "http://a.example/Twin",
		`(node(name='<script>"Tom" & ''Jerry\'\\` + "\x01'))": awkward,
	} {
		a, err := activate(t, text)
		require.NoError(t, err, text)
		assert.Equal(t, want, strings.Join(a.Initial, "|"), text)
	}
}

func TestTypes(t *testing.T) {
	for types, want := range map[string]int{
		"all": 3, "(all)": 3, "link": 2, "(seeAlso)": 2, "(link seeAlso)": 3, "[link, 'seeAlso']": 3, "(link; seeAlso;)": 3,
		"link,http://example.org/seeAlso": 3,
	} {
		a, err := activate(t, "(node(name=Wikipedia)); SAProperties: Types="+types+"; maxiteration:1;")
		require.NoError(t, err, types)
		assert.Len(t, a.Results, want, types)
	}
}

func TestMistakesHaveAColumn(t *testing.T) {
	const start = "(node(name=Wikipedia)); SAProperties: "
	// Each query has § where the mistake is.
	for marked, want := range map[string]string{
		"§":                                        `expected "(" and the initial nodes`,
		"(§)":                                      `expected "node", not ")"`,
		"(node(name=a); §nod(name=b))":             `expected "node" or ")", not "nod"`,
		"(node(name§))":                            `expected "="`,
		"(node(name=§))":                           "expected a value",
		"(node(name=§'é))":                         "never closed",
		"(node(name='é' §x))":                      `expected ";" or ")"`,
		"(node(name=a)§":                           "not the end of the query",
		"(node(name=a)); §Th:1":                    `expected "SAProperties:"`,
		start + "§Decoy:1":                         `did you mean "Decay"`,
		start + "Th §1":                            `expected ":" or "=" after Th`,
		start + "Th:§high":                         `Th: want a number, not "high"`,
		start + "Decay:§1.5":                       "from 0 to 1",
		start + "Th:1 §Decay:1":                    `expected ";"`,
		start + "Th:1;\n\t§th:2":                   "Th is given twice",
		start + "Incoming=§maybe":                  "want true or false",
		start + "MaxIteration=§-1":                 "want a whole number",
		start + "Types=(link§":                     `expected ")"`,
		start + "Types=(link §lnik)":               `did you mean "link"`,
		"(node(name=§Wikipdia))":                   `did you mean "Wikipedia"`,
		"(node(name=§Twin))":                       "it may be http://a.example/Twin, http://b.example/Twin",
		"(node(§yeat=1))":                          `did you mean "year"`,
		"(§node(year=1))":                          "no node has these properties",
		"(node(year=2001); §node(name=Wikipedia))": `"Wikipedia" is given twice`,
	} {
		before, after, _ := strings.Cut(marked, "§")
		lines := strings.Split(before, "\n")
		_, err := activate(t, before+after)
		var mistake *diag.Error
		require.ErrorAs(t, err, &mistake, marked)
		assert.Equal(t, diag.Pos{File: "query", Line: len(lines), Column: len([]rune(lines[len(lines)-1])) + 1}, mistake.Pos, marked)
		assert.ErrorContains(t, err, want, marked)
	}
	_, err := connect.ParseQuery("(node(é))")
	assert.EqualError(t, err, "query:1:8: expected \"=\", not \")\"\n  (node(é))\n         ^")
}

func TestQueryLimits(t *testing.T) {
	for want, text := range map[string]string{
		"the most is 65536":  strings.Repeat(" ", 70_000),
		"more than 64":       "(" + strings.Repeat("node(a=b);", 65) + ")",
		"more than 256 prop": "(node(" + strings.Repeat("a=b;", 257) + "))",
	} {
		_, err := connect.ParseQuery(text)
		assert.ErrorContains(t, err, want)
	}
}

func FuzzQuery(f *testing.F) {
	f.Add(papersQuery)
	f.Add(`(node(year=2001;link="a\"";);node()); SAProperties= Types=[a, 'b''c'; ‘d’]`)
	mem := articles(f)
	f.Fuzz(func(t *testing.T, text string) {
		q, err := connect.ParseQuery(text)
		if err != nil {
			require.True(t, errors.As(err, new(*diag.Error)) || len(text) > 64<<10)
			return
		}
		require.NoError(t, q.Settings.Validate())
		if a, err := connect.Activate(t.Context(), mem, q); err == nil {
			bound, err := connect.Bound(t.Context(), mem, q)
			require.NoError(t, err)
			require.GreaterOrEqual(t, bound, len(a.Results))
		}
	})
}

func TestRead(t *testing.T) {
	r := connect.NewRequest()
	require.NoError(t, r.Read("r.json", []byte(`{"nodes": ["Wikipedia", "Spreading Activation"], "avoid": "Semantic Web", "types": ["link", "seeAlso"]}`)))
	report, err := connect.Run(t.Context(), articles(t), r)
	require.NoError(t, err)
	require.Len(t, report.Paths, 1)
	assert.Equal(t, []string{"Wikipedia", awkward, "Spreading Activation"}, report.Paths[0].Nodes)
	assert.Equal(t, []connect.Link{{Relation: "http://example.org/seeAlso"}, {Relation: "link"}}, report.Paths[0].Links)

	before := r
	assert.EqualError(t, r.Read("r.yaml", []byte("decay: 2\ntop: 3\niteration: 1")), `r.yaml:1:8: decay: the decay must be from 0 to 1
r.yaml:3:1: unknown key "iteration" in the settings (did you mean "iterations"?)`)
	assert.Equal(t, before, r)
}

func TestNamesStayTextInDrawings(t *testing.T) {
	report, err := connect.Run(t.Context(), articles(t), papersRequest("Wikipedia", "Spreading Activation", "http://a.example/Twin"))
	require.NoError(t, err)
	elements, text := map[string]int{}, ""
	for d := xml.NewDecoder(bytes.NewReader(report.SVG())); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		require.NoError(t, err)
		switch token := token.(type) {
		case xml.StartElement:
			elements[token.Name.Local]++
		case xml.CharData:
			text += string(token)
		}
	}
	assert.Equal(t, 5, elements["g"], "a box for each node, with the one that has no path")
	assert.Equal(t, 4+1, elements["path"], "four links and the arrowhead")
	assert.Zero(t, elements["script"])
	assert.Contains(t, text, `<script>"Tom" & 'Jerry'`)
	assert.NotRegexp(t, `NaN|%!`, string(report.SVG()))

	dot := string(report.DOT())
	assert.Contains(t, dot, `[label="<script>\"Tom\" &amp; 'Jerry'\\\\x01\n2"]`)
	assert.Contains(t, dot, `n1 -> n3 [label="link", style=bold];`)
}
