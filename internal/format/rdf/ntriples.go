package rdf

import "github.com/evoke/evoke/internal/textio"

// ReadNTriples calls emit with each triple of text. It stops at the first mistake.
func ReadNTriples(text *textio.Reader, emit func(Triple)) error {
	p := ntriples{scanner{text: text}}
	for p.skipSpace(); !p.atEnd(); p.skipSpace() {
		var t Triple
		t.Subject = p.resource("a subject: <an IRI> or _:label")
		p.skipAll(lineSpaces)
		t.Predicate = p.iri("a predicate: <an IRI>")
		p.skipAll(lineSpaces)
		t.Object = p.object()
		p.skipAll(lineSpaces)
		p.expect(".")
		p.skipAll(lineSpaces)
		if c := p.peek(0); c != '\n' && c != '\r' && c != '#' && !p.atEnd() {
			p.expected("the end of the line")
		}
		if p.err == nil {
			emit(t)
		}
	}
	return p.err
}

type ntriples struct{ scanner }

// skipSpace passes white space and comments.
func (s *scanner) skipSpace() {
	for s.skipAll(spaces); s.peek(0) == '#'; s.skipAll(spaces) {
		s.skipAll(inComment)
	}
}

func (p *ntriples) iri(what string) Term {
	if p.peek(0) != '<' {
		p.expected(what)
	}
	iri := p.iriRef()
	if schemeEnd(iri) == 0 {
		p.failf("<%s> is a relative IRI, which N-Triples does not allow", iri)
	}
	return NewIRI(iri)
}

func (p *ntriples) resource(what string) Term {
	if p.peek(0) == '_' {
		return p.blankLabel()
	}
	return p.iri(what)
}

func (p *ntriples) object() Term {
	if p.peek(0) != '"' {
		return p.resource(`an object: <an IRI>, _:label or "text"`)
	}
	text, tag := p.quoted(`"`), ""
	if p.skipAll(lineSpaces); p.peek(0) == '@' {
		tag = p.languageTag()
	} else if p.accept("^^") {
		p.skipAll(lineSpaces)
		tag = p.iri("a datatype: <an IRI>").Value
	}
	return NewLiteral(text, tag)
}
