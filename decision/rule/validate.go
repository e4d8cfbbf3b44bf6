package rule

import (
	"maps"
	"slices"

	"github.com/evoke/evoke/internal/diag"
)

// The limits on the size of one rule.
const (
	maxConditions = 2000
	maxNesting    = 100
)

// Validate returns every mistake in r, each with its position, or nil. Custom
// lists the functions that exist besides the built-in ones.
//
// A valid rule tests a state, and reaches every other identifier that it tests
// from a state. Its comparisons and functions use only variables that have a
// value, and its actions add only to objects that it matched or linked.
func (r *Rule) Validate(custom ...Signature) error {
	v := validator{rule: r, custom: custom}
	if r.Name == "" {
		v.mistakes.Addf(r.Pos, "a rule needs a name")
	}
	if !slices.ContainsFunc(r.Conditions, func(c Condition) bool { return c.State && c.positive() }) {
		v.addf(r.Pos, "no condition tests a state")
		return v.mistakes.Err()
	}
	bound := v.conditions(r.Conditions, variables{}, 0)
	if v.size > maxConditions {
		v.addf(r.Pos, "%d conditions are more than the limit of %d", v.size, maxConditions)
		return v.mistakes.Err()
	}
	v.actions(bound)
	return v.mistakes.Err()
}

type validator struct {
	rule     *Rule
	custom   []Signature
	size     int // conditions seen
	mistakes diag.List
}

// variables is a set of names.
type variables map[string]bool

func (s variables) bind(tests []Test) {
	for _, t := range tests {
		if t.Op == Equal && t.Term.IsVar() {
			s[t.Term.Text] = true
		}
	}
}

func (s variables) bindAll(c *Condition) {
	s.bind(c.ID)
	s.bind(c.Attr)
	s.bind(c.Value)
}

func (s variables) hint(name string) string { return diag.DidYouMean(name, maps.Keys(s)) }

func (c *Condition) positive() bool { return !c.Negated && len(c.None) == 0 }

// reached reports whether c starts from a state or from a variable in bound.
func (c *Condition) reached(bound variables) bool {
	return c.State || slices.ContainsFunc(c.ID, func(t Test) bool {
		return t.Op == Equal && t.Term.IsVar() && bound[t.Term.Text]
	})
}

func (v *validator) addf(pos Pos, format string, args ...any) {
	if pos == (Pos{}) {
		pos = v.rule.Pos
	}
	v.mistakes.Addf(pos, "rule %s: "+format, append([]any{v.rule.Name}, args...)...)
}

// conditions checks one conjunction and returns the variables bound in it.
func (v *validator) conditions(conds []Condition, outer variables, depth int) variables {
	bound := maps.Clone(outer)
	if v.size += len(conds); v.size > maxConditions {
		return bound
	}
	if depth > maxNesting {
		v.addf(conds[0].Pos, "negations are nested more than %d deep", maxNesting)
		return bound
	}
	v.connect(conds, bound)
	for i := range conds {
		switch c := &conds[i]; {
		case len(c.None) > 0:
			v.conditions(c.None, bound, depth+1)
		case c.Negated:
			local := maps.Clone(bound)
			if !c.reached(local) {
				v.unconnected(c, local)
			}
			local.bindAll(c)
			v.tests(c, local)
		default:
			v.tests(c, bound)
		}
	}
	return bound
}

// connect adds to bound the variables of the positive conditions, and reports
// each group of conditions that no state leads to.
func (v *validator) connect(conds []Condition, bound variables) {
	var left []*Condition
	for i := range conds {
		if conds[i].positive() {
			left = append(left, &conds[i])
		}
	}
	for len(left) > 0 {
		before := len(left)
		left = slices.DeleteFunc(left, func(c *Condition) bool {
			if !c.reached(bound) {
				return false
			}
			bound.bindAll(c)
			return true
		})
		if len(left) == before {
			v.unconnected(left[0], bound)
			bound.bindAll(left[0])
			left = left[1:]
		}
	}
}

func (v *validator) unconnected(c *Condition, bound variables) {
	if v.rule.Unconnected {
		return
	}
	for _, t := range c.ID {
		if t.Op == Equal && t.Term.IsVar() {
			v.addf(c.Pos, "variable %q is not connected to a state%s", t.Term.Text, bound.hint(t.Term.Text))
			return
		}
	}
	v.addf(c.Pos, "the condition %s must start from a variable", c)
}

func (v *validator) tests(c *Condition, bound variables) {
	for _, t := range slices.Concat(c.ID, c.Attr, c.Value) {
		switch err := ops.Check(t.Op); {
		case err != nil:
			v.addf(c.Pos, "%v", err)
		case t.Op == OneOf && slices.ContainsFunc(t.Choices, Term.IsVar):
			v.addf(c.Pos, "a choice of values may hold only constants")
		case t.Op.HasTerm() && t.Term.IsVar() && !bound[t.Term.Text]:
			v.addf(c.Pos, "variable %q is compared but never bound%s", t.Term.Text, bound.hint(t.Term.Text))
		}
	}
}

// actions checks the actions, given the variables that the conditions bind.
func (v *validator) actions(bound variables) {
	v.link(bound)
	for i := range v.rule.Actions {
		a := &v.rule.Actions[i]
		if a.Call != nil {
			v.call(a.Call, a.Pos, bound, false, 0)
			continue
		}
		switch {
		case !a.ID.IsVar():
			v.addf(a.Pos, "an action must start from a variable, not from %s", a.ID)
		case !bound[a.ID.Text]:
			v.addf(a.Pos, "variable %q is neither matched nor linked to anything matched%s", a.ID.Text, bound.hint(a.ID.Text))
		}
		if err := preferences.Check(a.Preference); err != nil {
			v.addf(a.Pos, "%v", err)
		}
		for _, e := range []Expr{a.Attr, a.Value, a.Referent} {
			if e.Call != nil {
				v.call(e.Call, a.Pos, bound, true, 0)
			}
		}
	}
}

// link adds to bound the new identifiers that the actions attach to it.
func (v *validator) link(bound variables) {
	from := map[string][]*Action{}
	for i := range v.rule.Actions {
		if a := &v.rule.Actions[i]; a.Call == nil && a.ID.IsVar() {
			from[a.ID.Text] = append(from[a.ID.Text], a)
		}
	}
	for queue := slices.Collect(maps.Keys(bound)); len(queue) > 0; queue = queue[1:] {
		for _, a := range from[queue[0]] {
			for _, e := range []Expr{a.Attr, a.Value, a.Referent} {
				if e.Call == nil && e.Term.IsVar() && !bound[e.Term.Text] {
					bound[e.Term.Text] = true
					queue = append(queue, e.Term.Text)
				}
			}
		}
	}
}

func (v *validator) call(c *Call, pos Pos, bound variables, forValue bool, depth int) {
	if c.Pos != (Pos{}) {
		pos = c.Pos
	}
	if depth > maxNesting {
		v.addf(pos, "functions are nested more than %d deep", maxNesting)
		return
	}
	switch s, ok := v.signature(c.Name); {
	case !ok:
		v.addf(pos, "unknown function %q%s", c.Name, diag.DidYouMean(c.Name, v.functionNames))
	case !s.accepts(len(c.Args)):
		v.addf(pos, "%s takes %s, not %d", c.Name, s.arity(), len(c.Args))
	case forValue && !s.Value:
		v.addf(pos, "%s gives no value, so it must be an action of its own", c.Name)
	case !forValue && !s.Effect:
		v.addf(pos, "%s only gives a value, so it cannot be an action of its own", c.Name)
	}
	for _, arg := range c.Args {
		if arg.Call != nil {
			v.call(arg.Call, pos, bound, true, depth+1)
		} else if name := arg.Term.Text; arg.Term.IsVar() && !bound[name] {
			v.addf(pos, "variable %q has no value%s", name, bound.hint(name))
		}
	}
}

func (v *validator) signature(name string) (Signature, bool) {
	for _, list := range [][]Signature{v.custom, builtins} {
		if i := slices.IndexFunc(list, func(s Signature) bool { return s.Name == name }); i >= 0 {
			return list[i], true
		}
	}
	return Signature{}, false
}

func (v *validator) functionNames(yield func(string) bool) {
	for _, s := range slices.Concat(v.custom, builtins) {
		if !yield(s.Name) {
			return
		}
	}
}
