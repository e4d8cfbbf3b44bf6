package decision

import (
	"maps"
	"slices"
	"strconv"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/wm"
)

// A plan is a rule's conditions in matching order, with variables replaced by
// places in the chain of tokens. Rules whose plans start alike share nodes.

type field uint8

const (
	idField field = iota
	attrField
	valueField
	// anchorField stands for the object that lists the states.
	anchorField
	// everyField stands for any object.
	everyField
)

// place is a field of the element that is up tokens above the one being tested.
type place struct {
	up    uint16
	field field
}

// binding is a field of the element at a depth in the chain.
type binding struct {
	depth int
	field field
}

func (b binding) from(depth int) place { return place{uint16(depth - b.depth), b.field} }

// isState is the relation of a test that the left side is a state.
const isState = rule.NotLongTerm + 1

// test compares a field with a constant, if it has one, or with another field.
type test struct {
	op          rule.Op
	left, right place
	constant    wm.Value
	choices     []wm.Value
}

// address says in which slots a node looks.
type address struct {
	id         place
	attrAt     place // zero unless bound
	acceptable bool
	attr       wm.Value // zero unless constant
}

func (a *address) anyAttr() bool { return a.attr.IsZero() && a.attrAt == place{} }

// pattern says which elements a node accepts.
type pattern struct {
	tests []test
	address
	valueAt place    // zero unless bound; tests repeats it
	value   wm.Value // zero unless constant
}

// step is one node of a plan.
type step struct {
	kind nodeKind
	pattern
	inner     []step          // of a conjunction
	condition *rule.Condition // nil for the step that picks a state
	depth     int
}

// scope plans one conjunction.
type scope struct {
	many     *fanOut
	roles    roles
	bindings map[string]binding
	states   map[string]bool // variables known to be states
	depth    int
	waiting  []waitingTest
	steps    []step
}

// waitingTest compares a field with a variable that a later condition binds.
type waitingTest struct {
	at   binding
	test rule.Test
}

func newScope(r *rule.Rule, many *fanOut) *scope {
	return &scope{many: many, roles: rolesOf(r), bindings: map[string]binding{}, states: map[string]bool{}}
}

func (s *scope) nested() *scope {
	return &scope{many: s.many, roles: s.roles, bindings: maps.Clone(s.bindings), states: maps.Clone(s.states), depth: s.depth}
}

func (s *scope) bound(name string) bool {
	_, ok := s.bindings[name]
	return ok
}

func (s *scope) lookup(tests []rule.Test) (binding, bool) {
	for name := range variablesOf(tests) {
		if b, ok := s.bindings[name]; ok {
			return b, true
		}
	}
	return binding{}, false
}

func (s *scope) plan(conds []rule.Condition) []step {
	order := newOrderer(conds, s.many, s.roles, s.bound)
	for c := order.next(); c != nil; c = order.next() {
		_, reached := s.lookup(c.ID)
		switch {
		case len(c.None) > 0:
			s.conjunction(c, c.None)
		case c.Negated && !reached:
			inner := *c
			inner.Negated = false
			s.conjunction(c, []rule.Condition{inner})
		case c.Negated:
			s.add(step{kind: negativeNode, pattern: s.nested().pattern(c), condition: c})
		case !reached && c.State:
			order.left = slices.Insert(order.left, 0, s.pickState(c))
		default:
			s.add(step{kind: positiveNode, pattern: s.pattern(c), condition: c})
		}
	}
	return s.steps
}

func (s *scope) add(st step) {
	s.depth++
	st.depth = s.depth
	s.steps = append(s.steps, st)
}

// pickState adds a step that binds the identifier of c to each state, and
// returns c with a variable there.
func (s *scope) pickState(c *rule.Condition) *rule.Condition {
	s.add(step{kind: positiveNode, pattern: pattern{address: address{id: place{field: anchorField}, attr: stateWord}}})
	name := ""
	for name = range variablesOf(c.ID) {
		break
	}
	if name == "" {
		name = "state " + strconv.Itoa(s.depth)
		named := *c
		named.ID = append(rule.Is(rule.Var(name)), c.ID...)
		c = &named
	}
	s.bindings[name], s.states[name] = binding{s.depth, valueField}, true
	return c
}

// conjunction adds a conjunctive negation, which takes two tokens of the
// chain: one counts the inner matches, and one exists while there are none.
func (s *scope) conjunction(c *rule.Condition, conds []rule.Condition) {
	s.add(step{kind: conjunctionNode, condition: c})
	s.steps[len(s.steps)-1].inner = s.nested().plan(conds)
	s.depth++
}

// pattern compiles c as the next step, and binds its variables.
func (s *scope) pattern(c *rule.Condition) pattern {
	depth := s.depth + 1
	p := pattern{address: address{acceptable: c.Acceptable}}
	id, reached := s.lookup(c.ID)
	if p.id = id.from(depth); !reached {
		p.id = place{field: everyField}
	}
	var attr binding
	if t, ok := constantOf(c.Attr); ok {
		p.attr = Constant(t)
	} else if b, ok := s.lookup(c.Attr); ok {
		attr, p.attrAt = b, b.from(depth)
	}
	if t, ok := constantOf(c.Value); ok {
		p.value = Constant(t)
	} else if b, ok := s.lookup(c.Value); ok {
		p.valueAt = b.from(depth)
	}

	for f, tests := range [][]rule.Test{c.ID, c.Attr, c.Value} {
		here := binding{depth, field(f)}
		for _, t := range tests {
			b, bound := s.bindings[t.Term.Text]
			switch {
			case t.Op != rule.Equal:
			case t.Term.IsVar() && !bound:
				s.bindings[t.Term.Text] = here
				continue
			case t.Term.IsVar() && (here.field == idField && b == id || here.field == attrField && b == attr):
				continue // the choice of slot implies it
			case !t.Term.IsVar() && Constant(t.Term) == [...]wm.Value{{}, p.attr, p.value}[f]:
				continue
			}
			s.waiting = append(s.waiting, waitingTest{here, t})
		}
	}
	s.placeTests(&p, depth)
	s.rebindID(c, &p, depth)
	return p
}

// placeTests gives p the waiting tests whose operands are now bound.
func (s *scope) placeTests(p *pattern, depth int) {
	s.waiting = slices.DeleteFunc(s.waiting, func(w waitingTest) bool {
		t := test{op: w.test.Op, left: w.at.from(depth)}
		switch term := w.test.Term; {
		case t.op == rule.OneOf:
			for _, choice := range w.test.Choices {
				t.choices = append(t.choices, Constant(choice))
			}
		case !t.op.HasTerm():
		case !term.IsVar():
			t.constant = Constant(term)
		case s.bound(term.Text):
			t.right = s.bindings[term.Text].from(depth)
		default:
			return false
		}
		p.tests = append(p.tests, t)
		return true
	})
}

// rebindID finds the identifier of c at this step from now on: it is nearer,
// and an element knows its object.
func (s *scope) rebindID(c *rule.Condition, p *pattern, depth int) {
	known := false
	for name := range variablesOf(c.ID) {
		known = known || s.states[name]
		s.bindings[name] = binding{depth, idField}
		s.states[name] = s.states[name] || c.State
	}
	if c.State && !known {
		p.tests = append(p.tests, test{op: isState})
	}
}

// Constant returns the value of a term that is not a variable.
func Constant(t rule.Term) wm.Value {
	switch t.Kind {
	case rule.IntTerm:
		return wm.Int(t.Int)
	case rule.FloatTerm:
		return wm.Float(t.Float)
	}
	return wm.String(t.Text)
}

// appendKey appends bytes that are equal for equal steps.
func (st *step) appendKey(key []byte) []byte {
	key = append(key, byte(st.kind))
	key = strconv.AppendBool(key, st.acceptable)
	key = appendPlaces(key, st.id, st.attrAt)
	key = appendValues(key, st.attr, st.value)
	for _, t := range st.tests {
		key = appendPlaces(append(key, 't', byte(t.op)), t.left, t.right)
		key = appendValues(appendValues(key, t.constant), t.choices...)
	}
	for i := range st.inner {
		key = st.inner[i].appendKey(append(key, '('))
	}
	return append(key, ')')
}

func appendPlaces(key []byte, places ...place) []byte {
	for _, p := range places {
		key = append(key, byte(p.up), byte(p.up>>8), byte(p.field))
	}
	return key
}

func appendValues(key []byte, values ...wm.Value) []byte {
	for _, v := range values {
		text := v.String()
		key = strconv.AppendInt(append(key, 'v', byte(v.Kind())), int64(len(text)), 10)
		key = append(append(key, ':'), text...)
	}
	return key
}

// outerBindings calls visit for each binding above depth that st uses, and says
// whether it is the identifier of a condition.
func (st *step) outerBindings(depth int, visit func(b binding, isID bool)) {
	use := func(p place, isID bool) {
		if b := (binding{st.depth - int(p.up), p.field}); b.depth < depth || p.field >= anchorField {
			visit(b, isID)
		}
	}
	if st.kind != conjunctionNode {
		use(st.id, true)
		use(st.attrAt, false)
	}
	for _, t := range st.tests {
		use(t.left, false)
		use(t.right, false)
	}
	for i := range st.inner {
		st.inner[i].outerBindings(depth, visit)
	}
}
