package rdfgraph

import (
	"fmt"
	"maps"
	"slices"

	"github.com/evoke/evoke/internal/format/rdf"
	"github.com/evoke/evoke/internal/textio"
)

// OWL writes "a Hand is part of some Arm" as a link from Hand to a blank node,
// which names the property and Arm. Activation would have to cross that node,
// and would lose the property on the way, so it is replaced by the one link
// Hand -partOf-> Arm.

// vocabulary holds the terms that class expressions are made of.
type vocabulary struct {
	isA, first, rest, subClassOf                                    term
	equivalentClass, disjointWith, onProperty, inverseOf, hasSelf   term
	intersectionOf, unionOf, complementOf, oneOf, hasValue, onClass term
	some, only, atMost, exactly                                     term
}

func (ts *Triples) vocabulary() vocabulary {
	owl := func(name string) term { return ts.iri(rdf.OWL + name) }
	return vocabulary{
		isA: ts.iri(rdf.NS + "type"), first: ts.iri(rdf.NS + "first"), rest: ts.iri(rdf.NS + "rest"),
		subClassOf: ts.iri(rdf.RDFS + "subClassOf"), equivalentClass: owl("equivalentClass"), disjointWith: owl("disjointWith"),
		onProperty: owl("onProperty"), inverseOf: owl("inverseOf"), hasSelf: owl("hasSelf"), hasValue: owl("hasValue"),
		intersectionOf: owl("intersectionOf"), unionOf: owl("unionOf"), complementOf: owl("complementOf"), oneOf: owl("oneOf"),
		onClass: owl("onClass"), some: owl("someValuesFrom"), only: owl("allValuesFrom"),
		atMost: owl("maxQualifiedCardinality"), exactly: owl("qualifiedCardinality"),
	}
}

type flattener struct {
	*Triples
	vocabulary
	about   descriptions
	dropped map[term]bool // class expressions, and the blank nodes inside them
	out     []triple
	lossy   bool // the axiom in hand says more than its links do
	// Expressions that share their parts, or hold themselves, have no end of
	// work in them, and so every step is counted.
	steps, depth int
}

// flattenOWL replaces class expressions by direct links, and returns the number
// of axioms that lost something by it.
func (ts *Triples) flattenOWL() (lossy int, err error) {
	f := flattener{Triples: ts, vocabulary: ts.vocabulary(), dropped: map[term]bool{}, steps: 1_000_000 + 100*len(ts.all)}
	f.dropExpressions()
	if len(f.dropped) == 0 {
		return 0, nil
	}
	f.about = ts.describeBlanks()
	f.dropParts()
	for _, t := range ts.all {
		f.lossy = false
		if f.axiom(t); f.lossy {
			lossy++
		}
	}
	if f.steps < 0 {
		return 0, fmt.Errorf("OWL's class expressions are circular, or nested or shared %w; --raw-owl reads them as they are", textio.ErrLimit)
	}
	ts.all = f.out
	return lossy, nil
}

// dropExpressions finds the class expressions. One that no axiom uses has no
// link to become, and so it stays as it is.
func (f *flattener) dropExpressions() {
	marks := []term{f.onProperty, f.intersectionOf, f.unionOf, f.complementOf, f.oneOf}
	used := make([]bool, f.last()+1)
	for _, t := range f.all {
		used[t.object] = true
		used[t.subject] = used[t.subject] || f.relatesClasses(t.predicate)
	}
	for _, t := range f.all {
		if used[t.subject] && slices.Contains(marks, t.predicate) && f.kind(t.subject) == rdf.Blank {
			f.dropped[t.subject] = true
		}
	}
}

func (v *vocabulary) relatesClasses(predicate term) bool {
	return predicate == v.subClassOf || predicate == v.equivalentClass || predicate == v.disjointWith
}

// dropParts adds the lists and inverse properties of the expressions to dropped.
func (f *flattener) dropParts() {
	todo := slices.Collect(maps.Keys(f.dropped))
	parts := []term{f.intersectionOf, f.unionOf, f.oneOf, f.rest, f.onProperty}
	for i := 0; i < len(todo); i++ {
		for _, t := range f.about[todo[i]] {
			if slices.Contains(parts, t.predicate) && f.kind(t.object) == rdf.Blank && !f.dropped[t.object] {
				f.dropped[t.object], todo = true, append(todo, t.object)
			}
		}
	}
}

func (f *flattener) axiom(t triple) {
	if t.predicate == f.equivalentClass && f.dropped[t.subject] {
		t.subject, t.object = t.object, t.subject
	}
	switch {
	case f.dropped[t.subject]:
		f.lossy = f.relatesClasses(t.predicate)
	case !f.dropped[t.object]:
		f.out = append(f.out, t)
	case t.predicate == f.isA:
		f.is(t.subject, f.isA, t.object)
	case t.predicate == f.subClassOf || t.predicate == f.equivalentClass:
		f.is(t.subject, f.subClassOf, t.object)
	default:
		f.named(t.object, func(class term) { f.link(t.subject, t.predicate, class) })
	}
}

func (f *flattener) link(subject, predicate, object term) {
	if f.kind(subject) == rdf.Literal || f.kind(predicate) != rdf.IRI {
		f.lossy = true
		return
	}
	f.out = append(f.out, triple{subject, predicate, object})
}

// enter counts a step into an expression. The caller calls leave if it may go on.
func (f *flattener) enter(expression term) bool {
	if f.steps -= 1 + len(f.about[expression]); f.depth == rdf.MaxDepth {
		f.steps = -1
	}
	if f.steps >= 0 {
		f.depth++
	}
	return f.steps >= 0
}

func (f *flattener) leave() { f.depth-- }

// each calls visit with the items of a list.
func (f *flattener) each(cell term, visit func(term)) {
	for ; f.about.get(cell, f.first) != 0 && f.steps >= 0; cell = f.about.get(cell, f.rest) {
		f.steps -= len(f.about[cell])
		visit(f.about.get(cell, f.first))
	}
}

// is links subject to all that follows from its being in, or under, a class.
func (f *flattener) is(subject, relation, class term) {
	if !f.dropped[class] {
		f.link(subject, relation, class)
		return
	}
	if !f.enter(class) {
		return
	}
	defer f.leave()
	for _, t := range f.about[class] {
		switch t.predicate {
		case f.intersectionOf:
			f.each(t.object, func(part term) { f.is(subject, relation, part) })
		case f.onProperty:
			f.restrict(subject, t.object, class)
		case f.unionOf, f.oneOf:
			f.each(t.object, func(part term) { f.named(part, func(member term) { f.link(subject, t.predicate, member) }) })
		case f.complementOf:
			if f.dropped[t.object] || relation == f.isA {
				f.lossy = true
			} else {
				f.link(subject, f.disjointWith, t.object)
			}
		}
	}
}

func (f *flattener) restrict(subject, property, restriction term) {
	if f.steps -= len(f.about[restriction]) + len(f.about[property]); f.steps < 0 {
		return
	}
	filler := f.about.get(restriction, f.some, f.only, f.hasValue, f.onClass)
	if f.about.get(restriction, f.hasSelf) != 0 {
		filler = subject
	}
	if count := f.about.get(restriction, f.atMost, f.exactly); filler == 0 || count != 0 && f.term(count).Value == "0" {
		f.lossy = true // a bare count, or "has none"
		return
	}
	inverse := f.about.get(property, f.inverseOf)
	f.named(filler, func(class term) {
		if inverse != 0 {
			f.link(class, inverse, subject)
		} else {
			f.link(subject, property, class)
		}
	})
}

// named calls visit with the named classes that an expression joins.
func (f *flattener) named(class term, visit func(term)) {
	if !f.dropped[class] {
		visit(class)
		return
	}
	if !f.enter(class) {
		return
	}
	defer f.leave()
	parts := f.about.get(class, f.intersectionOf, f.unionOf, f.oneOf)
	f.lossy = f.lossy || parts == 0
	f.each(parts, func(part term) { f.named(part, visit) })
}
