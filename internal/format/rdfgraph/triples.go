package rdfgraph

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"
	"unsafe"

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
	table   graph.Builder // only for its table of strings
	kinds   []rdf.Kind    // of each term, from 1
	waiting format.Batch[term]
	key     []byte
	all     []triple
	own     bool // Evoke wrote the document, so its order means something
}

// Add takes the next triple.
func (ts *Triples) Add(t rdf.Triple) {
	for _, part := range [...]rdf.Term{t.Subject, t.Predicate, t.Object} {
		ts.own = ts.own || part.Kind == rdf.IRI && strings.HasPrefix(part.Value, ownPrefix)
		ts.waiting.Queue(ts.keyOf(part))
	}
	if ts.waiting.Full() {
		ts.flush()
	}
}

func (ts *Triples) flush() {
	ids := ts.waiting.Resolve(ts.intern)
	if cap(ts.all)-len(ts.all) < len(ids) {
		ts.all = slices.Grow(ts.all, len(ts.all)+len(ids)) // append would leave four times the garbage
	}
	for ; len(ids) > 0; ids = ids[3:] {
		ts.all = append(ts.all, triple{ids[0], ids[1], ids[2]})
	}
}

// keyOf returns a term's kind, its tag, a space and its value, until the next call.
func (ts *Triples) keyOf(t rdf.Term) string {
	ts.key = append(append(append(append(ts.key[:0], byte(t.Kind)), t.Tag...), ' '), t.Value...)
	return unsafe.String(&ts.key[0], len(ts.key))
}

func (ts *Triples) intern(key string) term {
	id := ts.table.Symbol(key)
	if id > ts.last() {
		ts.kinds = append(ts.kinds, rdf.Kind(key[0]))
	}
	return id
}

func (ts *Triples) last() term { return term(len(ts.kinds)) }

func (ts *Triples) iri(iri string) term { return ts.intern(ts.keyOf(rdf.NewIRI(iri))) }

func (ts *Triples) kind(id term) rdf.Kind { return ts.kinds[id-1] }

func (ts *Triples) term(id term) rdf.Term {
	tag, value, _ := strings.Cut(ts.table.Text(id)[1:], " ")
	return rdf.Term{Kind: ts.kind(id), Value: value, Tag: tag}
}

// sort puts the triples in an order that does not depend on the syntax, or on
// the tool that wrote them. An RDF graph has no order, but ties and the size
// limit make that of a memory matter.
func (ts *Triples) sort() {
	ids := make([]term, ts.last())
	for i := range ids {
		ids[i] = term(i + 1)
	}
	slices.SortFunc(ids, func(a, b term) int {
		if ts.kind(a) == rdf.Blank && ts.kind(b) == rdf.Blank {
			return cmp.Compare(a, b) // their labels mean nothing
		}
		return strings.Compare(ts.table.Text(a), ts.table.Text(b))
	})
	rank := make([]term, len(ids))
	for i, id := range ids {
		rank[id-1] = term(i + 1)
	}
	ts.renumber(rank)
	slices.SortFunc(ts.all, func(a, b triple) int {
		if a.subject != b.subject {
			return cmp.Compare(a.subject, b.subject)
		}
		return cmp.Or(cmp.Compare(a.predicate, b.predicate), cmp.Compare(a.object, b.object))
	})
	ts.all = slices.Compact(ts.all)
	ts.renumber(ids)
}

func (ts *Triples) renumber(to []term) {
	for i, t := range ts.all {
		ts.all[i] = triple{to[t.subject-1], to[t.predicate-1], to[t.object-1]}
	}
}

// digest tells this document's blank nodes from those of any other.
func (ts *Triples) digest() string {
	d := format.NewDigest()
	var buf []byte
	for id := term(1); id <= ts.last(); id++ {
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
