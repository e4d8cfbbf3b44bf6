package soar

import (
	"math"
	"strconv"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem/graph"
)

// clauseParser reads the body of one smem --add:
//
//	clause = "(" node ("^" constant ("." constant)* value+)* ")"
//	value  = constant | node ["(" weight ")"]
//	node   = "@" number | "@" alias | variable
type clauseParser struct {
	lexer
	facts     *Facts
	variables map[string]local
	waiting   []local // the clause's new nodes, which get numbers at its end
}

func (f *Facts) parse(body span, warnings *diag.List) error {
	p := clauseParser{lexer: newLexer(body, warnings), facts: f, variables: map[string]local{}}
	for more := p.tok.kind != endToken; more; more = p.is("(") {
		p.clause()
	}
	if p.tok.kind != endToken {
		warnings.Addf(p.pos(), "expected ( to begin a fact; Soar drops the rest of this smem --add")
	}
	return p.err
}

func (p *clauseParser) clause() {
	if !p.accept("(") {
		p.expected("( to begin a fact")
	}
	subject := p.node()
	for p.accept("^") {
		x := fact{from: subject, attribute: p.attribute()}
		for p.accept(".") {
			step := p.unnumbered()
			x.value = uint32(step)
			p.facts.add(x)
			x = fact{from: step, attribute: p.attribute()}
		}
		for more := true; more; more = p.before("^") && !p.is(")") {
			p.value(x)
		}
	}
	if !p.accept(")") {
		p.expected("^ or )")
	}
	for _, n := range p.waiting {
		p.facts.giveNumber(n)
	}
	p.facts.fresh, p.waiting = append(p.facts.fresh, p.waiting...), p.waiting[:0]
}

func (p *clauseParser) unnumbered() local {
	n := p.facts.newNode(factNode{})
	p.waiting = append(p.waiting, n)
	return n
}

func (p *clauseParser) node() (n local) {
	switch {
	case p.tok.kind == variableToken:
		if n = p.variables[p.tok.text]; n == 0 {
			n = p.unnumbered()
			p.variables[p.tok.text] = n
		}
	case !p.accept("@"):
		p.expected("a node, such as <x>, @12 or @name")
	case p.tok.kind == intToken && p.tok.int > 0 && p.tok.int < maxNumber:
		n = p.facts.numbered(p.tok.int)
	case p.tok.kind == wordToken || p.tok.kind == barredToken && p.tok.text != "":
		n = p.facts.aliased(p.tok.text)
	default:
		p.expected("a name or a number from 1 after @")
	}
	p.advance()
	return n
}

// maxNumber leaves room to count on from any node's number.
const maxNumber = 1 << 62

func (p *clauseParser) attribute() uint32 {
	name := p.tok.text
	switch p.tok.kind {
	case wordToken, barredToken:
	case intToken:
		name = strconv.FormatInt(p.tok.int, 10)
	case floatToken:
		name = rule.Float(p.tok.float).String()
	default:
		p.expected("an attribute")
		return 0
	}
	p.advance()
	return p.facts.attribute(name)
}

func (p *clauseParser) value(x fact) {
	f := p.facts
	switch p.tok.kind {
	case wordToken, barredToken:
		x.kind, x.value = stringFact, uint32(len(f.strings))
		f.strings = append(f.strings, p.tok.text)
	case intToken:
		x.kind, x.value = intFact, uint32(len(f.numbers))
		f.numbers = append(f.numbers, uint64(p.tok.int))
	case floatToken:
		x.kind, x.value = floatFact, uint32(len(f.numbers))
		f.numbers = append(f.numbers, math.Float64bits(p.tok.float))
	default:
		p.link(x)
		return
	}
	f.add(x)
	p.advance()
}

func (p *clauseParser) link(x fact) {
	if p.tok.kind != variableToken && !p.is("@") {
		p.expected("a value")
		return
	}
	to := p.node()
	x.value = uint32(to)
	if p.accept("(") {
		x.kind, x.value = weightedFact, uint32(len(p.facts.weighted))
		p.facts.weighted = append(p.facts.weighted, weightedLink{to, p.weight()})
	}
	p.facts.add(x)
}

func (p *clauseParser) weight() float64 {
	weight := p.tok.float
	if p.tok.kind == intToken {
		weight = float64(p.tok.int)
	} else if p.tok.kind != floatToken {
		p.expected("a link's weight, or ) to end the fact before this one")
	}
	if weight < 0 {
		p.fail("%w", graph.ErrWeight)
	}
	if p.advance(); !p.accept(")") {
		p.expected(") after the weight")
	}
	return weight
}
