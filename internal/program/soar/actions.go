package soar

import (
	"slices"
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format/soarsrc"
)

// action appends the actions of:
//
//	action = "(" variable ("^" value ("." value)* (value preferences)+)* ")" | call
func (p *ruleParser) action(actions []rule.Action) []rule.Action {
	pos := p.Pos()
	if !p.Accept("(") {
		p.Expected("( to begin an action")
	}
	if p.Tok.Kind != soarsrc.VariableToken {
		if call := p.call(pos); call != nil {
			actions = append(actions, rule.Action{Pos: pos, Call: call})
		}
		return actions
	}
	id := p.term("")
	for p.Before(")") {
		a := rule.Action{Pos: p.Pos(), ID: id}
		if !p.Accept("^") {
			p.Expected("^ and an attribute")
		}
		for a.Attr = p.value(); p.Accept("."); {
			a.Value = rule.Expr{Term: p.newVariable(a.Attr.Term)}
			actions = append(actions, a)
			a.ID, a.Attr = a.Value.Term, p.value()
		}
		for more := true; more; more = p.Before(")") && !p.Is("^") {
			a.Value = p.value()
			actions = p.preferences(actions, a)
		}
	}
	if !p.Accept(")") {
		p.Expected(") to end the action")
	}
	return actions
}

// preferences appends a copy of a for each preference that follows its value.
func (p *ruleParser) preferences(actions []rule.Action, a rule.Action) []rule.Action {
	operator := a.Attr.Call == nil && a.Attr.Term == rule.String("operator")
	before := len(actions)
	p.Accept(",")
	for {
		pos, one := p.Pos(), a
		var ok bool
		if one.Preference, ok = p.preference(); !ok {
			break
		}
		if one.Preference.Binary() {
			if !operator {
				p.Fail("only an operator can be compared with another")
			}
			one.Referent = p.value()
		}
		p.Accept(",")
		switch {
		case operator || one.Preference == rule.Reject:
			actions = append(actions, one)
		case one.Preference != rule.Acceptable:
			p.Warnings.Addf(pos, "the preference %s is ignored, as the attribute is not ^operator", one.Preference.Sign())
		}
	}
	if len(actions) == before {
		return append(actions, a)
	}
	return actions
}

// preferenceSigns gives each sign's meaning alone, and with a value after it.
var preferenceSigns = map[string][2]rule.Preference{
	"+": {rule.Acceptable, rule.Acceptable},
	"-": {rule.Reject, rule.Reject},
	"!": {rule.Require, rule.Require},
	"~": {rule.Prohibit, rule.Prohibit},
	">": {rule.Best, rule.Better},
	"<": {rule.Worst, rule.Worse},
	"=": {rule.Indifferent, rule.IndifferentTo},
}

func (p *ruleParser) preference() (rule.Preference, bool) {
	// "&" made values parallel in Soar 7; they have been so by default since.
	for p.Accept("&") {
		p.Accept(",")
	}
	meanings, ok := preferenceSigns[p.Tok.Text]
	if !ok || p.Tok.Kind != soarsrc.SignToken {
		return 0, false
	}
	if p.Advance(); p.Tok.Kind > soarsrc.SignToken || p.Is("(") {
		return meanings[1], true
	}
	return meanings[0], true
}

func (p *ruleParser) value() rule.Expr {
	pos := p.Pos()
	if p.Accept("(") {
		return rule.Expr{Call: p.call(pos)}
	}
	return rule.Expr{Term: p.term("a value")}
}

// call reads what follows the "(" of a call. It returns nil for a call that
// is left out; as a value, that is the empty string.
func (p *ruleParser) call(pos rule.Pos) *rule.Call {
	defer p.nest()()
	call := &rule.Call{Pos: pos, Name: p.functionName()}
	if !slices.Contains(p.functions, call.Name) {
		switch call.Name {
		case "cmd":
			return p.command(pos)
		case "exec":
			call.Name = p.functionName()
		}
	}
	for p.Before(")") {
		call.Args = append(call.Args, p.value())
	}
	if !p.Accept(")") {
		p.Expected(") to end the call of " + call.Name)
	}
	if !slices.Contains(p.functions, call.Name) && p.Err == nil {
		// Soar leaves such a call to its environment, and goes on if none answers.
		p.Warnings.Addf(pos, "the call of the unknown function %q is left out%s", call.Name, diag.DidYouMean(call.Name, slices.Values(p.functions)))
		return nil
	}
	return call
}

func (p *ruleParser) functionName() string {
	name := strings.Clone(p.Tok.Text)
	if p.Tok.Kind != soarsrc.WordToken && p.Tok.Kind != soarsrc.BarredToken && !p.Is("+") && !p.Is("-") && !p.Is("@") {
		p.Expected("a variable or a function's name")
	}
	p.Advance()
	return name
}

// command reads the rest of (cmd ...), which runs a command of Soar's console.
func (p *ruleParser) command(pos rule.Pos) *rule.Call {
	var words []soarsrc.Span
	for p.Before(")") {
		for _, word := range strings.Fields(p.value().Term.Text) {
			words = append(words, soarsrc.MadeSpan(word, pos))
		}
	}
	switch c := soarsrc.NewCommand(words); {
	case p.Err != nil:
	case len(c) == 0:
		p.Fail("cmd needs a command")
	case c.Word(0) == "soar" && c.Word(1) == "stop":
		p.Accept(")")
		return &rule.Call{Pos: pos, Name: "interrupt"}
	case p.depth > 1 && c.Word(0) == "stats" && (c.Word(1) == "-d" || c.Word(1) == "--decision"):
		// Agents older than (dc) count their decisions with (int (cmd stats -d)).
		p.Accept(")")
		return &rule.Call{Pos: pos, Name: "dc"}
	case c.OnlyShows():
		p.Warnings.Addf(pos, "(cmd %s ...) is left out: a rule cannot run console commands", words[0])
	default:
		p.Fail("(cmd %s ...) is not supported: a rule cannot run console commands", words[0])
	}
	if !p.Accept(")") {
		p.Expected(") to end the call of cmd")
	}
	return nil
}
