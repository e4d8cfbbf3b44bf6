package rdf

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/textio"
)

// The W3C suites are run through a memory, by the tests of smem/facts.

type parser func(text *textio.Reader, base string, emit func(Triple)) error

func readNTriples(text *textio.Reader, _ string, emit func(Triple)) error {
	return ReadNTriples(text, emit)
}

// parse returns the document as N-Triples.
func parse(read parser, document string) (string, error) {
	var out []byte
	text := textio.NewReader("f", strings.NewReader(document))
	text.KeepInnerCRLF()
	err := read(text, "http://b/dir/f", func(t Triple) { out = t.Append(out) })
	return string(out), err
}

const (
	xmlHead = `<rdf:RDF xmlns:rdf="` + NS + `" xmlns="http://e/">`
	xmlTail = `</rdf:RDF>`

	someTurtle = `@prefix : <http://e/> . PREFIX e.x: <../>
:a.b :p "é\n"@EN-gb, '''x''y''', 1.e3, -.5, true ; a e.x:c\-d ; :q ( 1 ) , [ :r _:x.y ] .`
	someXML = `<!DOCTYPE rdf:RDF SYSTEM "unread.dtd" [<!ENTITY e "http://e/"> <!ENTITY a '&e;a'> <!ATTLIST p q CDATA ">">]>` + xmlHead +
		`<C rdf:about="&a;" xml:lang="fr"><p>x &amp; <![CDATA[<y>]]>&#xE9;</p><q rdf:resource="a b"/>` +
		`<r rdf:parseType="Literal"><b z="1" a='"'/><!--c--></r></C>` + xmlTail
)

func TestTurtle(t *testing.T) {
	got, err := parse(ReadTurtle, someTurtle)
	require.NoError(t, err)
	assert.Equal(t, `<http://e/a.b> <http://e/p> "é\n"@en-gb .
<http://e/a.b> <http://e/p> "x''y" .
<http://e/a.b> <http://e/p> "1.e3"^^<xsd:double> .
<http://e/a.b> <http://e/p> "-.5"^^<xsd:decimal> .
<http://e/a.b> <http://e/p> "true"^^<xsd:boolean> .
<http://e/a.b> <rdf:type> <http://b/c-d> .
_:-1 <rdf:first> "1"^^<xsd:integer> .
_:-1 <rdf:rest> <rdf:nil> .
<http://e/a.b> <http://e/q> _:-1 .
_:-2 <http://e/r> _:x.y .
<http://e/a.b> <http://e/q> _:-2 .
`, strings.NewReplacer(XSD, "xsd:", NS, "rdf:").Replace(got))
}

func TestXML(t *testing.T) {
	got, err := parse(ReadXML, someXML)
	require.NoError(t, err)
	assert.Equal(t, `<http://e/a> <rdf:type> <http://e/C> .
<http://e/a> <http://e/p> "x & <y>é"@fr .
<http://e/a> <http://e/q> <http://b/dir/a%20b> .
<http://e/a> <http://e/r> "<b xmlns=\"http://e/\" a=\"&quot;\" z=\"1\"></b><!--c-->"^^<rdf:XMLLiteral> .
`, strings.ReplaceAll(got, NS, "rdf:"))
}

// Every token must read alike wherever the window's edge cuts it.
func TestTokensAcrossTheWindow(t *testing.T) {
	for document, read := range map[string]parser{someTurtle: ReadTurtle, someXML: ReadXML} {
		want, err := parse(read, document)
		require.NoError(t, err)
		for cut := range len(document) {
			got, err := parse(read, strings.Repeat(" ", 8<<10-cut)+document)
			require.NoError(t, err)
			require.Equal(t, want, got)
		}
	}
}

func TestMistakesHaveAPlace(t *testing.T) {
	for _, c := range []struct {
		read           parser
		document, want string
	}{
		{readNTriples, "<a:s> <a:p> <a:o> .\n<a:é> <a:p> 1 .", `f:2:13: expected an object: <an IRI>, _:label or "text", found "1 ."`},
		{readNTriples, strings.Repeat("<a:s> <a:p> <a:o> .\n", 9999) + "<a:s> <a:p> <o> .", "f:10000:16: <o> is a relative IRI"},
		{ReadTurtle, "@prefix schema: <a:> .\nschma:a a 1 .", `f:2:7: the prefix "schma" is not declared (did you mean "schema"?)`},
		{ReadTurtle, "<a> <b> \"open\n.", `f:1:14: expected the string's closing ", found the end of the line`},
		{ReadTurtle, "<a> <b> <c>", `f:1:12: expected ".", found the end of the file`},
		{ReadXML, xmlHead + "\n<a></b>", "f:2:7: expected </a>, found </b>"},
		{ReadXML, xmlHead + "<a><p>R&D</p>", `must be written "&amp;"`},
		{ReadXML, xmlHead + "<a>", "expected </a>, found the end of the file"},
		{ReadXML, `<Ontology xmlns="` + OWL + `" ontologyIRI="a:"/>`, "this is OWL/XML"},
		{ReadXML, "<html></html>", "this is not RDF/XML"},
	} {
		_, err := parse(c.read, c.document)
		assert.ErrorContains(t, err, c.want)
	}
}

func withEntities(declarations, use string) string {
	return "<!DOCTYPE r [" + declarations + "]>" + xmlHead + "<a><p>" + use + "</p></a>" + xmlTail
}

func TestNoExternalEntityIsLoaded(t *testing.T) {
	_, err := parse(ReadXML, withEntities(`<!ENTITY x SYSTEM "rdf_test.go">`, "&x;"))
	assert.ErrorContains(t, err, "&x; is external, and those are never loaded")
	_, err = parse(ReadXML, withEntities(`<!ENTITY % x SYSTEM "rdf_test.go"> %x;`, ""))
	assert.ErrorContains(t, err, "parameter entities are not expanded")
}

func TestLimits(t *testing.T) {
	laughs := func(seed string) string {
		all := `<!ENTITY l0 "` + seed + `">`
		for i := range 12 {
			all += fmt.Sprintf(`<!ENTITY l%d "%s">`, i+1, strings.Repeat(fmt.Sprintf("&l%d;", i), 10))
		}
		return withEntities(all, "&l12;")
	}
	long := strings.Repeat("x", 1<<20)
	for name, c := range map[string]struct {
		read     parser
		document string
	}{
		"laughs":       {ReadXML, laughs("ha")},
		"empty laughs": {ReadXML, laughs("")},
		"cycle":        {ReadXML, withEntities(`<!ENTITY a "&a;">`, "&a;")},
		"elements":     {ReadXML, xmlHead + strings.Repeat("<a><p>", MaxDepth)},
		"literal":      {ReadXML, xmlHead + `<a><p rdf:parseType="Literal">` + strings.Repeat("<b>", MaxDepth)},
		"brackets":     {ReadTurtle, "<a> <p> " + strings.Repeat("[ <p> ", MaxDepth+1)},
		"lists":        {ReadTurtle, "<a> <p> " + strings.Repeat("(", MaxDepth+1)},
		"prefix":       {ReadTurtle, "@prefix : <a:" + long + "> . " + strings.Repeat("@prefix b: <> . [] a [] . :a a [] . ", 1000)},
		"string":       {readNTriples, `<a:s> <a:p> "` + strings.Repeat(long, 17)},
	} {
		err := c.read(textio.NewReader("f", strings.NewReader(c.document)), "a:", func(Triple) {})
		assert.ErrorIs(t, err, textio.ErrLimit, name)
	}
}

// fuzz checks that whatever read accepts can be written as N-Triples, and reads back the same.
func fuzz(f *testing.F, read parser, seed string) {
	f.Add(seed)
	f.Fuzz(func(t *testing.T, document string) {
		var triples, again []Triple
		var lines []byte
		err := read(textio.NewReader("f", strings.NewReader(document)), "http://b/", func(t Triple) {
			for _, term := range []*Term{&t.Subject, &t.Object} {
				if term.Kind == Blank {
					term.Value = fmt.Sprintf("b%x", term.Value)
				}
			}
			triples, lines = append(triples, t), t.Append(lines)
		})
		if err == nil {
			require.NoError(t, ReadNTriples(textio.NewReader("f", strings.NewReader(string(lines))), func(t Triple) { again = append(again, t) }))
			assert.Equal(t, triples, again)
		}
	})
}

func FuzzNTriples(f *testing.F) {
	fuzz(f, readNTriples, `_:a <a:p> "x\u00e9"@en . # c`+"\n"+`<a:s> <a:p> "1"^^<a:t> .`)
}
func FuzzTurtle(f *testing.F) { fuzz(f, ReadTurtle, someTurtle) }
func FuzzXML(f *testing.F)    { fuzz(f, ReadXML, someXML) }
