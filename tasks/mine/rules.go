package mine

import (
	"fmt"
	"math"
	"slices"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/program/yamlrule"
	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/smem/graph"
)

// Goals names the readings that an agent wants higher and lower. The zero Goals
// wants every reading higher, as if each told how well a goal is met.
type Goals struct{ Raise, Lower []string }

// worth returns 1 for a change that is wanted, -1 for its opposite, or 0.
func (g Goals) worth(c clause) int {
	sign := map[kind]int{increased: 1, decreased: -1}[c.kind]
	switch {
	case slices.Contains(g.Lower, c.name):
		return -sign
	case slices.Contains(g.Raise, c.name) || len(g.Raise)+len(g.Lower) == 0:
		return sign
	}
	return 0
}

// gainAttribute holds, on a proposed operator, the confidence of each wanted change.
const gainAttribute = "expected-gain"

// Rules writes implications as a YAML file that an agent can include.
//
// One that predicts what follows an action matches a proposed operator of that
// name. If a wanted change follows, the operator is best, and better than one whose
// gain is less sure; if the opposite follows, it is worst; otherwise it gets the
// event's name as ^predicts. An implication among facts adds its consequence to an
// object that is retrieved, or for facts from a log, that is on the input link.
//
// Rules also returns those that working memory cannot express, such as one whose
// condition is a sequence.
func Rules(implications []Implication, goals Goals) (text []byte, skipped []Implication) {
	rules, gains := yamldoc.NewMapping(), false
	for _, m := range implications {
		d := drafter{Rule: rule.Rule{Doc: fmt.Sprintf("%s (confidence %.2f, support %d)", m.Text, m.Confidence, m.Support)}}
		if !d.draft(m, goals) {
			skipped = append(skipped, m)
			continue
		}
		gains = gains || goals.worth(m.clauses[len(m.clauses)-1]) > 0
		rules.Set(fmt.Sprint("mined-", len(rules.Pairs)+1), yamlrule.Encode(&d.Rule))
	}
	if gains {
		rules.Set("mined-surer-gain", yamlrule.Encode(surerGain()))
	}
	const inlineFrom = 4
	return yamldoc.Encode(yamldoc.NewMapping().Set("rules", rules), inlineFrom), skipped
}

var state, operator = rule.Var("s"), rule.Var("o")

func element(id rule.Term, attribute string, value ...rule.Test) rule.Condition {
	return rule.Condition{ID: rule.Is(id), Attr: rule.Is(rule.String(attribute)), Value: value, State: id == state}
}

func proposed(op rule.Term) rule.Condition {
	c := element(state, "operator", rule.Is(op)...)
	c.Acceptable = true
	return c
}

func action(id rule.Term, attribute string, value rule.Term, p rule.Preference) rule.Action {
	return rule.Action{ID: id, Attr: rule.Expr{Term: rule.String(attribute)}, Value: rule.Expr{Term: value}, Preference: p}
}

// surerGain ranks two operators that are both best.
func surerGain() *rule.Rule {
	other, gain := rule.Var("other"), rule.Var("gain")
	asSure := element(other, gainAttribute, rule.Test{Op: rule.GreaterOrEqual, Term: gain})
	asSure.Negated = true
	better := action(state, "operator", operator, rule.Better)
	better.Referent.Term = other
	second := proposed(other)
	second.State = false
	return &rule.Rule{
		Doc: "Of two operators that promise a gain, take the surer.",
		Conditions: []rule.Condition{
			proposed(operator), element(operator, gainAttribute, rule.Is(gain)...), second, element(other, gainAttribute), asSure,
		},
		Actions: []rule.Action{better},
	}
}

// drafter makes the rule of one implication.
type drafter struct {
	rule.Rule
	bound []variable
}

func (v variable) term() rule.Term { return rule.Var(v.String()[1:]) }

// draft reports false if the implication has no rule.
func (d *drafter) draft(m Implication, goals Goals) bool {
	last := len(m.clauses) - 1
	if last < 1 {
		return false
	}
	facts, events := split(m.clauses[:last])
	if m.Predictive {
		return len(events) == 1 && events[0].kind == happened && d.prediction(facts, events[0], m.clauses[last], m.Confidence, goals)
	}
	for root := range variable(maxVariables) {
		d.Conditions, d.bound = nil, nil
		if len(events) == 0 && d.inference(root, facts, m.clauses[last]) {
			return true
		}
	}
	return false
}

func (d *drafter) prediction(facts []clause, cause, effect clause, confidence float64, goals Goals) bool {
	d.Conditions = []rule.Condition{proposed(operator), element(operator, "name", rule.Is(rule.String(cause.name))...)}
	for _, arg := range cause.args {
		described := slices.ContainsFunc(facts, func(c clause) bool {
			return slices.ContainsFunc(c.args, func(a argument) bool { return a.isThing && a.variable == arg.variable })
		})
		if arg.isThing && !described {
			continue // The log may name things, such as the agent, that the operator does not.
		}
		c := element(operator, arg.role, d.tests(cause, arg)...)
		if arg.role == "" {
			c.Attr = nil
		}
		d.Conditions = append(d.Conditions, c)
	}
	switch goals.worth(effect) {
	case 1:
		gain := rule.Float(math.Round(confidence*100) / 100)
		d.Actions = []rule.Action{action(state, "operator", operator, rule.Best), action(operator, gainAttribute, gain, rule.Acceptable)}
	case -1:
		d.Actions = []rule.Action{action(state, "operator", operator, rule.Worst)}
	default:
		name := effect.name
		if wrapper := wrappers[effect.kind]; wrapper != "" {
			name = wrapper + "-" + name
		}
		d.Actions = []rule.Action{action(operator, "predicts", rule.String(name), rule.Acceptable)}
	}
	return d.describe(facts)
}

// inference starts from the object of one variable.
func (d *drafter) inference(root variable, facts []clause, consequence clause) bool {
	path := []string{"smem", "result", "retrieved"}
	if facts[0].logged {
		path = []string{"io", "input-link", ""}
	}
	id := state
	for i, attribute := range path {
		next := []rule.Term{rule.Var("link"), rule.Var("part"), root.term()}[i]
		if d.Conditions = append(d.Conditions, element(id, attribute, rule.Is(next)...)); attribute == "" {
			d.Conditions[i].Attr = nil
		}
		id = next
	}
	d.bound = []variable{root}
	subject, value, ok := consequence.element()
	if !ok || !d.describe(facts) || !value.isThing && (value.constant.isRange() || value.node != "" && !consequence.logged) {
		return false
	}
	d.Actions = []rule.Action{action(subject.term(), consequence.name, value.term(), rule.Acceptable)}
	return true
}

// describe adds a condition for each fact. Rules reach an object only from one that
// has it as a value.
func (d *drafter) describe(facts []clause) bool {
	for facts = slices.Clone(facts); len(facts) > 0; {
		i := slices.IndexFunc(facts, func(c clause) bool {
			subject, _, ok := c.element()
			return ok && slices.Contains(d.bound, subject)
		})
		if i < 0 {
			return false
		}
		subject, value, _ := facts[i].element()
		d.Conditions = append(d.Conditions, element(subject.term(), facts[i].name, d.tests(facts[i], value)...))
		facts = slices.Delete(facts, i, i+1)
	}
	return true
}

// element returns a fact as an object and a value of its attribute, if it is one.
func (c clause) element() (subject variable, value argument, ok bool) {
	if len(c.args) == 0 || len(c.args) > 2 || !c.args[0].isThing || c.args[len(c.args)-1].role != "" {
		return 0, value, false
	}
	if value.constant.value = graph.String("true"); len(c.args) == 2 {
		value = c.args[1]
	}
	return c.args[0].variable, value, true
}

func (a argument) term() rule.Term {
	switch v := a.constant.value; {
	case a.isThing:
		return a.variable.term()
	case v.Kind() == graph.KindInt:
		return rule.Int(v.Int())
	case v.Kind() == graph.KindFloat:
		return rule.Float(v.Float())
	default:
		return rule.String(v.Text() + a.node)
	}
}

// tests returns what a value must be to fit an argument of c.
func (d *drafter) tests(c clause, a argument) (tests []rule.Test) {
	switch {
	case a.isThing && !slices.Contains(d.bound, a.variable):
		tests = rule.Is(a.term())
		for _, other := range d.bound {
			tests = append(tests, rule.Test{Op: rule.NotEqual, Term: other.term()})
		}
		d.bound = append(d.bound, a.variable)
	case a.node != "" && !c.logged:
		tests = []rule.Test{{Op: rule.SameNode, Term: a.term()}}
	case a.isThing || !a.constant.isRange():
		tests = rule.Is(a.term())
	default:
		if !math.IsInf(a.constant.low, 0) {
			tests = append(tests, rule.Test{Op: rule.GreaterOrEqual, Term: rule.Float(a.constant.low)})
		}
		if !math.IsInf(a.constant.high, 0) {
			tests = append(tests, rule.Test{Op: rule.Less, Term: rule.Float(a.constant.high)})
		}
	}
	return tests
}
