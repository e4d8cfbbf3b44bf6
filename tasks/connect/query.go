package connect

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/spread/vector"
)

// Query is an activation query. [ParseQuery] makes one.
type Query struct {
	// Settings are the query's SAProperties, and the defaults for the rest.
	Settings vector.Settings
	Avoid    []string // nodes that are never activated

	text      string
	selectors []selector
	types     []word
}

// selector is one node(...).
type selector struct {
	at         int
	properties []property
}

type property struct{ name, value word }

// maxQuery is the longest query, in bytes.
const maxQuery = 64 << 10

// ParseQuery reads a query in the paper's syntax:
//
//	(node(name='Spreading Activation'); node(name='Wikipedia')); SAProperties:
//	Th:0.4; Decay: 0.8; Types=all; Incoming=true; MaxIteration=3
//
// Properties may come in any order, or be left out. An error shows the place of
// the mistake, as do those of [Activate] about a name.
func ParseQuery(text string) (Query, error) {
	if len(text) > maxQuery {
		return Query{}, fmt.Errorf("the query has %d bytes; the most is %d", len(text), maxQuery)
	}
	p := parser{Query: Query{Settings: vector.DefaultSettings(), text: text}}
	p.nodes()
	p.accept(";")
	if p.keyword("SAProperties") {
		p.separator("SAProperties")
		p.properties()
	} else if !p.atEnd() {
		p.want(`"SAProperties:"`)
	}
	if p.err != nil {
		return Query{}, p.err
	}
	return p.Query, nil
}

// nodes reads ([node([prop=val;]*);]*).
func (p *parser) nodes() {
	p.expect("(", `"(" and the initial nodes, as in (node(name='X'))`)
	for p.err == nil && (len(p.selectors) == 0 || !p.accept(")")) {
		s := selector{at: p.skipSpace()}
		if isNode := p.keyword("node"); !isNode && len(p.selectors) == 0 {
			p.want(`"node"`)
		} else if !isNode {
			p.want(`"node" or ")"`)
		}
		if len(p.selectors) == vector.MaxSeeds {
			p.fail(s.at, fmt.Errorf("there are more than %d initial nodes", vector.MaxSeeds))
		}
		p.expect("(", `"("`)
		for p.err == nil && !p.accept(")") {
			s.properties = append(s.properties, p.property())
		}
		p.selectors = append(p.selectors, s)
		p.accept(";")
	}
}

// maxProperties bounds the searches for nodes that one query can ask for.
const maxProperties = 256

func (p *parser) property() (prop property) {
	if p.count++; p.count > maxProperties {
		p.fail(p.skipSpace(), fmt.Errorf("the nodes have more than %d properties", maxProperties))
	}
	prop.name = p.word("a property, such as name='X'", "=;()")
	p.expect("=", `"="`)
	prop.value = p.word("a value", ";()")
	if !p.accept(";") && !p.sees(")") {
		p.want(`";" or ")"`)
	}
	return prop
}

// The paper's properties, and the settings that they stand for.
var (
	propertyNames = []string{"Th", "Decay", "Types", "Incoming", "MaxIteration"}
	propertyKeys  = []string{"threshold", "decay", "types", "incoming", "iterations"}
)

func (p *parser) properties() {
	given := make([]bool, len(propertyNames))
	for p.err == nil && !p.atEnd() {
		name := p.word("a property, such as Th:0.4", ":=;() \t\r\n")
		i := slices.IndexFunc(propertyNames, func(known string) bool { return strings.EqualFold(known, name.text) })
		switch {
		case i < 0:
			p.fail(name.at, fmt.Errorf("unknown property %s%s; the properties are %s", strconv.Quote(name.text),
				diag.DidYouMean(name.text, slices.Values(propertyNames)), strings.Join(propertyNames, ", ")))
			return
		case given[i]:
			p.fail(name.at, fmt.Errorf("%s is given twice", propertyNames[i]))
		}
		given[i] = true
		if p.separator(propertyNames[i]); propertyKeys[i] == "types" {
			p.linkTypes()
		} else {
			p.setting(propertyNames[i], propertyKeys[i])
		}
		if !p.accept(";") && !p.atEnd() {
			p.want(`";"`)
		}
	}
}

// separator takes either sign, since the paper has ":" after some names and "=" after others.
func (p *parser) separator(after string) {
	if !p.accept(":") {
		p.expect("=", `":" or "=" after `+after)
	}
}

func (p *parser) setting(name, key string) {
	value := p.word("a value of "+name, "; \t\r\n")
	if err := settings.Activate(&p.Settings).Set(key, value.text); err != nil {
		p.fail(value.at, fmt.Errorf("%s: %w", name, errors.Unwrap(err)))
	}
}

// linkTypes reads all, or a list with or without its brackets.
func (p *parser) linkTypes() {
	closer, stops := "", ";,()[] \t\r\n"
	if p.accept("(") {
		closer = ")"
	} else if p.accept("[") {
		closer = "]"
	}
	for more := true; more && p.err == nil; {
		p.types = append(p.types, p.word("a link type or all", stops))
		if p.accept(","); closer == "" {
			more = !p.sees(";") && !p.atEnd()
		} else if p.accept(";"); p.atEnd() {
			p.want(strconv.Quote(closer))
		} else {
			more = !p.accept(closer)
		}
	}
	if slices.ContainsFunc(p.types, func(t word) bool { return !t.quoted && strings.EqualFold(t.text, "all") }) {
		p.types = nil
	}
	for _, t := range p.types {
		p.Settings.Types = append(p.Settings.Types, t.text)
	}
}
