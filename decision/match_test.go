package decision

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/wm"
)

// oracle matches conditions by trying every element, in the order written.
type oracle struct {
	elements []wm.Element
	state    wm.Value
}

type bindings map[string]wm.Value

// each calls found with every match of conds that extends b.
func (o *oracle) each(conds []rule.Condition, b bindings, found func(bindings)) {
	var positives []*rule.Condition
	for i := range conds {
		if positive(&conds[i]) {
			positives = append(positives, &conds[i])
		}
	}
	var search func(chosen []wm.Element, b bindings)
	search = func(chosen []wm.Element, b bindings) {
		if len(chosen) < len(positives) {
			for _, el := range o.elements {
				if next := o.unify(positives[len(chosen)], el, b); next != nil {
					search(append(chosen, el), next)
				}
			}
			return
		}
		for i, c := range positives {
			if !related(c, chosen[i], b) {
				return
			}
		}
		if !slices.ContainsFunc(conds, func(c rule.Condition) bool { return !positive(&c) && o.violated(c, b) }) {
			found(b)
		}
	}
	search(nil, b)
}

func (o *oracle) violated(c rule.Condition, b bindings) (violated bool) {
	inner := c.None
	if c.Negated {
		c.Negated = false
		inner = []rule.Condition{c}
	}
	o.each(inner, b, func(bindings) { violated = true })
	return violated
}

func (o *oracle) unify(c *rule.Condition, el wm.Element, b bindings) bindings {
	if c.State && el.ID != o.state {
		return nil
	}
	shared := true
	for f, tests := range [][]rule.Test{c.ID, c.Attr, c.Value} {
		for _, t := range tests {
			switch want, got := b.value(t.Term), fieldOf(&el, field(f)); {
			case t.Op != rule.Equal:
			case want.IsZero():
				if shared {
					b, shared = maps.Clone(b), false
				}
				b[t.Term.Text] = got
			case want != got:
				return nil
			}
		}
	}
	return b
}

func (b bindings) value(t rule.Term) wm.Value {
	if t.IsVar() {
		return b[t.Text]
	}
	return Constant(t)
}

func related(c *rule.Condition, el wm.Element, b bindings) bool {
	for f, tests := range [][]rule.Test{c.ID, c.Attr, c.Value} {
		for _, t := range tests {
			got, other := fieldOf(&el, field(f)), b.value(t.Term)
			order, ordered := wm.Compare(got, other)
			if !map[rule.Op]bool{
				rule.Equal: true, rule.NotEqual: got != other, rule.SameType: got.Kind() == other.Kind(),
				rule.Less: ordered && order < 0, rule.GreaterOrEqual: ordered && order >= 0,
				rule.OneOf: slices.ContainsFunc(t.Choices, func(c rule.Term) bool { return Constant(c) == got }),
			}[t.Op] {
				return false
			}
		}
	}
	return true
}

// ruleMaker makes random conditions over a small vocabulary, so that they match.
type ruleMaker struct {
	*rand.Rand
	attrs, variables int
}

func (m *ruleMaker) attr() rule.Term { return rule.String(fmt.Sprint("a", m.IntN(m.attrs))) }

func (m *ruleMaker) constant() rule.Term {
	if m.IntN(4) == 0 {
		return m.attr()
	}
	return rule.Int(m.Int64N(3))
}

func (m *ruleMaker) variable() rule.Term {
	m.variables++
	return rule.Var(fmt.Sprint("v", m.variables))
}

func (m *ruleMaker) field(constant rule.Term, chance int, bound *[]rule.Term) (tests []rule.Test) {
	old := (*bound)[m.IntN(len(*bound))]
	switch n := m.IntN(10); {
	case n < chance:
		return rule.Is(constant)
	case m.IntN(6) == 0:
		return rule.Is(old)
	case m.IntN(3) == 0:
		ops := []rule.Op{rule.NotEqual, rule.Less, rule.GreaterOrEqual, rule.SameType}
		tests = []rule.Test{{Op: ops[m.IntN(len(ops))], Term: []rule.Term{old, constant}[m.IntN(2)]}}
	case m.IntN(8) == 0:
		tests = []rule.Test{{Op: rule.OneOf, Choices: []rule.Term{constant, m.constant()}}}
	}
	*bound = append(*bound, m.variable())
	return append(tests, rule.Is((*bound)[len(*bound)-1])...)
}

func (m *ruleMaker) condition(bound *[]rule.Term) rule.Condition {
	id := (*bound)[m.IntN(len(*bound))]
	if m.IntN(25) == 0 {
		id = m.variable() // unconnected
		*bound = append(*bound, id)
	}
	return rule.Condition{ID: rule.Is(id), State: id.Text == "s", Attr: m.field(m.attr(), 9, bound), Value: m.field(m.constant(), 2, bound)}
}

func (m *ruleMaker) conditions(outer []rule.Term, depth int) (conds []rule.Condition) {
	bound := slices.Clone(outer)
	for range 1 + m.IntN(3-depth) {
		conds = append(conds, m.condition(&bound))
	}
	for range m.IntN(3) {
		if local := slices.Clone(bound); depth < 2 && m.IntN(2) == 0 {
			conds = append(conds, rule.Condition{None: m.conditions(local, depth+1)})
		} else {
			conds = append(conds, m.condition(&local))
			conds[len(conds)-1].Negated = true
		}
	}
	m.Shuffle(len(conds), func(i, j int) { conds[i], conds[j] = conds[j], conds[i] })
	return conds
}

// rule returns a rule that reports the values of its variables when it fires.
func (m *ruleMaker) rule(name string) *rule.Rule {
	s := rule.Var("s")
	r := &rule.Rule{Name: name, Unconnected: true, Conditions: append(
		[]rule.Condition{{State: true, ID: rule.Is(s), Attr: rule.Is(rule.String("type")), Value: rule.Is(rule.String("state"))}},
		m.conditions([]rule.Term{s}, 0)...)}
	report := &rule.Call{Name: "report", Args: []rule.Expr{{Term: rule.String(name)}}}
	for _, c := range r.Conditions {
		for name := range variablesOf(slices.Concat(c.ID, c.Attr, c.Value)) {
			if !c.Negated {
				report.Args = append(report.Args, rule.Expr{Term: rule.Var(name)})
			}
		}
	}
	r.Actions = []rule.Action{{Call: report}}
	return r
}

// standing counts the matches that the engine holds, by rule.
func standing(t *token, counts map[string]int) map[string]int {
	for m := t.matches; m != nil; m = m.also {
		counts[m.production.rule.Name]++
	}
	for child := t.child; child != nil; child = child.sibling {
		standing(child, counts)
	}
	return counts
}

// changeAtRandom adds and removes elements, as a host may.
func changeAtRandom(e *Engine, m *ruleMaker) {
	ids := []wm.Value{e.top.object.ID()}
	var mine []wm.Element
	for _, f := range e.Facts(wm.Value{}) {
		if strings.HasPrefix(f.Attr.String(), "a") {
			if mine = append(mine, f.Element); f.Value.IsIdentifier() {
				ids = append(ids, f.Value)
			}
		}
	}
	removed := map[wm.Element]bool{}
	for range 1 + m.IntN(5) {
		el := wm.Element{ID: ids[m.IntN(len(ids))], Attr: Constant(m.attr()), Value: Constant(m.constant())}
		switch n := m.IntN(10); {
		case m.IntN(40) < len(mine):
			el = mine[m.IntN(len(mine))]
			removed[el] = true
			e.Remove(el.ID, el.Attr, el.Value)
			continue
		case n < 2:
			el.Value = e.NewObject('o', el.ID, 0)
			ids = append(ids, el.Value)
		case n < 4:
			el.Value = ids[m.IntN(len(ids))]
		}
		e.Add(el.ID, el.Attr, el.Value)
	}
}

// The matcher must hold just the matches that the oracle finds, and fire just
// those that are new: none again because a negation flickered.
func TestMatcherAgreesWithOracle(t *testing.T) {
	total := 0
	for seed := range uint64(60) {
		m := &ruleMaker{Rand: rand.New(rand.NewPCG(seed, 1)), attrs: 3}
		rules := make([]*rule.Rule, 12)
		if seed%10 == 0 { // enough for a wide join
			m.attrs, rules = 2*wideJoin, make([]*rule.Rule, 80)
		}
		for i := range rules {
			rules[i] = m.rule(fmt.Sprint("r", i))
		}
		var fired []string
		net, err := Compile(rules, Function{
			rule.Signature{Name: "report", MaxArgs: rule.Many, Effect: true},
			func(args []wm.Value) (wm.Value, error) {
				fired = append(fired, fmt.Sprint(args))
				return wm.Value{}, nil
			},
		})
		require.NoError(t, err)
		settings := DefaultSettings()
		settings.Wait = true
		e, err := New(net, settings, Hooks{})
		require.NoError(t, err)

		require.NoError(t, e.Step())
		var before map[string]bool
		for step := range 30 {
			fired = nil
			if step > 0 {
				changeAtRandom(e, m)
			}
			require.NoError(t, e.Step())
			now, counts := oracleMatches(e, rules)
			require.Equal(t, counts, standing(&e.root, map[string]int{}), "seed %d, step %d", seed, step)
			if step > 0 {
				fresh := slices.DeleteFunc(slices.Collect(maps.Keys(now)), func(match string) bool { return before[match] })
				slices.Sort(fresh)
				slices.Sort(fired)
				require.Equal(t, strings.Join(fresh, "\n"), strings.Join(fired, "\n"), "seed %d, step %d", seed, step)
			}
			before, total = now, total+len(fired)
		}
	}
	require.Greater(t, total, 2000, "the rules hardly ever match")
}

func oracleMatches(e *Engine, rules []*rule.Rule) (matches map[string]bool, counts map[string]int) {
	o := oracle{state: e.top.object.ID()}
	for _, f := range e.Facts(wm.Value{}) {
		o.elements = append(o.elements, f.Element)
	}
	matches, counts = map[string]bool{}, map[string]int{}
	for _, r := range rules {
		o.each(r.Conditions, bindings{}, func(b bindings) {
			var args []wm.Value
			for _, arg := range r.Actions[0].Call.Args {
				args = append(args, b.value(arg.Term))
			}
			matches[fmt.Sprint(args)] = true
			counts[r.Name]++
		})
	}
	return matches, counts
}
