package server

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem/graph"
)

// cueFields are the ways in which a request says what must match. All must hold.
type cueFields struct {
	Cue      facts       `json:"cue,omitempty" jsonschema:"Values that a node must have"`
	Where    []condition `json:"where,omitempty" jsonschema:"Other conditions"`
	Reaches  []reach     `json:"reaches,omitempty" jsonschema:"Nodes that a match must lead to, as in: a kind of animal"`
	Prohibit []nodeRef   `json:"prohibit,omitempty" jsonschema:"Nodes that are ruled out"`
	Text     string      `json:"text,omitempty" jsonschema:"A cue as people type it: word=bank pos!=v year<1900. Programs should use cue and where"`
}

// test is what a condition asks of an attribute.
type test string

const (
	testEquals  test = "equals"
	testAny     test = "any"
	testLess    test = "less"
	testAtMost  test = "at-most"
	testGreater test = "greater"
	testAtLeast test = "at-least"
	testMin     test = "min"
	testMax     test = "max"
)

var tests = []test{testEquals, testAny, testLess, testAtMost, testGreater, testAtLeast, testMin, testMax}

var (
	valueTests = map[test]func(string, graph.Value) cue.Term{
		testEquals: cue.Has[graph.Value], testLess: cue.Less[graph.Value], testAtMost: cue.LessOrEqual[graph.Value],
		testGreater: cue.Greater[graph.Value], testAtLeast: cue.GreaterOrEqual[graph.Value],
	}
	bareTests = map[test]func(string) cue.Term{testAny: cue.Any, testMin: cue.Min, testMax: cue.Max}
)

type condition struct {
	Attribute string `json:"attribute"`
	Test      test   `json:"test,omitempty" jsonschema:"By default, equals. any, min and max take no value"`
	Value     *value `json:"value,omitempty"`
	Not       bool   `json:"not,omitempty"`
}

type reach struct {
	Node nodeRef  `json:"node"`
	Via  []string `json:"via" jsonschema:"The relations that may be followed, any number of times; ^name goes against the links"`
	Not  bool     `json:"not,omitempty"`
}

// notes tell of what is probably a mistake, but is no error.
type notes struct {
	Notes []string `json:"notes,omitempty" jsonschema:"Such as an attribute that no node has"`
}

func (n *notes) note(text string) { n.Notes = append(n.Notes, text) }

func (c *cueFields) terms(g view, remarks *notes) ([]cue.Term, error) {
	conditions := slices.Clip(c.Where)
	for _, a := range c.Cue {
		if len(a.values) == 0 {
			return nil, invalidf("cue: %q has no value", a.name)
		}
		for i := range a.values {
			conditions = append(conditions, condition{Attribute: a.name, Value: &a.values[i]})
		}
	}
	if err := cmp.Or(atMost("terms in a cue", len(conditions), maxTerms), atMost("reaches", len(c.Reaches), maxCostlyTerms)); err != nil {
		return nil, err
	}
	terms, err := typedTerms(g, c.Text, remarks)
	if err != nil {
		return nil, err
	}
	for _, one := range conditions {
		term, err := one.term(g, remarks)
		if err != nil {
			return nil, fmt.Errorf("the cue's %q: %w", one.Attribute, err)
		}
		terms = append(terms, term)
	}
	for _, r := range c.Reaches {
		term, err := r.term(g, remarks)
		if err != nil {
			return nil, fmt.Errorf("reaches: %w", err)
		}
		terms = append(terms, term)
	}
	prohibited, err := g.findAll("prohibit", c.Prohibit)
	return append(terms, mapped(prohibited, cue.Prohibit)...), err
}

func (c condition) term(g view, remarks *notes) (term cue.Term, err error) {
	attribute, err := g.attribute(c.Attribute, remarks)
	if err != nil {
		return term, err
	}
	switch t := cmp.Or(c.Test, testEquals); {
	case !slices.Contains(tests, t):
		return term, notOneOf("test", t, tests)
	case bareTests[t] != nil && c.Value != nil:
		return term, invalidf("%s takes no value", t)
	case bareTests[t] != nil:
		term = bareTests[t](attribute)
	case c.Value == nil:
		return term, invalidf("%s needs a value", t)
	default:
		var v graph.Value
		v, err = c.Value.resolve(g.find)
		term = valueTests[t](attribute, v)
	}
	if c.Not {
		term = cue.Not(term)
	}
	return term, err
}

func (r reach) term(g view, remarks *notes) (term cue.Term, err error) {
	target, err := g.find(r.Node)
	if err = cmp.Or(err, atMost("relations", len(r.Via), maxCostlyTerms)); err != nil {
		return term, err
	}
	relations := make([]string, len(r.Via))
	for i, text := range r.Via {
		name, against := strings.CutPrefix(text, "^")
		if relations[i], err = g.attribute(name, remarks); err != nil {
			return term, err
		} else if against {
			relations[i] = "^" + relations[i]
		}
	}
	if term = cue.Reaches(target, relations...); r.Not {
		term = cue.Not(term)
	}
	return term, nil
}

// attribute takes RDF's local names too. An attribute that no node has is no
// error, since an empty memory has none.
func (g view) attribute(text string, remarks *notes) (string, error) {
	if err := g.expired(); err != nil {
		return "", err
	}
	name, err := source.Attribute(g.Snapshot, text)
	if errors.Is(err, source.ErrUnknown) {
		remarks.note(err.Error())
		return text, nil
	}
	return name, err
}

// typedTerms reads a line such as `word=bank gloss="a slope" pos!=v year<1900`.
func typedTerms(g view, line string, remarks *notes) ([]cue.Term, error) {
	quoted := false
	words := strings.FieldsFunc(line, func(c rune) bool {
		quoted = quoted != (c == '"')
		return !quoted && unicode.IsSpace(c)
	})
	if err := atMost("terms in text", len(words), maxCostlyTerms); err != nil || len(words) == 0 {
		return nil, err
	}
	if quoted {
		return nil, invalidf("text: a quotation mark is not closed")
	}
	var typed source.Cue
	lists := map[string]*[]string{"=": &typed.Has, "!=": &typed.Not, "<": &typed.Less, "<=": &typed.AtMost, ">": &typed.Greater, ">=": &typed.AtLeast}
	for _, word := range words {
		at := strings.IndexAny(word, "!<>=")
		if at < 0 {
			typed.Any = append(typed.Any, word)
			continue
		}
		sign := word[at:min(at+2, len(word))]
		if lists[sign] == nil {
			sign = sign[:1]
		}
		if at == 0 || lists[sign] == nil {
			return nil, invalidf("text: %q is not ATTR, or ATTR and a value with one of = != < <= > >= between them", word)
		}
		*lists[sign] = append(*lists[sign], word[:at]+"="+word[at+len(sign):])
	}
	if err := typed.Check(); err != nil {
		return nil, invalidf("text: %v", err)
	}
	return typed.Terms(g.Snapshot, remarks.note)
}
