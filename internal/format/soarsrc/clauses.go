package soarsrc

import (
	"math"
	"strconv"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem/graph"
)

// clauseParser reads the body of one smem --add:
//
//	clause = "(" node ("^" constant ("." constant)* value+)* ")"
//	value  = constant | node ["(" weight ")"]
//	node   = "@" number | "@" alias | variable
type clauseParser struct {
	Lexer
	facts     *Facts
	variables map[string]local
	waiting   []local // the clause's new nodes, which get numbers at its end
}

func (f *Facts) parse(body Span, warnings *diag.List) error {
	p := clauseParser{Lexer: NewLexer(body, warnings), facts: f, variables: map[string]local{}}
	for more := p.Tok.Kind != EndToken; more; more = p.Is("(") {
		p.clause()
	}
	if p.Tok.Kind != EndToken {
		warnings.Addf(p.Pos(), "expected ( to begin a fact; Soar drops the rest of this smem --add")
	}
	return p.Err
}

func (p *clauseParser) clause() {
	if !p.Accept("(") {
		p.Expected("( to begin a fact")
	}
	subject := p.node()
	for p.Accept("^") {
		x := fact{from: subject, attribute: p.attribute()}
		for p.Accept(".") {
			step := p.unnumbered()
			x.value = uint32(step)
			p.facts.add(x)
			x = fact{from: step, attribute: p.attribute()}
		}
		for more := true; more; more = p.Before("^") && !p.Is(")") {
			p.value(x)
		}
	}
	if !p.Accept(")") {
		p.Expected("^ or )")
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
	case p.Tok.Kind == VariableToken:
		if n = p.variables[p.Tok.Text]; n == 0 {
			n = p.unnumbered()
			p.variables[p.Tok.Text] = n
		}
	case !p.Accept("@"):
		p.Expected("a node, such as <x>, @12 or @name")
	case p.Tok.Kind == IntToken && p.Tok.Int > 0 && p.Tok.Int < maxNumber:
		n = p.facts.numbered(p.Tok.Int)
	case p.Tok.Kind == WordToken || p.Tok.Kind == BarredToken && p.Tok.Text != "":
		n = p.facts.aliased(p.Tok.Text)
	default:
		p.Expected("a name or a number from 1 after @")
	}
	p.Advance()
	return n
}

// maxNumber leaves room to count on from any node's number.
const maxNumber = 1 << 62

func (p *clauseParser) attribute() uint32 {
	name := p.Tok.Text
	switch p.Tok.Kind {
	case WordToken, BarredToken:
	case IntToken:
		name = strconv.FormatInt(p.Tok.Int, 10)
	case FloatToken:
		name = graph.Float(p.Tok.Float).String()
	default:
		p.Expected("an attribute")
		return 0
	}
	p.Advance()
	return p.facts.attribute(name)
}

func (p *clauseParser) value(x fact) {
	f := p.facts
	switch p.Tok.Kind {
	case WordToken, BarredToken:
		x.kind, x.value = stringFact, uint32(len(f.strings))
		f.strings = append(f.strings, p.Tok.Text)
	case IntToken:
		x.kind, x.value = intFact, uint32(len(f.numbers))
		f.numbers = append(f.numbers, uint64(p.Tok.Int))
	case FloatToken:
		x.kind, x.value = floatFact, uint32(len(f.numbers))
		f.numbers = append(f.numbers, math.Float64bits(p.Tok.Float))
	default:
		p.link(x)
		return
	}
	f.add(x)
	p.Advance()
}

func (p *clauseParser) link(x fact) {
	if p.Tok.Kind != VariableToken && !p.Is("@") {
		p.Expected("a value")
		return
	}
	to := p.node()
	x.value = uint32(to)
	if p.Accept("(") {
		x.kind, x.value = weightedFact, uint32(len(p.facts.weighted))
		p.facts.weighted = append(p.facts.weighted, weightedLink{to, p.weight()})
	}
	p.facts.add(x)
}

func (p *clauseParser) weight() float64 {
	weight := p.Tok.Float
	if p.Tok.Kind == IntToken {
		weight = float64(p.Tok.Int)
	} else if p.Tok.Kind != FloatToken {
		p.Expected("a link's weight, or ) to end the fact before this one")
	}
	if weight < 0 {
		p.Fail("%w", graph.ErrWeight)
	}
	if p.Advance(); !p.Accept(")") {
		p.Expected(") after the weight")
	}
	return weight
}
