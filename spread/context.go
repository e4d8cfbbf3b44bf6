package spread

import (
	"iter"

	"github.com/evoke/evoke/smem/graph"
)

// Context is a set of sources, each with a strength, and the spread from them
// that has been worked out so far. It is for one goroutine.
type Context struct {
	switches
	cache *Cache
	// The first so many sources are posted: their amounts are in the ledger. The
	// traversals of the others are searched for each query's candidates.
	sources []source
	posted  int
	places  map[graph.Node]int32 // in sources

	version   graph.Version // for which the sources' traversals hold
	changed   bool          // some source may lack its traversal
	redone    bool          // every source has been traversed afresh in this cycle
	withdrawn []*Traversal  // in the ledger, but no longer wanted there
	ledger    ledger
	search    search
	last      memo
}

type source struct {
	node graph.Node
	// scaled means that it has had a strength other than 1. It is then never
	// posted, so that a change of strength costs nothing.
	scaled    bool
	strength  float64
	traversal *Traversal
	spent     int // on searches of this traversal; see search.in
}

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

// Sources yields each source and its strength, in no set order.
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
		c.places[n], c.changed = int32(len(c.sources)), true
		c.sources = append(c.sources, source{node: n, strength: strength, scaled: strength != 1})
	} else if strength != c.sources[i].strength {
		s := &c.sources[c.withdraw(int(i))]
		s.strength, s.scaled = strength, true
	}
}

// Remove takes n from the sources, if it is one.
func (c *Context) Remove(n graph.Node) {
	if i, ok := c.places[n]; ok {
		last := len(c.sources) - 1
		c.swap(c.withdraw(int(i)), last)
		delete(c.places, n)
		c.sources[last], c.sources, c.changed = source{}, c.sources[:last], true
	}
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
	c.update(g, false)
	if i, ok := c.places[n]; ok {
		c.search.begin(candidates)
		c.search.in(c.sources[i].traversal, c.sources[i].strength, sums)
	}
}

// post moves a searched source's amounts into the ledger.
func (c *Context) post(i int, last graph.Node) {
	c.ledger.post(c.sources[i].traversal, +1, last)
	c.swap(i, c.posted)
	c.posted++
}

// withdraw forgets what a source has given: at once in the memo, and at the next
// update in the ledger. It returns the source's new place.
func (c *Context) withdraw(i int) int {
	if c.last.sources = 0; i >= c.posted {
		return i
	}
	c.withdrawn, c.changed = append(c.withdrawn, c.sources[i].traversal), true
	c.posted--
	c.swap(i, c.posted)
	return c.posted
}

func (c *Context) swap(i, j int) {
	if i != j {
		c.sources[i], c.sources[j] = c.sources[j], c.sources[i]
		c.places[c.sources[i].node], c.places[c.sources[j].node] = int32(i), int32(j)
	}
}
