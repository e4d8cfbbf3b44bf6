package spread

import (
	"iter"

	"github.com/evoke/evoke/smem/graph"
)

// Context is a set of sources, each with a strength, and the spread from them
// that has been worked out so far. It is for one goroutine.
type Context struct {
	switches
	cache   *Cache
	sources []source
	places  map[graph.Node]int32 // in sources

	version   graph.Version // for which the sources' traversals hold
	pending   []int32       // the sources that update has yet to see
	withdrawn []*Traversal  // in the ledger, but no longer wanted there
	ledger    ledger
	posted    int // how many sources are in the ledger
}

type source struct {
	node      graph.Node
	pendingAt int32 // its place in pending, or notPending
	strength  float64
	scaled    bool // it has had a strength other than 1
	posted    bool
	traversal *Traversal
}

const notPending = -1

// NewContext returns an empty context, or an error for an unknown algorithm.
func NewContext(cache *Cache, algorithm Algorithm) (*Context, error) {
	c := &Context{switches: algorithm.switches(), cache: cache, places: map[graph.Node]int32{}}
	return c, algorithms.Check(algorithm)
}

// Len returns the number of sources.
func (c *Context) Len() int { return len(c.sources) }

// Strength returns n's strength, and whether it is a source.
func (c *Context) Strength(n graph.Node) (float64, bool) {
	if i, ok := c.places[n]; ok {
		return c.sources[i].strength, true
	}
	return 0, false
}

// Sources yields each source and its strength, in no set order. The loop may
// change strengths.
func (c *Context) Sources() iter.Seq2[graph.Node, float64] {
	return func(yield func(graph.Node, float64) bool) {
		for i := range c.sources {
			if !yield(c.sources[i].node, c.sources[i].strength) {
				return
			}
		}
	}
}

// Set makes n a source of this strength. A new strength does not redo its traversal.
func (c *Context) Set(n graph.Node, strength float64) {
	i, ok := c.places[n]
	if !ok {
		i = int32(len(c.sources))
		c.places[n] = i
		c.sources = append(c.sources, source{node: n, pendingAt: notPending})
	}
	s := &c.sources[i]
	s.strength = strength
	if !ok || strength != 1 && !s.scaled {
		s.scaled = strength != 1
		c.reconsider(int(i))
	}
}

// Remove takes n from the sources, if it is one.
func (c *Context) Remove(n graph.Node) {
	i, ok := c.places[n]
	if !ok {
		return
	}
	delete(c.places, n)
	s := &c.sources[i]
	c.withdraw(s)
	if s.pendingAt != notPending {
		moved := c.pending[len(c.pending)-1]
		c.pending[s.pendingAt], c.sources[moved].pendingAt = moved, s.pendingAt
		c.pending = c.pending[:len(c.pending)-1]
	}
	last := len(c.sources) - 1
	if int(i) != last {
		*s = c.sources[last]
		c.places[s.node] = i
		if s.pendingAt != notPending {
			c.pending[s.pendingAt] = i
		}
	}
	c.sources[last] = source{}
	c.sources = c.sources[:last]
}

// Clear removes every source.
func (c *Context) Clear() {
	for len(c.sources) > 0 {
		c.Remove(c.sources[len(c.sources)-1].node)
	}
}

// From is like [Context.Spread], for the spread from one source alone.
func (c *Context) From(g *graph.Snapshot, n graph.Node, candidates []graph.Node, sums []Amount) {
	clear(sums)
	if i, ok := c.places[n]; ok {
		c.update(g, false)
		s := &c.sources[i]
		s.traversal = s.traversal.inOrder()
		s.traversal.give(s.strength, candidates, sums)
	}
}

func (c *Context) withdraw(s *source) {
	if s.posted {
		c.withdrawn = append(c.withdrawn, s.traversal)
		s.posted = false
		c.posted--
	}
}

// reconsider has the next update look at a source again.
func (c *Context) reconsider(i int) {
	s := &c.sources[i]
	c.withdraw(s)
	if s.pendingAt == notPending {
		s.pendingAt, c.pending = int32(len(c.pending)), append(c.pending, int32(i))
	}
}

// redo is reconsider, with a new traversal.
func (c *Context) redo(i int) {
	c.reconsider(i)
	c.sources[i].traversal = nil
}
