package source

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/cue/marker"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/smem/graph"
)

// Cue is a cue as users type it.
type Cue struct {
	// Has holds ATTR=VALUE, and Not that or ATTR alone. A value in double quotes
	// is a string. Any other is a number, a string or a link to a NODE: the first
	// of those that some node holds.
	Has, Not []string
	// Links holds ATTR=NODE.
	Links []string
	// These hold ATTR=NUMBER.
	Less, AtMost, Greater, AtLeast []string
	// Any, Min and Max hold attributes, and Prohibit nodes.
	Any, Min, Max, Prohibit []string
	// Reaches holds the nodes that a match must reach, or must not.
	Reaches []Reach
}

// Check finds the mistakes of form, which need no memory to be seen.
func (c Cue) Check() error {
	bounds := slices.Concat(c.Less, c.AtMost, c.Greater, c.AtLeast)
	if len(c.Has)+len(c.Any)+len(c.Links)+len(bounds)+len(c.Min)+len(c.Max)+len(c.Reaches) == 0 {
		return errors.New("the cue is empty; give at least one ATTR=VALUE")
	}
	for _, text := range c.Has {
		left, _, paired := strings.Cut(text, "=")
		if !paired || left != "" && strings.ContainsAny(left[len(left)-1:], "!<>") && left[0] != '<' {
			return fmt.Errorf("%q is not ATTR=VALUE; other cues have flags: --has, --not, --less, --at-most, --greater or --at-least", text)
		}
	}
	for _, text := range c.Links {
		if !strings.Contains(text, "=") {
			return fmt.Errorf("%q is not ATTR=NODE", text)
		}
	}
	for _, text := range bounds {
		_, right, _ := strings.Cut(text, "=")
		if _, ok := number(right); !ok {
			return fmt.Errorf("%q is not ATTR=NUMBER", text)
		}
	}
	return nil
}

// Terms returns the terms of a cue that has passed Check.
// An attribute that no node has is no error,
// since an empty memory has none, but notes is told of it.
func (c Cue) Terms(g *graph.Snapshot, notes format.Notes) ([]cue.Term, error) {
	r := cueReader{g: g, notes: notes}
	var terms []cue.Term
	for _, part := range []struct {
		texts []string
		term  func(string) cue.Term
	}{
		{c.Has, r.has},
		{c.Any, func(text string) cue.Term { return cue.Any(r.attribute(text)) }},
		{c.Links, r.link},
		{c.Not, func(text string) cue.Term { return cue.Not(r.has(text)) }},
		{c.Less, r.bound(cue.Less)},
		{c.AtMost, r.bound(cue.LessOrEqual)},
		{c.Greater, r.bound(cue.Greater)},
		{c.AtLeast, r.bound(cue.GreaterOrEqual)},
		{c.Min, func(text string) cue.Term { return cue.Min(r.attribute(text)) }},
		{c.Max, func(text string) cue.Term { return cue.Max(r.attribute(text)) }},
		{c.Prohibit, func(text string) cue.Term { return cue.Prohibit(r.node(text)) }},
	} {
		for _, text := range part.texts {
			terms = append(terms, part.term(text))
		}
	}
	for _, reach := range c.Reaches {
		terms = append(terms, r.reach(reach))
	}
	return terms, r.err
}

type cueReader struct {
	g     *graph.Snapshot
	notes format.Notes
	err   error
}

func (r *cueReader) fail(err error) { r.err = errors.Join(r.err, err) }

func (r *cueReader) node(text string) graph.Node {
	n, err := Node(r.g, text)
	r.fail(err)
	return n
}

func (r *cueReader) attribute(text string) string {
	name, err := Attribute(r.g, text)
	if errors.Is(err, ErrUnknown) {
		r.notes.Addf(diag.Pos{}, "%v", err)
		return text
	}
	r.fail(err)
	return name
}

func (r *cueReader) has(text string) cue.Term {
	left, right, ok := strings.Cut(text, "=")
	attribute := r.attribute(left)
	if !ok {
		return cue.Any(attribute)
	}
	return cue.Has(attribute, r.value(attribute, right))
}

func (r *cueReader) value(attribute, text string) graph.Value {
	if len(text) >= 2 && text[0] == '"' && text[len(text)-1] == '"' {
		return graph.String(text[1 : len(text)-1])
	}
	if v, ok := number(text); ok && isHeld(r.g, attribute, v) {
		return v
	}
	if isHeld(r.g, attribute, graph.String(text)) || !isHeld(r.g, attribute, graph.Value{}) {
		return graph.String(text)
	}
	// Searching a store for every string that misses would be slow, and only
	// RDF's links are commonly given by anything but their targets' names.
	n, err := r.g.Find(text), error(nil)
	if n == graph.None && (LocalName(attribute) != attribute || !r.g.OnDemand()) {
		n, err = Node(r.g, text)
	}
	if n != graph.None && isHeld(r.g, attribute, graph.To(n)) {
		return graph.To(n)
	}
	if errors.Is(err, ErrAmbiguous) {
		r.fail(err)
	} else if errors.Is(err, errUnsearched) {
		r.notes.Addf(diag.Pos{}, "%v", err)
	}
	if v, ok := number(text); ok {
		return v // for partial matching
	}
	return graph.String(text)
}

func number(text string) (graph.Value, bool) {
	switch n, _ := yamldoc.Resolve(text); n.Kind { // a number too large is text
	case yamldoc.Int:
		return graph.Int(n.Int), true
	case yamldoc.Float:
		return graph.Float(n.Float), true
	}
	return graph.Value{}, false
}

func (r *cueReader) link(text string) cue.Term {
	left, right, _ := strings.Cut(text, "=")
	return cue.Has(r.attribute(left), r.node(right))
}

func (r *cueReader) bound(term func(string, graph.Value) cue.Term) func(string) cue.Term {
	return func(text string) cue.Term {
		left, right, _ := strings.Cut(text, "=")
		v, _ := number(right)
		return term(r.attribute(left), v)
	}
}

func (r *cueReader) reach(reach Reach) cue.Term {
	relations := make([]string, len(reach.Via))
	for i, step := range marker.Via(reach.Via...) {
		step.Relation = r.attribute(step.Relation)
		relations[i] = step.String()
	}
	term := cue.Reaches(r.node(reach.Node), relations...)
	if reach.Negated {
		return cue.Not(term)
	}
	return term
}
