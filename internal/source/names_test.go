package source

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem/graph"
)

func fromText(t *testing.T, text string) *graph.Snapshot {
	g, err := load(t.Context(), "-", Options{Stdin: strings.NewReader(text)})
	require.NoError(t, err)
	return g
}

const ontology = `@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix body: <http://e/body#> . @prefix tool: <http://e/tool/> .
body:Hand rdfs:label "hand"@en ; body:partOf body:Arm ; a rdfs:Class .
body:Nail body:partOf body:Hand . tool:Nail tool:partOf tool:Class ; rdfs:label "Hand" .
body:Head a body:Part . tool:Head rdfs:label "Head" . body:Part a tool:Part .
<http://e/%C3%85land_Islands> a <urn:evoke:bank%251:17:01::> .`

func TestNode(t *testing.T) {
	g := fromText(t, ontology)
	for text, want := range map[string]string{
		"http://e/body#Hand":   "http://e/body#Hand",
		"<http://e/body#Hand>": "http://e/body#Hand",
		"Hand":                 "http://e/body#Hand",
		"#Hand":                "http://e/body#Hand",
		"Head":                 "http://e/tool/Head",
		"Part":                 "http://e/body#Part",
		"hand":                 "http://e/body#Hand",
		"tool:Nail":            "http://e/tool/Nail",
		"rdfs:Class":           "http://www.w3.org/2000/01/rdf-schema#Class",
		"Åland Islands":        "http://e/%C3%85land_Islands",
	} {
		n, err := Node(g, text)
		require.NoError(t, err)
		assert.Equal(t, want, g.Name(n))
	}
	_, err := Nodes(g, []string{"Nail", "Amr", "Bank", "", "@1"})
	assert.EqualError(t, err, `the node "Nail" is ambiguous; it may be http://e/body#Nail, http://e/tool/Nail
unknown node "Amr" (did you mean "Arm"?)
unknown node "Bank" (did you mean "bank%1:17:01::"?)
unknown node ""
unknown node "@1"`)
	assert.ErrorIs(t, err, ErrAmbiguous)
	assert.ErrorIs(t, err, ErrUnknown)
}

func TestANodeWithoutANameIsKnownByItsNumber(t *testing.T) {
	var b graph.Builder
	want := b.NewNode()
	g, err := b.Build()
	require.NoError(t, err)
	n, err := Node(g, "@1")
	require.NoError(t, err)
	assert.Equal(t, want, n)
}

func TestAttribute(t *testing.T) {
	g := fromText(t, ontology)
	name, err := Attribute(g, "label")
	require.NoError(t, err)
	assert.Equal(t, labels[0], name)
	_, err = Attribute(g, "partOf")
	assert.ErrorIs(t, err, ErrAmbiguous)
	_, err = Attribute(g, "lable")
	assert.EqualError(t, err, `unknown attribute "lable" (did you mean "label"?)`)
}

func TestAValueIsReadAsTheMemoryHoldsIt(t *testing.T) {
	g := fromText(t, `
int: {v: 1}
float: {v: 1.0}
text: {v: ["1", "2", "", a=b, int]}
link: {v: {node: [int, float]}}`)
	for text, want := range map[string]string{
		"v=1": "int", "v=1.0": "float", `v="1"`: "text", "v=2": "text", "v=": "text", "v=a=b": "text",
		"v=int": "text", "v=float": "link", "v=3": "", "w=1": "",
	} {
		c := Cue{Has: []string{text}}
		require.NoError(t, c.Check())
		terms, err := c.Terms(g, nil)
		require.NoError(t, err)
		found, err := new(cue.Matcher).Match(g, terms)
		require.NoError(t, err)
		assert.Equal(t, want, strings.Join(namesOf(g, found), " "), text)
	}
}
