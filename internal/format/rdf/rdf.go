// Package rdf parses the three syntaxes of RDF 1.1 as streams of triples, and
// writes N-Triples. It knows nothing of memories, and never opens a file or a
// connection that a document names.
package rdf

import (
	"fmt"
	"strconv"
	"strings"
)

// MaxDepth bounds the nesting of Turtle's brackets and of XML's elements.
const MaxDepth = 1000

// The namespaces of the standards.
const (
	NS   = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	RDFS = "http://www.w3.org/2000/01/rdf-schema#"
	OWL  = "http://www.w3.org/2002/07/owl#"
	XSD  = "http://www.w3.org/2001/XMLSchema#"
)

// Kind is what a Term stands for.
type Kind uint8

// The kinds of Term.
const (
	IRI Kind = iota
	Blank
	Literal
)

// Term is a subject, predicate or object. Equal terms compare equal.
type Term struct {
	Kind  Kind
	Value string // an absolute IRI, a blank node's label, or a literal's text
	// Tag is "" for a plain string, "@" and a language in lower case, or else
	// the IRI of a datatype.
	Tag string
}

// Triple is one statement.
type Triple struct{ Subject, Predicate, Object Term }

// NewIRI returns the term for an IRI.
func NewIRI(iri string) Term { return Term{Kind: IRI, Value: iri} }

// NewLiteral returns the literal with the given text and Tag.
func NewLiteral(text, tag string) Term {
	if tag == XSD+"string" {
		tag = ""
	} else if strings.HasPrefix(tag, "@") {
		tag = strings.ToLower(tag)
	}
	return Term{Kind: Literal, Value: text, Tag: tag}
}

var (
	rdfType  = NewIRI(NS + "type")
	rdfFirst = NewIRI(NS + "first")
	rdfRest  = NewIRI(NS + "rest")
	rdfNil   = NewIRI(NS + "nil")
)

// blanks names the blank nodes that a document leaves unnamed. No syntax lets
// a label begin with a hyphen, so these never meet the document's own.
type blanks int

func (b *blanks) next() Term {
	*b++
	return Term{Kind: Blank, Value: "-" + strconv.Itoa(int(*b))}
}

// list emits the cells of a collection, one item at a time.
type list struct {
	head, last Term
	begun      bool
}

func (l *list) add(cell, item Term, emit func(Triple)) {
	if l.begun {
		emit(Triple{l.last, rdfRest, cell})
	} else {
		l.head, l.begun = cell, true
	}
	l.last = cell
	emit(Triple{cell, rdfFirst, item})
}

// end returns the term that stands for the whole collection.
func (l *list) end(emit func(Triple)) Term {
	if !l.begun {
		return rdfNil
	}
	emit(Triple{l.last, rdfRest, rdfNil})
	return l.head
}

// Append appends t as a line of N-Triples. Its IRIs, labels and language must
// be valid.
func (t Triple) Append(b []byte) []byte {
	for _, term := range [...]Term{t.Subject, t.Predicate, t.Object} {
		b = append(term.append(b), ' ')
	}
	return append(b, '.', '\n')
}

func (t Term) append(b []byte) []byte {
	switch t.Kind {
	case IRI:
		return append(append(append(b, '<'), t.Value...), '>')
	case Blank:
		return append(append(b, "_:"...), t.Value...)
	}
	b = append(b, '"')
	for _, c := range []byte(t.Value) {
		if c >= ' ' && c != '"' && c != '\\' && c != 0x7f {
			b = append(b, c)
		} else if i := strings.IndexByte(escaped, c); i >= 0 {
			b = append(b, '\\', escapes[i])
		} else {
			b = fmt.Appendf(b, `\u%04X`, c)
		}
	}
	b = append(b, '"')
	if t.Tag == "" || t.Tag[0] == '@' {
		return append(b, t.Tag...)
	}
	return NewIRI(t.Tag).append(append(b, "^^"...))
}
