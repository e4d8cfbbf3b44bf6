package soar

import (
	"slices"
	"strings"

	"github.com/evoke/evoke/decision/rule"
)

// action appends the actions of:
//
//	action = "(" variable ("^" value ("." value)* (value preferences)+)* ")" | call
func (p *ruleParser) action(actions []rule.Action) []rule.Action {
	pos := p.pos()
	if !p.accept("(") {
		p.expected("( to begin an action")
	}
	if p.tok.kind != variableToken {
		if call := p.call(pos); call != nil {
			actions = append(actions, rule.Action{Pos: pos, Call: call})
		}
		return actions
	}
	id := p.term("")
	for p.before(")") {
		a := rule.Action{Pos: p.pos(), ID: id}
		if !p.accept("^") {
			p.expected("^ and an attribute")
		}
		for a.Attr = p.value(); p.accept("."); {
			a.Value = rule.Expr{Term: p.newVariable(a.Attr.Term)}
			actions = append(actions, a)
			a.ID, a.Attr = a.Value.Term, p.value()
		}
		for more := true; more; more = p.before(")") && !p.is("^") {
			a.Value = p.value()
			actions = p.preferences(actions, a)
		}
	}
	if !p.accept(")") {
		p.expected(") to end the action")
	}
	return actions
}

// preferences appends a copy of a for each preference that follows its value.
func (p *ruleParser) preferences(actions []rule.Action, a rule.Action) []rule.Action {
	operator := a.Attr.Call == nil && a.Attr.Term == rule.String("operator")
	before := len(actions)
	p.accept(",")
	for {
		pos, one := p.pos(), a
		var ok bool
		if one.Preference, ok = p.preference(); !ok {
			break
		}
		if one.Preference.Binary() {
			if !operator {
				p.fail("only an operator can be compared with another")
			}
			one.Referent = p.value()
		}
		p.accept(",")
		switch {
		case operator || one.Preference == rule.Reject:
			actions = append(actions, one)
		case one.Preference != rule.Acceptable:
			p.warnings.Addf(pos, "the preference %s is ignored, as the attribute is not ^operator", one.Preference.Sign())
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
	for p.accept("&") {
		p.accept(",")
	}
	meanings, ok := preferenceSigns[p.tok.text]
	if !ok || p.tok.kind != signToken {
		return 0, false
	}
	if p.advance(); p.tok.kind > signToken || p.is("(") {
		return meanings[1], true
	}
	return meanings[0], true
}

func (p *ruleParser) value() rule.Expr {
	pos := p.pos()
	if p.accept("(") {
		return rule.Expr{Call: p.call(pos)}
	}
	return rule.Expr{Term: p.term("a value")}
}

// call reads what follows the "(" of a call. It returns nil for a call that
// only shows something; as a value, that is the empty string.
func (p *ruleParser) call(pos rule.Pos) *rule.Call {
	defer p.nest()()
	call := &rule.Call{Pos: pos, Name: p.functionName()}
	if !slices.ContainsFunc(p.custom, func(s rule.Signature) bool { return s.Name == call.Name }) {
		switch call.Name {
		case "cmd":
			return p.command(pos)
		case "exec":
			call.Name = p.functionName()
		}
	}
	for p.before(")") {
		call.Args = append(call.Args, p.value())
	}
	if !p.accept(")") {
		p.expected(") to end the call of " + call.Name)
	}
	return call
}

func (p *ruleParser) functionName() string {
	name := strings.Clone(p.tok.text)
	if p.tok.kind != wordToken && p.tok.kind != barredToken && !p.is("+") && !p.is("-") && !p.is("@") {
		p.expected("a variable or a function's name")
	}
	p.advance()
	return name
}

// command reads the rest of (cmd ...), which runs a command of Soar's console.
func (p *ruleParser) command(pos rule.Pos) *rule.Call {
	var words []span
	for p.before(")") {
		for _, word := range strings.Fields(p.value().Term.Text) {
			words = append(words, madeSpan(word, pos))
		}
	}
	switch c := expandAlias(words, builtinAliases); {
	case p.err != nil:
	case len(c) == 0:
		p.fail("cmd needs a command")
	case c.word(0) == "soar" && c.word(1) == "stop":
		p.accept(")")
		return &rule.Call{Pos: pos, Name: "interrupt"}
	case c.onlyShows():
		p.warnings.Addf(pos, "(cmd %s ...) is left out: a rule cannot run console commands", words[0])
	default:
		p.fail("(cmd %s ...) is not supported: a rule cannot run console commands", words[0])
	}
	if !p.accept(")") {
		p.expected(") to end the call of cmd")
	}
	return nil
}
