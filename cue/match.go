package cue

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// ErrInvalid means that a cue cannot be matched as it is written.
var ErrInvalid = errors.New("invalid cue")

var errAsksNothing = fmt.Errorf("%w: it needs a term that is not negated or a prohibition", ErrInvalid)

// Matcher finds the nodes that match cues. It keeps its scratch space, so that
// matching does not allocate. The zero Matcher is ready; it is for one goroutine.
type Matcher struct {
	wanted, unwanted []graph.Attr
	comparisons      []comparison
	extremes         []comparison
	prohibited       []graph.Node
	required         []graph.Node // from Not(Prohibit(n))
	hopeless         bool         // a wanted string is not in the graph
	matches          []graph.Node
	inheritance      inheritance
}

// Match returns the nodes for which every term holds, in stored order. The
// result is valid until the next call.
func (m *Matcher) Match(g *graph.Snapshot, terms []Term) ([]graph.Node, error) {
	if err := m.compile(g, terms); err != nil || m.hopeless {
		return nil, err
	}
	m.matches = m.candidates(g, m.matches[:0])
	slices.Sort(m.prohibited)
	kept := m.matches[:0]
	for _, n := range m.matches {
		if m.passes(g, n) {
			kept = append(kept, n)
		}
	}
	if len(m.inheritance.terms) > 0 {
		kept = m.inheritance.sift(g, kept)
	}
	for _, extreme := range m.extremes {
		kept = extreme.keepBest(g, kept)
	}
	return kept, nil
}

// compile interns the terms, and sorts them by kind.
func (m *Matcher) compile(g *graph.Snapshot, terms []Term) error {
	m.wanted, m.unwanted, m.comparisons, m.extremes = m.wanted[:0], m.unwanted[:0], m.comparisons[:0], m.extremes[:0]
	m.prohibited, m.required, m.hopeless = m.prohibited[:0], m.required[:0], false
	m.inheritance.terms = m.inheritance.terms[:0]
	for i := range terms {
		if err := m.add(g, &terms[i]); err != nil {
			return err
		}
	}
	if len(m.wanted)+len(m.required) == 0 && m.inheritance.firstWanted() < 0 {
		return errAsksNothing
	}
	return nil
}

func (m *Matcher) add(g *graph.Snapshot, t *Term) error {
	switch t.op {
	case opHas:
		key, known := g.Attr(t.attribute, t.value)
		m.addKey(key, known, t.negated)
	case opInterned:
		m.addKey(t.key, t.key.Name != 0, t.negated)
	case opProhibit:
		if t.negated {
			m.required = append(m.required, t.value.Node())
		} else {
			m.prohibited = append(m.prohibited, t.value.Node())
		}
	case opReaches:
		return m.inheritance.add(t)
	case opMin, opMax:
		if t.negated {
			return fmt.Errorf("%w: the min or max of %q cannot be negated", ErrInvalid, t.attribute)
		}
		m.extremes = append(m.extremes, m.comparisonOf(g, t))
	case opLess, opLessOrEqual, opGreater, opGreaterOrEqual:
		if kind := t.value.Kind(); kind != graph.KindInt && kind != graph.KindFloat || math.IsNaN(t.value.Float()) {
			return fmt.Errorf("%w: %q can be compared only with a number, not %q", ErrInvalid, t.attribute, t.value.String())
		}
		m.comparisons = append(m.comparisons, m.comparisonOf(g, t))
	default:
		return fmt.Errorf("%w: a term is empty", ErrInvalid)
	}
	return nil
}

func (m *Matcher) addKey(key graph.Attr, known, negated bool) {
	if !negated {
		m.wanted, m.hopeless = append(m.wanted, key), m.hopeless || !known
	} else if known {
		m.unwanted = append(m.unwanted, key)
	}
}

func (m *Matcher) comparisonOf(g *graph.Snapshot, t *Term) comparison {
	name := g.Symbol(t.attribute)
	if !t.negated {
		m.addKey(graph.Attr{Name: name}, name != 0, false)
	}
	return comparison{name, t.op, t.negated, t.value}
}

// candidates appends the nodes that pass the most selective term. If that is a
// wanted key, it need not be tested again, and is dropped.
func (m *Matcher) candidates(g *graph.Snapshot, dst []graph.Node) []graph.Node {
	if len(m.required) > 0 {
		if g.Exists(m.required[0]) {
			dst = append(dst, m.required[0])
		}
		return dst
	}
	if len(m.wanted) == 0 {
		return m.inheritance.candidates(g, dst)
	}
	best, fewest := 0, math.MaxInt
	for i, key := range m.wanted {
		if count := g.Estimate(key); count < fewest {
			best, fewest = i, count
		}
	}
	narrowed := false
	for i := range m.comparisons {
		if c := &m.comparisons[i]; !c.negated {
			low, high := c.span()
			if nodes, ok := g.Between(dst[:0], c.name, low, high, fewest-1); ok {
				dst, fewest, narrowed = nodes, len(nodes), true
			}
		}
	}
	if narrowed {
		g.Prefetch(dst)
		return dst
	}
	dst = g.Holders(dst, m.wanted[best])
	m.wanted = slices.Delete(m.wanted, best, best+1)
	if len(m.wanted)+len(m.unwanted)+len(m.comparisons)+len(m.extremes) > 0 {
		g.Prefetch(dst) // Their facts will be read.
	}
	return dst
}

func (m *Matcher) passes(g *graph.Snapshot, n graph.Node) bool {
	if _, found := slices.BinarySearch(m.prohibited, n); found {
		return false
	}
	for _, key := range m.wanted {
		if !g.Has(n, key) {
			return false
		}
	}
	for _, key := range m.unwanted {
		if g.Has(n, key) {
			return false
		}
	}
	for i := range m.comparisons {
		if c := &m.comparisons[i]; c.holds(g, n) == c.negated {
			return false
		}
	}
	for _, required := range m.required {
		if n != required {
			return false
		}
	}
	return true
}
