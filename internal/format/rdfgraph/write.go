package rdfgraph

import (
	"fmt"
	"strings"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/format/rdf"
	"github.com/evoke/evoke/smem/graph"
)

// Encoder writes g as N-Triples. A link whose weight is not 1 is also reified,
// and the statement is given the weight.
func Encoder(g *graph.Snapshot) format.Encoder {
	return format.Encoder{Node: writer{g}.node}
}

type writer struct{ g *graph.Snapshot }

func (w writer) term(n graph.Node) rdf.Term {
	if name := w.g.Name(n); !format.IsAnonymous(name) {
		return iriOf(name)
	}
	return rdf.Term{Kind: rdf.Blank, Value: fmt.Sprintf("n%d", n)}
}

func (w writer) node(out []byte, n graph.Node, r graph.Record) ([]byte, error) {
	subject := w.term(n)
	if len(r.Attrs)+len(r.Out)+len(r.In) == 0 {
		return rdf.Triple{Subject: subject, Predicate: rdf.NewIRI(rdf.NS + "type"), Object: rdf.NewIRI(ownNode)}.Append(out), nil
	}
	out = w.constants(out, subject, r.Attrs)
	for i, l := range r.Out {
		t := rdf.Triple{Subject: subject, Predicate: iriOf(w.g.Text(l.Relation)), Object: w.term(l.Node)}
		if out = t.Append(out); l.Weight == 1 {
			continue
		}
		statement := rdf.Term{Kind: rdf.Blank, Value: fmt.Sprintf("n%dw%d", n, i)}
		for _, part := range rdf.Reify(statement, t) {
			out = part.Append(out)
		}
		out = rdf.Triple{Subject: statement, Predicate: rdf.NewIRI(ownWeight), Object: literalOf(graph.Float(l.Weight))}.Append(out)
	}
	return out, nil
}

type constant struct {
	attribute string
	value     graph.Value
}

// constants writes each value once: as its companions have it, if it has any.
func (w writer) constants(out []byte, subject rdf.Term, attrs []graph.Attr) []byte {
	all, held := make([]constant, len(attrs)), map[constant]bool{}
	for i, a := range attrs {
		all[i] = constant{w.g.Text(a.Name), w.g.Value(a)}
		held[all[i]] = true
	}
	// companionOf returns the value that c gives a tag to, if it does.
	companionOf := func(c constant) (constant, rdf.Term, bool) {
		attribute, tag, ok := strings.Cut(c.attribute, TagMark)
		literal := rdf.NewLiteral(c.value.Text(), tag)
		of := constant{attribute, valueOf(literal)}
		return of, literal, ok && c.value.Kind() == graph.KindString && held[of] && rdf.IsTag(tag)
	}
	hidden := map[constant]bool{}
	for _, c := range all {
		if of, _, ok := companionOf(c); ok {
			hidden[of] = true
		}
	}
	for _, c := range all {
		if of, literal, ok := companionOf(c); ok {
			out = rdf.Triple{Subject: subject, Predicate: iriOf(of.attribute), Object: literal}.Append(out)
		} else if !hidden[c] {
			out = rdf.Triple{Subject: subject, Predicate: iriOf(c.attribute), Object: literalOf(c.value)}.Append(out)
		}
	}
	return out
}
