package rdfgraph

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/format/rdf"
	"github.com/evoke/evoke/smem/graph"
)

// term is an interned rdf.Term; 0 is none.
type term = graph.Symbol

type triple struct{ subject, predicate, object term }

// Triples gathers one document, at twelve bytes a triple and each term once.
// It has to be whole before it becomes facts, since the parts of an OWL
// restriction may lie anywhere in it. The zero value is empty.
type Triples struct {
	table graph.Builder // only for its table of strings
	key   []byte
	last  term
	all   []triple
	own   bool // Evoke wrote the document, so its order means something
}

// Add takes the next triple.
func (ts *Triples) Add(t rdf.Triple) {
	ts.all = append(ts.all, triple{ts.intern(t.Subject), ts.intern(t.Predicate), ts.intern(t.Object)})
}

// intern keys a term by its kind, its tag, a space and its value.
func (ts *Triples) intern(t rdf.Term) term {
	ts.own = ts.own || t.Kind == rdf.IRI && strings.HasPrefix(t.Value, ownPrefix)
	ts.key = append(append(append(append(ts.key[:0], byte(t.Kind)), t.Tag...), ' '), t.Value...)
	id := ts.table.Symbol(string(ts.key))
	ts.last = max(ts.last, id)
	return id
}

func (ts *Triples) iri(iri string) term { return ts.intern(rdf.NewIRI(iri)) }

func (ts *Triples) kind(id term) rdf.Kind { return rdf.Kind(ts.table.Text(id)[0]) }

func (ts *Triples) term(id term) rdf.Term {
	tag, value, _ := strings.Cut(ts.table.Text(id)[1:], " ")
	return rdf.Term{Kind: ts.kind(id), Value: value, Tag: tag}
}

// sort puts the triples in an order that does not depend on the syntax, or on
// the tool that wrote them. An RDF graph has no order, but ties and the size
// limit make that of a memory matter.
func (ts *Triples) sort() {
	ids := make([]term, ts.last)
	for i := range ids {
		ids[i] = term(i + 1)
	}
	slices.SortFunc(ids, func(a, b term) int {
		if ts.kind(a) == rdf.Blank && ts.kind(b) == rdf.Blank {
			return cmp.Compare(a, b) // their labels mean nothing
		}
		return strings.Compare(ts.table.Text(a), ts.table.Text(b))
	})
	rank := make([]uint32, ts.last+1)
	for i, id := range ids {
		rank[id] = uint32(i)
	}
	slices.SortFunc(ts.all, func(a, b triple) int {
		if a.subject != b.subject {
			return cmp.Compare(rank[a.subject], rank[b.subject])
		}
		return cmp.Or(cmp.Compare(rank[a.predicate], rank[b.predicate]), cmp.Compare(rank[a.object], rank[b.object]))
	})
	ts.all = slices.Compact(ts.all)
}

// digest tells this document's blank nodes from those of any other.
func (ts *Triples) digest() string {
	d := format.NewDigest()
	var buf []byte
	for id := term(1); id <= ts.last; id++ {
		text := ts.table.Text(id)
		buf = append(binary.AppendUvarint(buf[:0], uint64(len(text))), text...)
		d.Write(buf)
	}
	for _, t := range ts.all {
		buf = buf[:0]
		for _, id := range [...]term{t.subject, t.predicate, t.object} {
			buf = binary.AppendUvarint(buf, uint64(id))
		}
		d.Write(buf)
	}
	return d.String()
}

// descriptions holds the triples of each blank subject.
type descriptions map[term][]triple

func (ts *Triples) describeBlanks() descriptions {
	d := descriptions{}
	for _, t := range ts.all {
		if ts.kind(t.subject) == rdf.Blank {
			d[t.subject] = append(d[t.subject], t)
		}
	}
	return d
}

// get returns a value of the first of the predicates that the subject has, or 0.
func (d descriptions) get(subject term, predicates ...term) term {
	for _, p := range predicates {
		for _, t := range d[subject] {
			if t.predicate == p {
				return t.object
			}
		}
	}
	return 0
}
