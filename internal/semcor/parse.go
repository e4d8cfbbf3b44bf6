package semcor

import (
	"fmt"
	"html"
	"path/filepath"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/wordnet"
)

// Parse reads one decoded text, which errors call file.
//
// The SGML has bare attribute values and a bare &, which no XML parser takes,
// and the XML differs from it in little else: so one scanner reads both.
func Parse(file, text string) (*Document, error) {
	name, _, _ := strings.Cut(filepath.Base(file), ".")
	p := parser{file: file, text: text, doc: Document{Name: name}}
	// Sized once, so that sentences can be slices of it from the start.
	p.tokens = make([]Token, 0, strings.Count(text, "</wf")+strings.Count(text, "</punc"))
	for p.err == nil && p.skipSpace() {
		p.element()
	}
	switch {
	case p.err != nil:
		return nil, p.err
	case p.open > 0:
		p.fail("the text is cut short: it lacks an end tag such as </context>")
		return nil, p.err
	case len(p.tokens) == 0 && !p.framed:
		return nil, diag.Errorf(diag.Pos{File: file}, "%w: it has no <wf> element", ErrNotFound)
	}
	p.endParagraph()
	return &p.doc, nil
}

type parser struct {
	file, text string
	at         int
	err        error

	open   int  // <context> and <contextfile> elements not yet ended
	framed bool // there was one

	doc       Document
	paragraph Paragraph
	tokens    []Token
	sentence  int      // where the current one starts in tokens
	keys      []string // backs every Token.Keys
}

func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		line := 1 + strings.Count(strings.TrimRight(p.text[:p.at], "\n"), "\n")
		if p.at < len(p.text) {
			line = 1 + strings.Count(p.text[:p.at], "\n")
		}
		p.err = &diag.Error{Pos: diag.Pos{File: p.file, Line: line}, Cause: fmt.Errorf(format, args...)}
	}
}

// skipSpace reports whether any text is left after it.
func (p *parser) skipSpace() bool {
	for p.at < len(p.text) && p.text[p.at] <= ' ' {
		p.at++
	}
	return p.at < len(p.text)
}

func (p *parser) accept(s string) bool {
	if !strings.HasPrefix(p.text[p.at:], s) {
		return false
	}
	p.at += len(s)
	return true
}

// until returns the text before end, and moves past both.
func (p *parser) until(end string) string {
	before, _, found := strings.Cut(p.text[p.at:], end)
	if !found {
		p.fail("%s is missing", end)
		return ""
	}
	p.at += len(before) + len(end)
	return before
}

// word returns the text before a space, a > or stop.
func (p *parser) word(stop byte) string {
	start := p.at
	for ; p.at < len(p.text); p.at++ {
		if c := p.text[p.at]; c <= ' ' || c == '>' || c == '<' || c == stop {
			break
		}
	}
	return p.text[start:p.at]
}

func (p *parser) element() {
	if !p.accept("<") {
		p.fail("expected a SemCor tag such as <wf>, found %.20q", p.word(' '))
		return
	}
	switch name := p.word(' '); {
	case name == "wf" || name == "punc":
		p.token(name)
	case strings.HasPrefix(name, "!--"):
		p.at -= len(name) - len("!--")
		p.until("-->")
	default:
		p.boundary(name, strings.HasSuffix(p.until(">"), "/"))
	}
}

// boundary acts on a tag that holds no token.
func (p *parser) boundary(name string, empty bool) {
	switch name {
	case "s", "/s":
		p.endSentence()
	case "p", "/p":
		p.endParagraph()
	case "context", "contextfile":
		p.endParagraph()
		p.framed = true
		if !empty {
			p.open++
		}
	case "/context", "/contextfile":
		p.open--
	case "corpus":
		p.fail("this is the evaluation framework's XML, not SemCor's own format")
	}
}

func (p *parser) endSentence() {
	if end := len(p.tokens); end > p.sentence {
		p.paragraph = append(p.paragraph, p.tokens[p.sentence:end:end])
		p.sentence = end
	}
}

func (p *parser) endParagraph() {
	p.endSentence()
	if len(p.paragraph) > 0 {
		p.doc.Paragraphs = append(p.doc.Paragraphs, p.paragraph)
		p.paragraph = nil
	}
}

func (p *parser) token(element string) {
	var t Token
	var senses string
	for p.err == nil && !p.accept(">") {
		switch name, value := p.attribute(element); name {
		case "pos":
			t.Tag = value
		case "lemma":
			t.Lemma = strings.ToLower(value)
		case "lexsn":
			senses = value
		case "rdf":
			t.Redefined = true
		}
	}
	t.Keys = p.senseKeys(t.Lemma, senses)
	start := p.at
	t.Text = unescape(strings.TrimSpace(p.until("</")))
	if !p.accept(element) || !p.skipSpace() || !p.accept(">") || len(t.Text) > 1 && strings.Contains(p.text[start:p.at], "<"+element) {
		p.at = start
		p.fail("<%s> has no end tag", element)
	}
	if p.err == nil {
		p.tokens = append(p.tokens, t)
	}
}

func (p *parser) attribute(element string) (name, value string) {
	p.skipSpace()
	if strings.HasPrefix(p.text[p.at:], ">") {
		return "", ""
	}
	name = p.word('=')
	if p.skipSpace(); !p.accept("=") {
		p.fail("expected name=value or > in <%s>, found %.20q", element, name)
		return "", ""
	}
	switch p.skipSpace(); {
	case p.accept(`"`):
		value = p.until(`"`)
	case p.accept("'"):
		// In SGML a bare value may begin with an apostrophe: lemma='tween.
		if end := strings.IndexAny(p.text[p.at:], "'>"); end >= 0 && p.text[p.at+end] == '\'' {
			value = p.until("'")
		} else {
			value = "'" + p.word(' ')
		}
	default:
		value = p.word(' ')
	}
	return name, unescape(value)
}

func (p *parser) senseKeys(lemma, senses string) []string {
	if senses == "" {
		return nil
	}
	if lemma == "" {
		p.fail("<wf> has lexsn but no lemma")
		return nil
	}
	first := len(p.keys)
	for sense := range strings.SplitSeq(senses, ";") {
		p.keys = append(p.keys, wordnet.NormalKey(lemma+"%"+sense))
	}
	return p.keys[first:len(p.keys):len(p.keys)]
}

// unescape leaves alone a bare &, as in the SGML's R&D.
func unescape(s string) string {
	if strings.Contains(s, "&") && strings.Contains(s, ";") {
		return html.UnescapeString(s)
	}
	return s
}
