// Package spread is spreading activation, computed lazily, as described by
// Jones, Wandzel and Laird (2016).
//
// A [Traversal] is what one source gives to the nodes around it. A [Cache] keeps
// traversals. A [Context] is a set of sources, and sums their traversals for the
// candidates of a query. This file is the lazy algorithm; the paper's seven
// variants are its switches.
//
// Most programs reach all this through package smem.
package spread

import (
	"context"

	"github.com/evoke/evoke/smem/graph"
)

// Cycle tells the context that a decision cycle has passed. The algorithms that
// are not query-deferred do their work now.
func (c *Context) Cycle(g *graph.Snapshot) {
	if !c.queryDeferred {
		c.update(g, true)
	}
}

// Unambiguous tells the context of a query whose answer does not depend on
// spread. The algorithms that are not ambiguity-only do their work all the same.
func (c *Context) Unambiguous(g *graph.Snapshot) {
	if !c.ambiguityOnly {
		c.update(g, false)
	}
}

// Spread sets each of sums to the spread of the candidate at the same place. The
// candidates must be in stored order.
func (c *Context) Spread(g *graph.Snapshot, candidates []graph.Node, sums []Amount) {
	c.update(g, false)
	summed := c.last.sources
	if summed == 0 || !c.last.recall(candidates, sums) {
		summed = c.posted
		for i, n := range candidates {
			sums[i] = c.ledger.sum(n)
		}
	}
	c.search.begin(candidates)
	for i := summed; i < len(c.sources); i++ {
		s := &c.sources[i]
		s.spent += c.search.in(s.traversal, s.strength, sums)
		// Searching is cheaper for a source that soon leaves, and posting for one
		// that stays. To post when the searches have cost as much is never more
		// than twice as dear as the better of the two.
		if c.adaptive && !s.scaled && s.spent > s.traversal.postingCost(len(c.sources)) {
			c.post(i, g.Size().Last)
		}
	}
	if c.adaptive {
		c.last.keep(candidates, sums, len(c.sources))
	}
}

// update gives each source its traversal of g, and makes the ledger agree.
func (c *Context) update(g *graph.Snapshot, newCycle bool) {
	if !c.changeOnly {
		// Naive redoes every source once a cycle: for its query, or else at its end.
		if newCycle && !c.redone || !newCycle && c.changed {
			c.redo(func(*Traversal) bool { return true })
			c.redone = true
		}
		c.redone = c.redone && !newCycle
	}
	if c.version != g.Version() {
		c.redoRelinked(g)
	}
	if !c.changed {
		return
	}
	for _, t := range c.withdrawn {
		c.ledger.post(t, -1, g.Size().Last)
	}
	clear(c.withdrawn)
	c.withdrawn = c.withdrawn[:0]
	for i := c.posted; i < len(c.sources); i++ {
		s := &c.sources[i]
		if s.traversal == nil {
			s.traversal, s.spent = c.traversalOf(g, s.node), 0
		}
		if !c.candidateOnly && !s.scaled {
			c.post(i, g.Size().Last)
		}
	}
	c.changed = false
}

func (c *Context) traversalOf(g *graph.Snapshot, source graph.Node) *Traversal {
	if !c.caching || source > g.Size().Last { // A slot for any number could take much memory.
		return c.cache.traverse(g, source)
	}
	if c.precalculation && !c.cache.precalculated.Load() {
		if err := c.cache.Precalculate(context.Background(), g); err != nil {
			panic(graph.ReadError{Err: err})
		}
	}
	return c.cache.get(g, source)
}

// redoRelinked drops the traversals that writes have made stale.
func (c *Context) redoRelinked(g *graph.Snapshot) {
	const fewEnoughToProbe = 16
	relinked, known := g.Relinked(c.version)
	if c.version = g.Version(); known && len(relinked) == 0 {
		return
	}
	probe := known && len(relinked) <= fewEnoughToProbe
	c.redo(func(t *Traversal) bool { return (!probe || t.mayReach(relinked)) && !t.holdsIn(g) })
}

// redo drops the traversals that are stale, for update to make again.
func (c *Context) redo(stale func(*Traversal) bool) {
	for i := len(c.sources) - 1; i >= 0; i-- { // Backwards, since withdraw swaps with a later source.
		if t := c.sources[i].traversal; t != nil && stale(t) {
			c.sources[c.withdraw(i)].traversal, c.changed = nil, true
		}
	}
}
