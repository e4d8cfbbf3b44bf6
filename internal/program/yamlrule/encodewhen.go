package yamlrule

import (
	"slices"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/program/flat"
	"github.com/evoke/evoke/internal/yamldoc"
)

// maxNesting bounds how deep Encode nests objects, for the reader's sake.
const maxNesting = 4

// conditions is a list of them that is being written, from the front.
type conditions struct {
	*encoder
	rest []rule.Condition
}

func (e *encoder) when(conds []rule.Condition) entries { return e.clauses(e.state, conds) }

// clauses writes a conjunction that stands in a mapping about the object id.
func (e *encoder) clauses(id rule.Term, conds []rule.Condition) (es entries) {
	w := conditions{e, conds}
	for len(w.rest) > 0 {
		if w.continues(id) {
			es = es.with(w.next(id, 0))
			continue
		}
		other := subject(w.rest[0])
		es = append(es, entry{e.variable(other).Text, w.about(other)})
	}
	return es
}

// subject returns the object that a condition is first about.
func subject(c rule.Condition) rule.Term {
	for len(c.None) > 0 {
		c = c.None[0]
	}
	id, _ := flat.Variable(c.ID)
	return id
}

// testsID reports whether the next condition tests its object itself.
func (w *conditions) testsID() bool {
	c := &w.rest[0]
	return flat.Positive(*c) && (len(c.ID) > 1 || c.State && c != w.stateCond)
}

// continues reports whether the next condition can be one more key about id.
func (w *conditions) continues(id rule.Term) bool {
	return len(w.rest) > 0 && subject(w.rest[0]) == id && !w.testsID()
}

// about writes the value of the key "$id".
func (w *conditions) about(id rule.Term) *yamldoc.Node {
	var es entries
	if c := &w.rest[0]; w.testsID() {
		i := slices.IndexFunc(c.ID, func(t rule.Test) bool { return t.Op == rule.Equal && t.Term == id })
		es = w.tests(slices.Delete(slices.Clone(c.ID), i, i+1), rule.Term{})
		if c.State {
			es = append(es, entry{"is-state", yamldoc.NewBool(true)})
		}
	}
	for more := true; more; more = w.continues(id) {
		es = es.with(w.next(id, 1))
	}
	return es.node()
}

// next writes the next condition, which is about id, with those that nest in
// it.
func (w *conditions) next(id rule.Term, depth int) (key string, value *yamldoc.Node) {
	c, key := w.rest[0], w.nextKey(id)
	w.rest = w.rest[1:]
	if !flat.Positive(c) {
		inner := c.None
		if c.Negated {
			c.Negated = false
			inner = []rule.Condition{c}
		}
		value = w.clauses(id, inner).node()
		if value.Kind == yamldoc.Sequence { // A list under "not" would be many negations.
			value = yamldoc.NewMapping().Set("all", value)
		}
		return key, value
	}
	value = w.value(c, depth)
	if key == "element" {
		return key, yamldoc.NewMapping().Set("attribute", w.field(c.Attr)).Set("value", value)
	}
	if _, isVariable := variableName(value); id == w.state && key == "operator" && value.IsScalar() && !isVariable {
		key = "^operator" // A bare word would be an operator's name.
	}
	return key, value
}

// nextKey returns the key under which the next condition is written.
func (w *conditions) nextKey(id rule.Term) string {
	switch c := w.rest[0]; {
	case !flat.Positive(c):
		return "not"
	case len(c.Attr) == 1 && c.Attr[0].Op == rule.Equal:
		return w.key(id, c.Attr[0].Term)
	}
	return "element"
}

// mentions returns 1 if c, written as a key about id, surely saves naming id.
func mentions(c rule.Condition) int {
	if len(c.None) > 0 || len(c.ID) > 1 || c.State {
		return 0
	}
	return 1
}

// value writes the tests of c's value, and the conditions about that value
// that come next.
func (w *conditions) value(c rule.Condition, depth int) *yamldoc.Node {
	child, isVariable := flat.Variable(c.Value)
	var inner entries
	saved := 1
	for isVariable && child != w.state && depth < maxNesting && w.continues(child) {
		if inner.repeats(w.nextKey(child)) {
			break
		}
		saved += mentions(w.rest[0])
		inner = inner.with(w.next(child, depth+1))
	}
	if len(inner) == 0 && !c.Acceptable {
		return w.field(c.Value)
	}
	unnamed := rule.Term{}
	if isVariable && w.uses[child.Text] == saved {
		unnamed = child
	}
	es := w.tests(c.Value, unnamed)
	if c.Acceptable {
		es = append(es, entry{"acceptable", yamldoc.NewBool(true)})
	}
	return append(es, inner...).node()
}

// field writes tests as a scalar if they are one equality, or none.
func (e *encoder) field(tests []rule.Test) *yamldoc.Node {
	switch {
	case len(tests) == 0:
		return yamldoc.NewString("$" + anything)
	case len(tests) > 1 || tests[0].Op != rule.Equal:
		return e.tests(tests, rule.Term{}).node()
	case tests[0].Term.IsVar() && e.uses[tests[0].Term.Text] == 1:
		return yamldoc.NewString("$" + anything)
	}
	return e.term(tests[0].Term)
}

// tests writes relations in the order of their table, and leaves out the
// binding of a variable that needs no name.
func (e *encoder) tests(tests []rule.Test, unnamed rule.Term) (es entries) {
	if i := slices.IndexFunc(tests, func(t rule.Test) bool { return t.Op == rule.Equal && t.Term.IsVar() }); i >= 0 {
		if tests[i].Term != unnamed {
			es = entries{{"as", e.variable(tests[i].Term)}}
		}
		tests = slices.Delete(slices.Clone(tests), i, i+1)
	}
	for _, r := range relations[1:] {
		var values []*yamldoc.Node
		for _, t := range tests {
			if t.Op == r.op || r.op == rule.LongTerm && t.Op == rule.NotLongTerm {
				values = append(values, e.operand(t))
			}
		}
		if len(values) > 0 {
			es = append(es, entry{r.Name, oneOrList(values)})
		}
	}
	return es
}

func (e *encoder) operand(t rule.Test) *yamldoc.Node {
	if t.Op.HasTerm() {
		return e.term(t.Term)
	}
	if t.Op != rule.OneOf {
		return yamldoc.NewBool(t.Op == rule.LongTerm)
	}
	list := yamldoc.NewSequence()
	for _, choice := range t.Choices {
		list.Items = append(list.Items, e.term(choice))
	}
	return list
}

func oneOrList(values []*yamldoc.Node) *yamldoc.Node {
	if len(values) == 1 {
		return values[0]
	}
	return yamldoc.NewSequence(values...)
}
