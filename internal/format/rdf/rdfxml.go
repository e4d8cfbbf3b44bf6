package rdf

import (
	"slices"
	"strconv"
	"strings"

	"github.com/evoke/evoke/internal/textio"
)

// ReadXML calls emit with each triple of a document in RDF/XML. Relative IRIs
// are resolved against base. It stops at the first mistake.
func ReadXML(text *textio.Reader, base string, emit func(Triple)) error {
	p := rdfxml{ids: map[string]bool{}}
	p.xmlScanner = xmlScanner{scanner: scanner{text: text}, entities: entities{}, spaces: map[string]string{"xml": xmlNS}}
	p.emit = func(t Triple) {
		if p.err == nil {
			emit(t)
		}
	}
	root, ok := p.child(scope{base: base})
	switch {
	case !ok:
		p.expected("an element")
	case root.iri == NS+"RDF":
		p.allow(root, false)
		for e, ok := p.child(root.scope); ok; e, ok = p.child(root.scope) {
			p.node(e)
		}
	default:
		p.node(root)
	}
	if _, more := p.child(scope{}); more {
		p.failf("a second root element")
	}
	return p.err
}

type rdfxml struct {
	xmlScanner
	emit   func(Triple)
	blanks blanks
	ids    map[string]bool // each rdf:ID may be used once
}

// scope is what an element inherits.
type scope struct{ base, language string }

// element is a start tag, with its attributes sorted by their part in RDF.
type element struct {
	qname
	iri        string
	scope      scope
	syntax     []attribute // rdf:about and its like
	properties []attribute
}

func (e *element) get(local string) (string, bool) {
	for _, a := range e.syntax {
		if a.local == local {
			return a.value, true
		}
	}
	return "", false
}

// The names of the RDF namespace that are not ordinary classes or properties.
var (
	syntaxAttributes = []string{"ID", "about", "parseType", "resource", "nodeID", "datatype"}
	reservedNames    = append([]string{"RDF", "aboutEach", "aboutEachPrefix", "bagID"}, syntaxAttributes...)
	unqualifiedNames = []string{"ID", "about", "resource", "parseType", "type"} // allowed for old documents
)

// child returns the next element inside the one that is open, if there is one.
func (p *rdfxml) child(in scope) (*element, bool) {
	text, e, ok := p.textThenChild(in)
	p.noText(text)
	return e, ok
}

func (p *rdfxml) noText(text string) {
	if text = strings.Trim(text, " \t\r\n"); text != "" {
		p.failf("expected an element, found the text %.40q", text)
	}
}

// textThenChild reads on to the next start tag, or to the end of the open element.
func (p *rdfxml) textThenChild(in scope) (string, *element, bool) {
	var text []byte
	for {
		switch e := p.next(); e.kind {
		case characters:
			text = append(text, e.text...)
			p.checkLength(len(text))
		case elementStart:
			return string(text), p.sortAttributes(e, in), true
		case elementEnd, documentEnd:
			return string(text), nil, false
		}
	}
}

func (p *rdfxml) sortAttributes(start event, in scope) *element {
	e := &element{qname: start.name, iri: start.name.space + start.name.local, scope: in}
	if e.space == "" {
		p.failf("<%s> has no namespace, so this is not RDF/XML", e.written)
	}
	for _, a := range start.attributes {
		if a.space == "" && slices.Contains(unqualifiedNames, a.local) {
			a.space = NS
		}
		switch {
		case a.written == "xml:base":
			e.scope.base = p.reference(in.base, a.value).Value
		case a.written == "xml:lang":
			e.scope.language = p.languageOf(a.value)
		case len(a.written) >= 3 && strings.EqualFold(a.written[:3], "xml"):
		case a.space == "" && strings.HasPrefix(e.space, OWL):
			p.failf("this is OWL/XML; save the ontology as RDF/XML or Turtle")
		case a.space == "":
			p.failf("the attribute %s has no namespace", a.written)
		case a.space == NS && slices.Contains(syntaxAttributes, a.local):
			e.syntax = append(e.syntax, a)
		default:
			p.checkName(a.qname, "an attribute", "li", "Description")
			e.properties = append(e.properties, a)
		}
	}
	return e
}

func (p *rdfxml) languageOf(value string) string {
	if value == "" {
		return ""
	}
	tag := "@" + strings.ReplaceAll(value, "_", "-")
	if !language.MatchString(tag) {
		p.failf("%q is not a language tag", value)
	}
	return tag
}

func (p *rdfxml) checkName(n qname, role string, alsoReserved ...string) {
	if n.space == NS && (slices.Contains(reservedNames, n.local) || slices.Contains(alsoReserved, n.local)) {
		p.failf("%s cannot be %s here", n.written, role)
	}
}

// allow checks that e has no syntax attributes but the named ones, and
// properties only if it may.
func (p *rdfxml) allow(e *element, properties bool, names ...string) {
	for _, a := range e.syntax {
		if !slices.Contains(names, a.local) {
			p.failf("this <%s> cannot have %s", e.written, a.written)
		}
	}
	if !properties && len(e.properties) > 0 {
		p.failf("this <%s> cannot have %s", e.written, e.properties[0].written)
	}
}

// reference resolves ref. XML lets it hold spaces and the like, which an IRI
// has as escapes.
func (p *rdfxml) reference(base, ref string) Term {
	iri := resolve(base, escapeBytes(strings.TrimSpace(ref), iriBytes))
	p.growth.add(&p.scanner, len(iri))
	return NewIRI(iri)
}

func (p *rdfxml) checkNCName(name string) string {
	if !isNCName(name) {
		p.failf("%q is not an XML name, as rdf:ID and rdf:nodeID must be", name)
	}
	return name
}

// identified returns the term that e's rdf:nodeID or its attribute iriName
// gives, or else a new blank node.
func (p *rdfxml) identified(e *element, iriName string) Term {
	ref, hasIRI := e.get(iriName)
	label, hasLabel := e.get("nodeID")
	switch {
	case hasIRI && hasLabel:
		p.failf("<%s> cannot have both rdf:%s and rdf:nodeID", e.written, iriName)
	case hasIRI:
		return p.reference(e.scope.base, ref)
	case hasLabel:
		return Term{Kind: Blank, Value: p.checkNCName(label)}
	}
	return p.blanks.next()
}

// id returns the IRI that e's rdf:ID stands for, if it has one.
func (p *rdfxml) id(e *element) (Term, bool) {
	id, ok := e.get("ID")
	if !ok {
		return Term{}, false
	}
	term := p.reference(e.scope.base, "#"+p.checkNCName(id))
	if p.ids[term.Value] {
		p.failf("the rdf:ID %q is used twice", id)
	}
	p.ids[term.Value] = true
	return term, true
}

// node reads a node element to its end, and returns its subject.
func (p *rdfxml) node(e *element) Term {
	p.checkName(e.qname, "a node", "li")
	p.allow(e, true, "ID", "about", "nodeID")
	subject, ok := p.id(e)
	if ok {
		p.allow(e, true, "ID")
	} else {
		subject = p.identified(e, "about")
	}
	if e.iri != NS+"Description" {
		p.emit(Triple{subject, rdfType, p.reference(e.scope.base, e.iri)})
	}
	p.propertyAttributes(subject, e)
	p.propertyElements(subject, e.scope)
	return subject
}

func (p *rdfxml) propertyAttributes(subject Term, e *element) {
	for _, a := range e.properties {
		predicate, object := p.reference(e.scope.base, a.space+a.local), NewLiteral(a.value, e.scope.language)
		if predicate == rdfType {
			object = p.reference(e.scope.base, a.value)
		}
		p.emit(Triple{subject, predicate, object})
	}
}

func (p *rdfxml) propertyElements(subject Term, in scope) {
	items := 0
	for e, ok := p.child(in); ok; e, ok = p.child(in) {
		p.checkName(e.qname, "a property", "Description")
		if e.iri == NS+"li" {
			items++
			e.iri = NS + "_" + strconv.Itoa(items)
		}
		statement, reified := p.id(e)
		t := Triple{subject, p.reference(e.scope.base, e.iri), p.object(e)}
		p.emit(t)
		if reified {
			for _, part := range Reify(statement, t) {
				p.emit(part)
			}
		}
	}
}

// Reify returns the triples that say that statement stands for t.
func Reify(statement Term, t Triple) [4]Triple {
	return [...]Triple{
		{statement, rdfType, NewIRI(NS + "Statement")},
		{statement, NewIRI(NS + "subject"), t.Subject},
		{statement, NewIRI(NS + "predicate"), t.Predicate},
		{statement, NewIRI(NS + "object"), t.Object},
	}
}

// object reads a property element to its end, and returns its value.
func (p *rdfxml) object(e *element) Term {
	if parseType, ok := e.get("parseType"); ok {
		p.allow(e, false, "ID", "parseType")
		return p.parsed(e, parseType)
	}
	text, child, ok := p.textThenChild(e.scope)
	if ok {
		p.noText(text)
		p.allow(e, false, "ID")
		object := p.node(child)
		if _, more := p.child(e.scope); more {
			p.failf("<%s> can hold only one node", e.written)
		}
		return object
	}
	if datatype, ok := e.get("datatype"); ok {
		p.allow(e, false, "ID", "datatype")
		return NewLiteral(text, p.reference(e.scope.base, datatype).Value)
	}
	if len(e.properties) == 0 && !slices.ContainsFunc(e.syntax, func(a attribute) bool { return a.local != "ID" }) {
		return NewLiteral(text, e.scope.language)
	}
	if strings.TrimSpace(text) != "" {
		p.allow(e, false, "ID")
	}
	p.allow(e, true, "ID", "resource", "nodeID")
	object := p.identified(e, "resource")
	p.propertyAttributes(object, e)
	return object
}

func (p *rdfxml) parsed(e *element, parseType string) Term {
	switch parseType {
	case "Resource":
		object := p.blanks.next()
		p.propertyElements(object, e.scope)
		return object
	case "Collection":
		var items list
		for child, ok := p.child(e.scope); ok; child, ok = p.child(e.scope) {
			items.add(p.blanks.next(), p.node(child), p.emit)
		}
		return items.end(p.emit)
	}
	literal := canonical{declared: map[string]string{}}
	literal.content(&p.xmlScanner)
	return NewLiteral(literal.out.String(), NS+"XMLLiteral")
}
