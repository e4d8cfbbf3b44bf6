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
	for i, n := range candidates {
		sums[i] = c.ledger.sum(n)
	}
	if c.posted == len(c.sources) {
		return
	}
	for i := range c.sources { // Candidate-only: nothing is done for other recipients.
		if s := &c.sources[i]; !s.posted {
			s.traversal.give(s.strength, candidates, sums)
		}
	}
}

// update gives each source its traversal of g, and makes the ledger agree.
func (c *Context) update(g *graph.Snapshot, newCycle bool) {
	if !c.changeOnly && (newCycle || len(c.pending)+len(c.withdrawn) > 0) {
		c.redoAll()
	}
	if c.version != g.Version() {
		c.redoRelinked(g)
	}
	last := g.Size().Last
	for _, t := range c.withdrawn {
		c.ledger.post(t, -1, last)
	}
	clear(c.withdrawn)
	c.withdrawn = c.withdrawn[:0]

	for len(c.pending) > 0 {
		s := &c.sources[c.pending[len(c.pending)-1]]
		// A source whose strength may change is searched, never posted, so that a
		// change of strength costs nothing.
		searched := c.candidateOnly || s.scaled
		if s.traversal == nil || searched && !s.traversal.sorted {
			s.traversal = c.traversalOf(g, s, searched)
		}
		if !searched {
			c.ledger.post(s.traversal, +1, last)
			s.posted = true
			c.posted++
		}
		s.pendingAt, c.pending = notPending, c.pending[:len(c.pending)-1]
	}
}

func (c *Context) traversalOf(g *graph.Snapshot, s *source, inOrder bool) *Traversal {
	if c.caching {
		if c.precalculation && !c.cache.precalculated.Load() {
			if err := c.cache.Precalculate(context.Background(), g); err != nil {
				panic(graph.ReadError{Err: err})
			}
		}
		return c.cache.get(g, s.node, inOrder)
	}
	t := s.traversal
	if t == nil {
		t = c.cache.traverse(g, s.node)
	}
	if inOrder {
		t = t.inOrder()
	}
	return t
}

func (c *Context) redoAll() {
	for i := range c.sources {
		c.redo(i)
	}
}

// redoRelinked drops the traversals that writes have made stale.
func (c *Context) redoRelinked(g *graph.Snapshot) {
	relinked, known := g.Relinked(c.version)
	c.version = g.Version()
	if known && len(relinked) == 0 {
		return
	}
	suspects := signatureOf(relinked)
	for i := range c.sources {
		if t := c.sources[i].traversal; t != nil && (!known || t.signature.meets(&suspects)) && !t.holdsIn(g) {
			c.redo(i)
		}
	}
}
