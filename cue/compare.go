package cue

import (
	"cmp"
	"math"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// comparison is a math term, with its attribute interned.
type comparison struct {
	name    graph.Symbol
	op      op
	negated bool
	bound   graph.Value
}

// span returns a range that has every number that passes.
func (c *comparison) span() (low, high float64) {
	if c.op == opLess || c.op == opLessOrEqual {
		return math.Inf(-1), c.bound.Float()
	}
	return c.bound.Float(), math.Inf(1)
}

// holds reports whether one of n's values passes.
func (c *comparison) holds(g *graph.Snapshot, n graph.Node) bool {
	for _, a := range g.Attrs(n) {
		if _, ok := a.Number(); ok && a.Name == c.name && c.accepts(compareNumbers(g.Value(a), c.bound)) {
			return true
		}
	}
	return false
}

// accepts says whether a number passes that is below, at or above the bound.
func (c *comparison) accepts(order int) bool {
	switch c.op {
	case opLess, opMin:
		return order < 0
	case opLessOrEqual:
		return order <= 0
	case opGreaterOrEqual:
		return order >= 0
	default:
		return order > 0
	}
}

// keepBest keeps the nodes that hold the lowest or highest number of them all.
func (c comparison) keepBest(g *graph.Snapshot, nodes []graph.Node) []graph.Node {
	for _, n := range nodes {
		for _, a := range g.Attrs(n) {
			if _, ok := a.Number(); ok && a.Name == c.name {
				if v := g.Value(a); c.bound.Kind() == graph.KindAny || c.accepts(compareNumbers(v, c.bound)) {
					c.bound = v
				}
			}
		}
	}
	if c.op == opMin {
		c.op = opLessOrEqual
	} else {
		c.op = opGreaterOrEqual
	}
	return slices.DeleteFunc(nodes, func(n graph.Node) bool { return !c.holds(g, n) })
}

// compareNumbers is exact, even for integers that no float64 can hold.
func compareNumbers(a, b graph.Value) int {
	if order := cmp.Compare(a.Float(), b.Float()); order != 0 || a.Kind() == graph.KindFloat && b.Kind() == graph.KindFloat {
		return order
	}
	switch {
	case a.Kind() == graph.KindFloat:
		return -compareNumbers(b, a)
	case b.Kind() == graph.KindInt:
		return cmp.Compare(a.Int(), b.Int())
	case b.Float() >= 1<<63:
		return -1
	default:
		return cmp.Compare(a.Int(), int64(b.Float()))
	}
}
