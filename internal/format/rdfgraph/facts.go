package rdfgraph

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"sync"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/format/rdf"
	"github.com/evoke/evoke/smem/graph"
)

// AddTo adds the triples of the file to b as facts. Unless raw, OWL's class
// expressions become direct links.
func (ts *Triples) AddTo(b *graph.Builder, file string, raw bool, notes format.Notes) error {
	ts.flush()
	if !raw {
		if left, err := ts.flattenOWL(); err != nil {
			return &diag.Error{Pos: diag.Pos{File: file}, Cause: err}
		} else if left > 0 {
			notes.Addf(diag.Pos{File: file}, "%d OWL axioms say more than direct links can, and are kept only in part or not at all; --raw-owl keeps every triple", left)
		}
	}
	var weights []weighted
	if ts.own {
		weights = ts.takeWeights()
	} else {
		ts.sort()
	}
	f := filler{Triples: ts, b: b, digest: sync.OnceValue(ts.digest)}
	f.fill()
	for _, w := range weights {
		if err := f.weigh(w); err != nil {
			return &diag.Error{Pos: diag.Pos{File: file}, Cause: err}
		}
	}
	return nil
}

// filler turns terms into nodes and symbols as they are first needed.
type filler struct {
	*Triples
	b       *graph.Builder
	digest  func() string
	nodes   []graph.Node
	symbols map[term]graph.Symbol
	blanks  int
}

func (f *filler) fill() {
	isA, bareNode := f.iri(rdf.NS+"type"), f.iri(ownNode)
	f.nodes, f.symbols = make([]graph.Node, f.last()+1), map[term]graph.Symbol{}
	for _, t := range f.all {
		f.node(t.subject)
	}
	for rest := f.all; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].subject == rest[0].subject && rest[n].predicate == rest[0].predicate {
			n++
		}
		if n > 1 || rest[0].predicate != isA || rest[0].object != bareNode {
			f.values(rest[:n])
		}
		rest = rest[n:]
	}
}

func (f *filler) node(id term) graph.Node {
	if f.nodes[id] != graph.None {
		return f.nodes[id]
	}
	if t := f.term(id); t.Kind == rdf.Blank {
		f.blanks++
		f.nodes[id] = f.b.Node(format.AnonymousPrefix + f.digest() + "-" + strconv.Itoa(f.blanks))
	} else {
		f.nodes[id] = f.b.Node(nameOf(t.Value))
	}
	return f.nodes[id]
}

func (f *filler) symbol(predicate term) graph.Symbol {
	if f.symbols[predicate] == 0 {
		f.symbols[predicate] = f.b.Symbol(nameOf(f.term(predicate).Value))
	}
	return f.symbols[predicate]
}

// values adds triples that have one subject and one predicate.
func (f *filler) values(run []triple) {
	n, attribute := f.node(run[0].subject), f.symbol(run[0].predicate)
	var plain []rdf.Term
	tagged := map[graph.Value]bool{}
	for _, t := range run {
		if f.kind(t.object) != rdf.Literal {
			f.b.Link(n, attribute, f.node(t.object))
			continue
		}
		literal := f.term(t.object)
		v := valueOf(literal)
		if f.b.Add(n, attribute, v); literalOf(v) == literal {
			plain = append(plain, literal)
		} else {
			tagged[v] = true
			f.companion(n, attribute, literal)
		}
	}
	// A companion hides its value from an export, so "a" beside "a"@en needs its own.
	for _, literal := range plain {
		if tagged[valueOf(literal)] {
			f.companion(n, attribute, literal)
		}
	}
}

func (f *filler) companion(n graph.Node, attribute graph.Symbol, literal rdf.Term) {
	f.b.Add(n, f.b.Symbol(f.b.Text(attribute)+TagMark+cmp.Or(literal.Tag, xsdString)), graph.String(literal.Value))
}

// weighted is a link and the literal of its weight.
type weighted struct {
	triple
	weight term
}

// takeWeights removes the reified statements that an export wrote for weights.
func (ts *Triples) takeWeights() []weighted {
	about := ts.describeBlanks()
	subject, predicate, object := ts.iri(rdf.NS+"subject"), ts.iri(rdf.NS+"predicate"), ts.iri(rdf.NS+"object")
	weight := ts.iri(ownWeight)
	isResource := func(id term) bool { return id != 0 && ts.kind(id) != rdf.Literal }
	var weights []weighted
	taken := map[term]bool{}
	for _, t := range ts.all {
		if _, tried := taken[t.subject]; tried || t.predicate != weight {
			continue
		}
		link := triple{about.get(t.subject, subject), about.get(t.subject, predicate), about.get(t.subject, object)}
		if taken[t.subject] = isResource(link.subject) && isResource(link.predicate) && isResource(link.object); taken[t.subject] {
			weights = append(weights, weighted{link, t.object})
		}
	}
	ts.all = slices.DeleteFunc(ts.all, func(t triple) bool { return taken[t.subject] })
	return weights
}

func (f *filler) weigh(w weighted) error {
	literal := f.term(w.weight)
	weight, err := valueOf(literal), fmt.Errorf("%w, not %q", graph.ErrWeight, literal.Value)
	if weight.Kind() != graph.KindString {
		err = f.b.LinkWeighted(f.node(w.subject), f.symbol(w.predicate), f.node(w.object), weight.Float())
	}
	if err != nil {
		return fmt.Errorf("the link from <%s> to <%s>: %w", f.term(w.subject).Value, f.term(w.object).Value, err)
	}
	return nil
}
