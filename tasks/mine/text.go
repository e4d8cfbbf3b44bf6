package mine

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/smem/graph"
)

func (v variable) String() string { return "$" + string(rune('a'+v)) }

// clause is an atom of a result. It needs no world to be written.
type clause struct {
	name, shown string // of the relation: in full, and for people
	kind        kind
	logged      bool
	args        []argument
}

type argument struct {
	slot
	variable variable
	node     string // the name of a constant that is a node
	shown    string // a constant for people, without quotes
}

// speller turns atoms into clauses.
type speller struct {
	*world
	// shared has the local names that several IRIs have, which are shown in full.
	shared map[string]bool
}

func newSpeller(w *world) *speller {
	s, owners := &speller{w, map[string]bool{}}, map[string]string{}
	note := func(name string) {
		if local := source.LocalName(name); owners[local] == "" {
			owners[local] = name
		} else if owners[local] != name {
			s.shared[local] = true
		}
	}
	for _, p := range w.predicates {
		note(p.name)
		for _, slot := range p.slots {
			if n := slot.constant.value.Node(); n != graph.None {
				note(w.g.Name(n))
			}
		}
	}
	return s
}

func (s *speller) short(name string) string {
	if local := source.LocalName(name); !s.shared[local] {
		return local
	}
	return name
}

// spell sets the clauses and text of a result: first what describes the things,
// then the events, and last the atom that is the consequence, unless that is -1.
// It returns the names that the variables got.
func (s *speller) spell(result *Pattern, p *pattern, consequence int) (labels renaming) {
	var order []int
	for i := range p.size {
		if i = (i + p.events) % p.size; i != consequence {
			order = append(order, i)
		}
	}
	if consequence >= 0 {
		order = append(order, consequence)
	}
	result.clauses = nil
	for _, i := range order {
		result.clauses = append(result.clauses, s.clause(labels.apply(p.atoms[i])))
	}
	if consequence < 0 {
		result.Text = conjunctionText(result.clauses)
	} else {
		last, arrow := len(order)-1, " => "
		if consequence < p.events {
			arrow += "soon "
		}
		result.Text = conjunctionText(result.clauses[:last]) + arrow + result.clauses[last].String()
	}
	return labels
}

func (s *speller) clause(a atom) clause {
	p := &s.predicates[a.predicate]
	c, things := clause{name: p.name, shown: s.short(p.name), kind: p.kind, logged: p.logged}, 0
	for _, slot := range p.slots {
		arg := argument{slot: slot}
		switch v := slot.constant.value; {
		case slot.isThing:
			arg.variable, things = a.arg(things), things+1
		case slot.constant.isRange():
			arg.shown = slot.constant.rangeText()
		case v.Kind() == graph.KindLink:
			arg.node = format.Label(s.g, v.Node())
			arg.shown = s.short(arg.node)
		default:
			arg.shown = v.String()
		}
		c.args = append(c.args, arg)
	}
	return c
}

func (c constant) rangeText() string {
	number := func(x float64) string {
		if x == math.Trunc(x) && math.Abs(x) < 1e15 {
			return strconv.FormatInt(int64(x), 10)
		}
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	switch {
	case math.IsInf(c.low, -1):
		return "<" + number(c.high)
	case math.IsInf(c.high, 1):
		return ">=" + number(c.low)
	}
	return number(c.low) + ".." + number(c.high)
}

// word quotes a name that could be taken for a number or a part of the notation.
func word(text string) string {
	odd := func(r rune) bool {
		return !unicode.IsGraphic(r) || unicode.IsSpace(r) || strings.ContainsRune(`"(),;$<>=`, r)
	}
	if n, _ := yamldoc.Resolve(text); text == "" || strings.ContainsFunc(text, odd) || n.Kind == yamldoc.Int || n.Kind == yamldoc.Float {
		return strconv.Quote(text)
	}
	return text
}

func (a argument) String() string {
	switch k := a.constant.value.Kind(); {
	case a.isThing:
		return a.variable.String()
	case k == graph.KindString || k == graph.KindLink:
		return word(a.shown)
	}
	return a.shown
}

func call(name string, args []argument) string {
	if len(args) == 0 {
		return word(name)
	}
	texts := make([]string, len(args))
	for i, arg := range args {
		if texts[i] = arg.String(); arg.role != "" {
			texts[i] = word(source.LocalName(arg.role)) + ": " + texts[i]
		}
	}
	return word(name) + "(" + strings.Join(texts, ", ") + ")"
}

// wrappers has the word around the relation of some kinds of clause.
var wrappers = map[kind]string{added: "added", removed: "removed", increased: "increased", decreased: "decreased"}

func (c clause) String() string {
	if c.kind == became {
		last := len(c.args) - 1
		return call(c.shown, c.args[:last]) + " becomes " + c.args[last].String()
	}
	if wrapper := wrappers[c.kind]; wrapper != "" {
		return wrapper + "(" + call(c.shown, c.args) + ")"
	}
	return call(c.shown, c.args)
}

// split parts clauses into facts and events.
func split(clauses []clause) (facts, events []clause) {
	first := slices.IndexFunc(clauses, func(c clause) bool { return c.kind != holds })
	if first < 0 {
		return clauses, nil
	}
	return clauses[:first], clauses[first:]
}

func conjunctionText(clauses []clause) string {
	join := func(clauses []clause, separator string) string {
		texts := make([]string, len(clauses))
		for i, c := range clauses {
			texts[i] = c.String()
		}
		return strings.Join(texts, separator)
	}
	facts, events := split(clauses)
	if len(facts) > 0 && len(events) > 0 {
		return join(facts, ", ") + "; " + join(events, " then ")
	}
	return cmp.Or(join(facts, ", "), join(events, " then "))
}
