package rule_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/evoke/evoke/decision/rule"
)

func condition(id, attr string, value ...rule.Test) rule.Condition {
	return rule.Condition{State: id == "s", ID: rule.Is(rule.Var(id)), Attr: rule.Is(rule.String(attr)), Value: value}
}

func action(id string, value rule.Expr) rule.Action {
	return rule.Action{ID: rule.Var(id), Attr: rule.Expr{Term: rule.String("x")}, Value: value}
}

func variable(name string) rule.Expr { return rule.Expr{Term: rule.Var(name)} }

func call(name string, args ...rule.Expr) *rule.Call { return &rule.Call{Name: name, Args: args} }

func valid() *rule.Rule {
	return &rule.Rule{
		Name: "r", Pos: rule.Pos{File: "a.yaml", Line: 3},
		Conditions: []rule.Condition{
			condition("block", "size", rule.Is(rule.Var("size"))...), // The order does not matter.
			condition("s", "block", rule.Is(rule.Var("block"))...),
		},
		Actions: []rule.Action{action("new", rule.Expr{Call: call("+", variable("size"))}), action("s", variable("new"))},
	}
}

func TestValidate(t *testing.T) {
	assert.NoError(t, valid().Validate())
	when := func(c rule.Condition) func(*rule.Rule) {
		return func(r *rule.Rule) { r.Conditions = append(r.Conditions, c) }
	}
	then := func(a rule.Action) func(*rule.Rule) {
		return func(r *rule.Rule) { r.Actions = append(r.Actions, a) }
	}
	local := condition("s", "a", rule.Is(rule.Var("local"))...)
	for want, spoil := range map[string]func(*rule.Rule){
		"no condition tests a state": func(r *rule.Rule) { r.Conditions = r.Conditions[:1] },

		`variable "blok" is not connected to a state (did you mean "block"?)`: when(condition("blok", "a")),
		`variable "sise" is compared but never bound (did you mean "size"?)`:  when(condition("s", "a", rule.Test{Op: rule.Less, Term: rule.Var("sise")})),

		"a choice of values may hold only constants":       when(condition("s", "a", rule.Test{Op: rule.OneOf, Choices: []rule.Term{rule.Var("size")}})),
		`variable "loose" is neither matched nor linked`:   then(action("loose", variable("size"))),
		`unknown function "wirte" (did you mean "write"?)`: then(rule.Action{Call: call("wirte")}),
		"mod takes 2 arguments, not 1":                     then(action("s", rule.Expr{Call: call("mod", variable("size"))})),
		"halt gives no value":                              then(action("s", rule.Expr{Call: call("halt")})),
		"dc only gives a value":                            then(rule.Action{Call: call("dc")}),
		`variable "local" has no value`: func(r *rule.Rule) {
			when(rule.Condition{None: []rule.Condition{local}})(r)
			then(rule.Action{Call: call("write", variable("local"))})(r)
		},
		"2002 conditions are more than the limit": func(r *rule.Rule) {
			for range 2000 {
				when(local)(r)
			}
		},
	} {
		r := valid()
		spoil(r)
		assert.ErrorContains(t, r.Validate(), "a.yaml:3: rule r: "+want)
	}
}

func TestValidateAllowsWhatIsDeclared(t *testing.T) {
	r := valid()
	r.Unconnected, r.Conditions = true, append(r.Conditions, condition("other", "a"))
	r.Actions = append(r.Actions, rule.Action{Call: call("beep")})
	assert.NoError(t, r.Validate(rule.Signature{Name: "beep", Effect: true}))
}

func TestConditionsReadAsInSoar(t *testing.T) {
	c := condition("s", "a b", rule.Test{Op: rule.Greater, Term: rule.Float(2)}, rule.Test{Op: rule.OneOf, Choices: []rule.Term{rule.Int(3)}})
	c.Negated = true
	assert.Equal(t, "-{-(state <s> ^|a b| {> 2.0 << 3 >>})}", rule.Condition{None: []rule.Condition{c}}.String())
}
