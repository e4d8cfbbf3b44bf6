package rdf

import (
	"maps"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/textio"
)

// ReadTurtle calls emit with each triple of text. Relative IRIs are resolved
// against base. It stops at the first mistake.
func ReadTurtle(text *textio.Reader, base string, emit func(Triple)) error {
	p := turtle{scanner: scanner{text: text}, base: base, prefixes: map[string]string{}}
	p.emit = func(t Triple) {
		if p.err == nil {
			emit(t)
		}
	}
	for p.skipSpace(); !p.atEnd(); p.skipSpace() {
		p.statement()
	}
	return p.err
}

type turtle struct {
	scanner
	emit     func(Triple)
	base     string
	prefixes map[string]string
	blanks   blanks
	growth   growth
	depth    int
}

// next passes white space, and returns the byte after it.
func (p *turtle) next() byte {
	p.skipSpace()
	return p.peek(0)
}

// keyword accepts word if it stands alone. With anyCase, word is in lower case.
func (p *turtle) keyword(word string, anyCase bool) bool {
	rest := p.ahead(len(word))
	seen := string(rest[:min(len(rest), len(word))])
	if seen != word && (!anyCase || !strings.EqualFold(seen, word)) {
		return false
	}
	end := len(word)
	for end < maxDots && p.peek(end) == '.' {
		end++
	}
	if r, _ := p.runeAt(end); continuesName(r) || r == ':' && end == len(word) {
		return false
	}
	p.skip(len(word))
	return true
}

func (p *turtle) statement() {
	switch {
	case p.accept("@prefix"):
		p.prefixDirective()
	case p.accept("@base"):
		p.base = p.reference()
	case p.keyword("prefix", true):
		p.prefixDirective()
		return
	case p.keyword("base", true):
		p.base = p.reference()
		return
	case p.peek(0) == '[':
		if subject, described := p.bracketed(); !described || p.next() != '.' {
			p.predicates(subject)
		}
	default:
		p.predicates(p.resource("a subject"))
	}
	p.skipSpace()
	p.expect(".")
}

func (p *turtle) prefixDirective() {
	p.skipSpace()
	prefix := p.prefix("a prefix and a colon")
	p.prefixes[prefix] = p.reference()
}

// predicates reads "p o, o; p o" and so on.
func (p *turtle) predicates(subject Term) {
	for {
		p.skipSpace()
		predicate := rdfType
		if !p.keyword("a", false) {
			predicate = p.iri("a predicate")
		}
		for more := true; more; more = p.accept(",") {
			p.emit(Triple{subject, predicate, p.object()})
			p.skipSpace()
		}
		if !p.sees(";") {
			return
		}
		for p.accept(";") {
			p.skipSpace()
		}
		if c := p.peek(0); c == '.' || c == ']' {
			return
		}
	}
}

func (p *turtle) object() Term {
	switch c := p.next(); {
	case c == '"' || c == '\'':
		return p.literal(c)
	case c == '[':
		node, _ := p.bracketed()
		return node
	case isDigit(c) || c == '+' || c == '-' || c == '.' && isDigit(p.peek(1)):
		return p.number()
	case p.keyword("true", false):
		return NewLiteral("true", XSD+"boolean")
	case p.keyword("false", false):
		return NewLiteral("false", XSD+"boolean")
	}
	return p.resource("an object")
}

func (p *turtle) resource(what string) Term {
	switch p.peek(0) {
	case '_':
		return p.blankLabel()
	case '(':
		return p.collection()
	}
	return p.iri(what)
}

// bracketed reads [ ... ], and says whether anything stood inside.
func (p *turtle) bracketed() (node Term, described bool) {
	p.expect("[")
	p.depth++
	p.checkDepth(p.depth)
	node = p.blanks.next()
	if described = p.next() != ']'; described {
		p.predicates(node)
	}
	p.depth--
	p.expect("]")
	return node, described
}

func (p *turtle) collection() Term {
	p.expect("(")
	p.depth++
	p.checkDepth(p.depth)
	var items list
	for p.next() != ')' && !p.atEnd() {
		items.add(p.blanks.next(), p.object(), p.emit)
	}
	p.depth--
	p.expect(")")
	return items.end(p.emit)
}

func (p *turtle) literal(quote byte) Term {
	quotes := `"""`
	if quote == '\'' {
		quotes = "'''"
	}
	if !p.sees(quotes) {
		quotes = quotes[:1]
	}
	text, tag := p.quoted(quotes), ""
	if p.next() == '@' {
		tag = p.languageTag()
	} else if p.accept("^^") {
		p.skipSpace()
		tag = p.iri("a datatype").Value
	}
	return NewLiteral(text, tag)
}

func (p *turtle) number() Term {
	p.token = p.token[:0]
	if c := p.peek(0); c == '+' || c == '-' {
		p.take(1)
	}
	whole := isDigit(p.peek(0))
	p.takeAll(digits)
	datatype := XSD + "integer"
	// A dot with no digit after it ends the statement, unless an exponent follows.
	if p.peek(0) == '.' && (isDigit(p.peek(1)) || whole && p.exponentAt(1) > 0) {
		datatype = XSD + "decimal"
		p.take(1)
		p.takeAll(digits)
	} else if !whole {
		p.expected("a digit")
	}
	if n := p.exponentAt(0); n > 0 {
		datatype = XSD + "double"
		p.take(n)
		p.takeAll(digits)
	}
	return NewLiteral(string(p.token), datatype)
}

// exponentAt returns the length of an "e" and its sign k bytes on, if a digit follows them.
func (p *turtle) exponentAt(k int) int {
	n := 1
	if c := p.peek(k + 1); c == '+' || c == '-' {
		n++
	}
	if p.peek(k)|0x20 != 'e' || !isDigit(p.peek(k+n)) {
		return 0
	}
	return n
}

// reference reads <...>, and resolves it.
func (p *turtle) reference() string {
	p.skipSpace()
	iri := resolve(p.base, p.iriRef())
	p.growth.add(&p.scanner, len(iri))
	return iri
}

func (p *turtle) iri(what string) Term {
	if p.peek(0) == '<' {
		return NewIRI(p.reference())
	}
	prefix := p.prefix(what)
	namespace, ok := p.prefixes[prefix]
	if !ok {
		p.failf("the prefix %q is not declared%s", prefix, diag.DidYouMean(prefix, maps.Keys(p.prefixes)))
	}
	p.growth.add(&p.scanner, len(namespace))
	p.token = append(p.token[:0], namespace...)
	p.takeLocalName()
	return NewIRI(string(p.token))
}

// prefix reads a prefix, which may be empty, and its colon.
func (p *turtle) prefix(what string) string {
	p.token = p.token[:0]
	if r, _ := p.runeAt(0); startsName(r) && r != '_' {
		p.takeName(continuesName)
	}
	if p.accept(":") {
		return string(p.token)
	}
	if len(p.token) > 0 {
		p.failf("expected %s, found the bare word %q", what, p.token)
	}
	p.expected(what)
	return ""
}

func isLocalMark(r rune) bool { return r == ':' || r == '%' || r == '\\' }

func (p *turtle) takeLocalName() {
	if r, _ := p.runeAt(0); !startsName(r) && !isDigit(p.peek(0)) && !isLocalMark(r) {
		return
	}
	for {
		p.takeName(isLocalMark)
		switch c := p.peek(0); {
		case c == ':':
			p.take(1)
		case c == '%' && isHex(p.peek(1)) && isHex(p.peek(2)):
			p.take(3)
		case c == '\\' && strings.IndexByte("_~.-!$&'()*+,;=/?#@%", p.peek(1)) >= 0:
			p.skip(1)
			p.take(1)
		case c == '%' || c == '\\':
			p.expected(`an escape such as %20 or \-`)
		default:
			return
		}
	}
}
