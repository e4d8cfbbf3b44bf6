package soar

import (
	"strconv"
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format/soarsrc"
	"github.com/evoke/evoke/internal/program/flat"
)

// maxNesting bounds how deep a rule's conditions and calls nest.
const maxNesting = 100

// ruleParser reads one production, and flattens it as it goes.
type ruleParser struct {
	soarsrc.Lexer
	taken     map[string]bool // the numbers that end variables of the rule's own, as in <a*1>
	functions []string        // the names of those that exist
	made      int             // the number of the last variable made
	objects   int             // those that the conditions have tested
	depth     int
}

// production is a rule, with what Soar's commands know about it.
type production struct {
	*rule.Rule
	isDefault bool
}

func parseProduction(body soarsrc.Span, functions []string, warnings *diag.List) (production, error) {
	p := ruleParser{Lexer: soarsrc.NewLexer(body, warnings), taken: map[string]bool{}, functions: functions}
	for text := body.String(); strings.Contains(text, "*"); {
		_, text, _ = strings.Cut(text, "*")
		if number, _, ok := strings.Cut(text[:min(len(text), 10)], ">"); ok {
			p.taken[number] = true
		}
	}
	r := production{Rule: &rule.Rule{Name: strings.Clone(p.Tok.Text), Pos: p.Pos()}}
	if p.Tok.Kind != soarsrc.WordToken && p.Tok.Kind != soarsrc.BarredToken {
		p.Expected("a rule's name")
		return r, p.Err
	}
	p.Advance()
	p.header(&r)
	r.Conditions = settleStates(p.conditions())
	if !p.Accept("-->") {
		p.Expected("a condition or -->")
	}
	for p.Tok.Kind != soarsrc.EndToken {
		r.Actions = p.action(r.Actions)
	}
	if mistake, ok := p.Err.(*diag.Error); ok { //nolint:errorlint // The lexer's error is never wrapped.
		return r, diag.Errorf(mistake.Pos, "rule %s: %w", r.Name, mistake.Cause)
	}
	return r, nil
}

// header reads the documentation and the flags.
func (p *ruleParser) header(r *production) {
	for ; p.Tok.Kind == soarsrc.DocToken || p.Tok.Kind == soarsrc.WordToken; p.Advance() {
		if p.Tok.Kind == soarsrc.DocToken {
			r.Doc = strings.Clone(p.Tok.Text)
			continue
		}
		switch p.Tok.Text {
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
			p.Fail("%w", outOfScope(":template", reinforcement))
		default:
			p.Expected("a condition, or a flag such as :o-support")
		}
	}
}

// nest guards a recursive step. Call the result on the way out.
func (p *ruleParser) nest() func() {
	if p.depth++; p.depth > maxNesting {
		p.Fail("nested more than %d deep", maxNesting)
	}
	return func() { p.depth-- }
}

// term reads a constant or a variable.
func (p *ruleParser) term(what string) (t rule.Term) {
	switch p.Tok.Kind {
	case soarsrc.WordToken:
		t = rule.String(foldIdentifier(p.Tok.Text))
	case soarsrc.BarredToken:
		t = rule.String(p.Tok.Text)
	case soarsrc.IntToken:
		t = rule.Int(p.Tok.Int)
	case soarsrc.FloatToken:
		t = rule.Float(p.Tok.Float)
	case soarsrc.VariableToken:
		t = rule.Var(p.Tok.Text[1 : len(p.Tok.Text)-1])
	default:
		p.Expected(what)
	}
	t.Text = strings.Clone(t.Text) // A rule must not keep its whole file alive.
	p.Advance()
	return t
}

// foldIdentifier follows Soar, whose rules read a word that looks like an
// identifier as that identifier's name: r2 and R02 are both the string R2.
func foldIdentifier(word string) string {
	n, err := strconv.ParseUint(word[1:], 10, 64)
	if err != nil || flat.Stem(word) != word {
		return word
	}
	return strings.ToUpper(word[:1]) + strconv.FormatUint(n, 10)
}

// newVariable returns a variable that the rule does not use, named after the
// attribute that leads to it.
func (p *ruleParser) newVariable(attribute rule.Term) rule.Term {
	for p.made++; p.taken[strconv.Itoa(p.made)]; {
		p.made++
	}
	return rule.Var(flat.Stem(attribute.Text) + "*" + strconv.Itoa(p.made))
}
