package soar

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
)

// maxNesting bounds how deep a rule's conditions and calls nest.
const maxNesting = 100

// ruleParser reads one production, and flattens it as it goes.
type ruleParser struct {
	lexer
	source string // the production's text
	custom []rule.Signature
	made   int // the number of the last variable made
	depth  int
}

// production is a rule, with what Soar's commands know about it.
type production struct {
	*rule.Rule
	isDefault bool
}

func parseProduction(body span, custom []rule.Signature, warnings *diag.List) (production, error) {
	p := ruleParser{lexer: newLexer(body, warnings), source: body.String(), custom: custom}
	r := production{Rule: &rule.Rule{Name: strings.Clone(p.tok.text), Pos: p.pos()}}
	if p.tok.kind != wordToken && p.tok.kind != barredToken {
		p.expected("a rule's name")
		return r, p.err
	}
	p.advance()
	p.header(&r)
	r.Conditions = settleStates(p.conditions())
	if !p.accept("-->") {
		p.expected("a condition or -->")
	}
	for p.tok.kind != endToken {
		r.Actions = p.action(r.Actions)
	}
	if mistake, ok := p.err.(*diag.Error); ok { //nolint:errorlint // The lexer's error is never wrapped.
		return r, diag.Errorf(mistake.Pos, "rule %s: %w", r.Name, mistake.Cause)
	}
	return r, nil
}

// header reads the documentation and the flags.
func (p *ruleParser) header(r *production) {
	for ; p.tok.kind == docToken || p.tok.kind == wordToken; p.advance() {
		if p.tok.kind == docToken {
			r.Doc = strings.Clone(p.tok.text)
			continue
		}
		switch p.tok.text {
		case ":o-support":
			r.Support = rule.OSupport
		case ":i-support":
			r.Support = rule.ISupport
		case ":interrupt":
			r.Interrupt = true
		case ":default":
			r.isDefault = true
		case ":chunk", ":explain", ":monitor":
		case ":template":
			p.fail("%w", outOfScope(":template", reinforcement))
		default:
			p.expected("a condition, or a flag such as :o-support")
		}
	}
}

// nest guards a recursive step. Call the result on the way out.
func (p *ruleParser) nest() func() {
	if p.depth++; p.depth > maxNesting {
		p.fail("nested more than %d deep", maxNesting)
	}
	return func() { p.depth-- }
}

// term reads a constant or a variable.
func (p *ruleParser) term(what string) (t rule.Term) {
	switch p.tok.kind {
	case wordToken:
		t = rule.String(foldIdentifier(p.tok.text))
	case barredToken:
		t = rule.String(p.tok.text)
	case intToken:
		t = rule.Int(p.tok.int)
	case floatToken:
		t = rule.Float(p.tok.float)
	case variableToken:
		t = rule.Var(p.tok.text[1 : len(p.tok.text)-1])
	default:
		p.expected(what)
	}
	t.Text = strings.Clone(t.Text) // A rule must not keep its whole file alive.
	p.advance()
	return t
}

// foldIdentifier follows Soar, whose rules read a word that looks like an
// identifier as that identifier's name: r2 and R02 are both the string R2.
func foldIdentifier(word string) string {
	if !isLetter(word[0]) || len(word) < 2 || !isDigit(word[1]) {
		return word
	}
	n, err := strconv.ParseUint(word[1:], 10, 64)
	if err != nil {
		return word
	}
	return strings.ToUpper(word[:1]) + strconv.FormatUint(n, 10)
}

// newVariable returns a variable that the rule does not use, named after the
// attribute that leads to it.
func (p *ruleParser) newVariable(attribute rule.Term) rule.Term {
	stem := attribute.Text
	if stem == "" || !isLetter(stem[0]) {
		stem = "v"
	}
	for {
		p.made++
		name := fmt.Sprintf("%s*%d", stem, p.made)
		if !strings.Contains(p.source, "<"+name+">") {
			return rule.Var(name)
		}
	}
}
