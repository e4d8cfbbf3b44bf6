package decision

import (
	"slices"

	"github.com/evoke/evoke/decision/rule"
)

// action is a compiled rule.Action. One that only calls a function has no id,
// and one that rejects every value, as remove-all does, has no value.
type action struct {
	id, attr, value, referent operand
	preference                rule.Preference
}

// operand says where a value in an action comes from.
type operand struct {
	kind  operandKind
	field field
	index int32 // of the constant, the depth, the new identifier or the call
}

type operandKind uint8

const (
	noOperand operandKind = iota
	constantOperand
	boundOperand
	freshOperand
	callOperand
)

type call struct {
	source *rule.Call
	run    builtin
	args   []operand
}

// actionCompiler compiles the actions of one rule.
type actionCompiler struct {
	*compiler
	p        *production
	bindings map[string]binding
	fresh    map[string]int32
	// waiting holds actions until the new identifier that they need is made.
	waiting map[string][]*rule.Action
	queue   []*rule.Action
}

// actions compiles the actions of p, in the order written as far as it can.
func (c *compiler) actions(p *production, bindings map[string]binding) {
	a := actionCompiler{compiler: c, p: p, bindings: bindings,
		fresh: map[string]int32{}, waiting: map[string][]*rule.Action{}}
	p.actions = make([]action, 0, len(p.rule.Actions))
	for i := range p.rule.Actions {
		a.queue = append(a.queue, &p.rule.Actions[i])
		a.drain()
	}
	// What is left needs an identifier that only its own action would make.
	for i := 0; len(a.waiting) > 0; i = (i + 1) % len(p.rule.Actions) {
		if name, ok := a.missing(&p.rule.Actions[i]); ok {
			a.term(rule.Var(name))
			a.drain()
		}
	}
	c.net.fresh = max(c.net.fresh, len(p.letters))
}

func (a *actionCompiler) drain() {
	for i := 0; i < len(a.queue); i++ {
		if name, ok := a.missing(a.queue[i]); ok {
			a.waiting[name] = append(a.waiting[name], a.queue[i])
		} else {
			a.emit(a.queue[i])
		}
	}
	a.queue = a.queue[:0]
}

// missing returns a variable that act needs and that has no value yet.
func (a *actionCompiler) missing(act *rule.Action) (string, bool) {
	if act.Call == nil && !a.known(act.ID) {
		return act.ID.Text, true
	}
	return a.missingIn(act.Call, act.Attr.Call, act.Value.Call, act.Referent.Call)
}

func (a *actionCompiler) missingIn(calls ...*rule.Call) (string, bool) {
	for _, c := range calls {
		if c == nil {
			continue
		}
		for _, arg := range c.Args {
			if arg.Call == nil && !a.known(arg.Term) {
				return arg.Term.Text, true
			}
			if name, ok := a.missingIn(arg.Call); ok {
				return name, true
			}
		}
	}
	return "", false
}

func (a *actionCompiler) known(t rule.Term) bool {
	if !t.IsVar() {
		return true
	}
	if _, ok := a.fresh[t.Text]; ok {
		return true
	}
	_, ok := a.bindings[t.Text]
	return ok
}

func (a *actionCompiler) emit(act *rule.Action) {
	p := a.p
	if act.Call != nil && act.Call.Name == "remove-all" {
		out := action{id: a.expr(act.Call.Args[0]), preference: rule.Reject}
		if len(act.Call.Args) > 1 {
			out.attr = a.expr(act.Call.Args[1])
		}
		p.actions, p.makes = append(p.actions, out), true
		return
	}
	if act.Call != nil {
		p.actions = append(p.actions, action{value: a.expr(rule.Expr{Call: act.Call})})
		return
	}
	out := action{id: a.term(act.ID), attr: a.expr(act.Attr), value: a.expr(act.Value), preference: act.Preference}
	if act.Preference.Binary() {
		out.referent = a.expr(act.Referent)
	}
	if act.Preference == rule.Acceptable && out.id.kind == boundOperand &&
		out.attr.kind == constantOperand && a.net.constants[out.attr.index] == operatorWord {
		p.proposals = append(p.proposals, out.id)
	}
	p.actions, p.makes = append(p.actions, out), true
}

func (a *actionCompiler) expr(x rule.Expr) operand {
	if x.Call == nil {
		return a.term(x.Term)
	}
	c := call{source: x.Call, run: a.function(x.Call.Name)}
	for _, arg := range x.Call.Args {
		c.args = append(c.args, a.expr(arg))
	}
	a.net.calls = append(a.net.calls, c)
	return operand{kind: callOperand, index: int32(len(a.net.calls) - 1)}
}

func (a *actionCompiler) term(t rule.Term) operand {
	if !t.IsVar() {
		index, ok := a.constants[t]
		if !ok {
			index = int32(len(a.net.constants))
			a.constants[t] = index
			a.net.constants = append(a.net.constants, Constant(t))
		}
		return operand{kind: constantOperand, index: index}
	}
	if b, ok := a.bindings[t.Text]; ok {
		return operand{boundOperand, b.field, int32(b.depth)}
	}
	index, ok := a.fresh[t.Text]
	if !ok {
		index = int32(len(a.p.letters))
		a.fresh[t.Text] = index
		a.p.letters = append(a.p.letters, (t.Text + "i")[0])
		a.queue = append(a.queue, a.waiting[t.Text]...)
		delete(a.waiting, t.Text)
	}
	return operand{kind: freshOperand, index: index}
}

// sameActions reports whether two rules with the same conditions do the same.
func (c *compiler) sameActions(p, q *production) bool {
	return p.rule.Support == q.rule.Support && slices.EqualFunc(p.actions, q.actions, func(a, b action) bool {
		return a.preference == b.preference && a.id == b.id && c.sameOperand(a.attr, b.attr) &&
			c.sameOperand(a.value, b.value) && c.sameOperand(a.referent, b.referent)
	})
}

func (c *compiler) sameOperand(a, b operand) bool {
	if a.kind != callOperand || b.kind != callOperand {
		return a == b
	}
	x, y := &c.net.calls[a.index], &c.net.calls[b.index]
	return x.source.Name == y.source.Name && slices.EqualFunc(x.args, y.args, c.sameOperand)
}
