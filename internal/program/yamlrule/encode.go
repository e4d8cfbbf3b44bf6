package yamlrule

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/program/flat"
	"github.com/evoke/evoke/internal/yamldoc"
)

// Encode returns the entry of "rules" that compiles to the valid rule r: to the
// same conditions and actions in the same order, since order can decide which
// of two firings comes first. It nests objects wherever that order allows.
func Encode(r *rule.Rule) *yamldoc.Node {
	e := newEncoder(r)
	n := yamldoc.NewMapping()
	if r.Doc != "" {
		n.Set("doc", yamldoc.NewString(r.Doc))
	}
	if r.Support != rule.InferredSupport {
		n.Set("lasting", yamldoc.NewBool(r.Support == rule.OSupport))
	}
	if r.Interrupt {
		n.Set("interrupt", yamldoc.NewBool(true))
	}
	if r.Unconnected {
		n.Set("unconnected", yamldoc.NewBool(true))
	}
	when, do := e.when(r.Conditions), e.do(r.Actions)
	if e.stateNamed {
		when = slices.Insert(when, 0, entry{"as", e.variable(e.state)})
	}
	return n.Set("when", when.node()).Set("do", do.node())
}

type encoder struct {
	state      rule.Term
	stateNamed bool              // the YAML mentions the state's variable
	stateCond  *rule.Condition   // the one that the compiler marks by itself
	uses       map[string]int    // of each variable in the rule
	names      map[string]string // of each variable in YAML
	known      map[string]bool   // the variables that are bound or declared
}

func newEncoder(r *rule.Rule) *encoder {
	e := &encoder{uses: flat.Uses(r), names: map[string]string{}, known: flat.Bound(r.Conditions)}
	for i, c := range r.Conditions {
		if id, ok := flat.Variable(c.ID); ok && c.State && flat.Positive(c) {
			e.state, e.stateCond = id, &r.Conditions[i]
			break
		}
	}
	taken := map[string]bool{anything: true}
	for _, name := range slices.Sorted(maps.Keys(e.uses)) {
		spelled := spell(name)
		for i := 2; taken[spelled] || spelled != name && e.uses[spelled] > 0; i++ {
			spelled = spell(name) + "_" + strconv.Itoa(i)
		}
		e.names[name], taken[spelled] = spelled, true
	}
	return e
}

// spell returns a name that "$" can precede, with the same first letter.
func spell(name string) string {
	if name != "" && nameLength(name) == len(name) {
		return name
	}
	words := strings.FieldsFunc(name, func(r rune) bool { return !inName(r) })
	if spelled := strings.Join(words, "-"); nameLength(name) > 0 {
		return spelled
	}
	return "_" + strings.Join(words, "-")
}

func (e *encoder) variable(v rule.Term) *yamldoc.Node {
	e.stateNamed = e.stateNamed || v == e.state
	return yamldoc.NewString("$" + e.names[v.Text])
}

func (e *encoder) term(t rule.Term) *yamldoc.Node {
	if t.IsVar() {
		return e.variable(t)
	}
	t.Text = escape(t.Text)
	return EncodeConstant(t)
}

// EncodeConstant undoes Constant.
func EncodeConstant(t rule.Term) *yamldoc.Node {
	switch {
	case t.Kind == rule.IntTerm:
		return yamldoc.NewInt(t.Int)
	case t.Kind == rule.FloatTerm:
		return yamldoc.NewFloat(t.Float)
	case t.Text == "true" || t.Text == "false":
		return yamldoc.NewBool(t.Text == "true")
	}
	return yamldoc.NewString(t.Text)
}

func escape(text string) string { return strings.ReplaceAll(text, "$", "$$") }

// key returns the key that names the attribute t of the object id; a number
// needs an "element".
func (e *encoder) key(id, t rule.Term) string {
	switch t.Kind {
	case rule.VariableTerm:
		return "^" + e.variable(t).Text
	case rule.StringTerm:
		_, isShortcut := findShortcut(t.Text)
		if isShortcut && id == e.state || isReserved(t.Text) || t.Text == "" || strings.ContainsAny(t.Text, ".^$") {
			return "^" + escape(t.Text)
		}
		return t.Text
	}
	return "element"
}

func isReserved(key string) bool {
	_, isRelation := findRelation(key)
	return isRelation || slices.Contains(Names(objectKeys), key) || arithmetic[key] != "" || key == computeKey || key == "prefer"
}

// entry is one key and its value.
type entry struct {
	key   string
	value *yamldoc.Node
}

// entries is a mapping in the making, whose keys may still repeat.
type entries []entry

// with appends a value. If the last key is the same, it joins that key's list.
func (es entries) with(key string, value *yamldoc.Node) entries {
	if len(es) == 0 || es[len(es)-1].key != key {
		return append(es, entry{key, value})
	}
	last := &es[len(es)-1]
	if last.value.Kind != yamldoc.Sequence {
		last.value = yamldoc.NewSequence(last.value)
	}
	last.value.Items = append(last.value.Items, value.List()...)
	return es
}

// repeats reports whether key cannot be appended to a single mapping.
func (es entries) repeats(key string) bool {
	return len(es) > 0 && slices.ContainsFunc(es[:len(es)-1], func(e entry) bool { return e.key == key })
}

// node returns a mapping, or a list of them if a key repeats.
func (es entries) node() *yamldoc.Node {
	mappings := []*yamldoc.Node{yamldoc.NewMapping()}
	seen := map[string]bool{}
	for _, e := range es {
		if seen[e.key] {
			mappings, seen = append(mappings, yamldoc.NewMapping()), map[string]bool{}
		}
		seen[e.key] = true
		mappings[len(mappings)-1].Set(e.key, e.value)
	}
	if len(mappings) == 1 {
		return mappings[0]
	}
	return yamldoc.NewSequence(mappings...)
}
