// Package rdfgraph turns RDF's triples into facts, and facts into N-Triples.
//
// An IRI names a node or an attribute. A literal is a string, or a number if
// its datatype says so. A memory has no place for a language or a datatype, so
// such a literal is also kept as written under a companion attribute, such as
// label^^@en. Cues then need not know of tags, and an export gives them back.
package rdfgraph

import (
	"math"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/evoke/evoke/internal/format/rdf"
	"github.com/evoke/evoke/smem/graph"
)

// ownPrefix makes an IRI of a name that is not one. The two terms after it
// cannot be such names, in which # is escaped.
const (
	ownPrefix = "urn:evoke:"
	ownNode   = ownPrefix + "#Node"   // the type of a node that no other triple mentions
	ownWeight = ownPrefix + "#weight" // of a reified link
)

// TagMark joins an attribute and a tag in a companion's name. No IRI holds it.
const TagMark = "^^"

const (
	xsdString  = rdf.XSD + "string"
	xsdInteger = rdf.XSD + "integer"
	xsdDouble  = rdf.XSD + "double"
)

func iriOf(name string) rdf.Term {
	if rdf.IsIRI(name) && !strings.HasPrefix(name, ownPrefix) {
		return rdf.NewIRI(name)
	}
	return rdf.NewIRI(ownPrefix + url.PathEscape(name))
}

func nameOf(iri string) string {
	if escaped, ok := strings.CutPrefix(iri, ownPrefix); ok {
		if name, err := url.PathUnescape(escaped); err == nil {
			return name
		}
	}
	return iri
}

var (
	integerTypes = []string{
		"integer", "long", "int", "short", "byte", "nonNegativeInteger", "positiveInteger", "nonPositiveInteger",
		"negativeInteger", "unsignedLong", "unsignedInt", "unsignedShort", "unsignedByte",
	}
	floatTypes = []string{"double", "float", "decimal"}
	floatText  = regexp.MustCompile(`^([+-]?((\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|INF)|NaN)$`)
)

// valueOf returns a literal's value. A number that 64 bits cannot hold stays text.
func valueOf(literal rdf.Term) graph.Value {
	datatype, ok := strings.CutPrefix(literal.Tag, rdf.XSD)
	switch {
	case ok && slices.Contains(integerTypes, datatype):
		if i, err := strconv.ParseInt(literal.Value, 10, 64); err == nil {
			return graph.Int(i)
		}
	case ok && slices.Contains(floatTypes, datatype) && floatText.MatchString(literal.Value):
		if f, err := strconv.ParseFloat(literal.Value, 64); err == nil {
			return graph.Float(f)
		}
	}
	return graph.String(literal.Value)
}

// literalOf returns the literal of a value that has no companion.
func literalOf(v graph.Value) rdf.Term {
	switch f := v.Float(); {
	case v.Kind() == graph.KindString:
		return rdf.NewLiteral(v.Text(), "")
	case v.Kind() == graph.KindInt:
		return rdf.NewLiteral(v.String(), xsdInteger)
	case math.IsInf(f, 1):
		return rdf.NewLiteral("INF", xsdDouble)
	case math.IsInf(f, -1):
		return rdf.NewLiteral("-INF", xsdDouble)
	default:
		return rdf.NewLiteral(strconv.FormatFloat(f, 'g', -1, 64), xsdDouble)
	}
}
