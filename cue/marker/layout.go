package marker

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem/graph"
)

// Clustering is a way to choose which nodes share a cluster.
type Clustering uint8

const (
	// ByCreation clusters nodes in stored order. It takes no time to set up.
	ByCreation Clustering = iota
	// BySpecialization clusters them depth first down [Layout.Hierarchy].
	BySpecialization
	// AtRandom is the control against which to measure the other two.
	AtRandom
)

var clusterings = diag.Enum[Clustering]{What: "clustering", Names: []string{"creation", "specialization", "random"}}

func (c Clustering) String() string { return clusterings.Name(c) }

// MarshalText returns what String does.
func (c Clustering) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText reads what String writes.
func (c *Clustering) UnmarshalText(text []byte) error { return clusterings.Parse(text, c) }

// Layout says how to build the pyramid. It changes the work that is done, and
// never a result. The zero Layout is a good default.
type Layout struct {
	Clustering Clustering
	// Size is the number of members of a cluster, from 2 to 64. 0 means 64, which
	// fills a machine word.
	Size int
	// Hierarchy is the steps from a node to its specializations.
	Hierarchy []Step
	// Seed fixes the choices of [AtRandom].
	Seed uint64
	// LinkLevel is the level of the pyramid at which [Network.Intersect] first
	// propagates over cluster links, from 1, just above the nodes, to 16. 0 means
	// that it does not.
	LinkLevel int
}

// Validate reports the first field that is out of range.
func (l Layout) Validate() error {
	switch {
	case l.Size != 0 && (l.Size < 2 || l.Size > wordBits):
		return fmt.Errorf("the cluster size must be from 2 to %d, not %d", wordBits, l.Size)
	case l.LinkLevel < 0 || l.LinkLevel > 16:
		return fmt.Errorf("the level of cluster links must be from 0 to 16, not %d", l.LinkLevel)
	case l.Clustering == BySpecialization && len(l.Hierarchy) == 0:
		return errors.New("clustering by specialization needs the relations of a hierarchy")
	}
	return clusterings.Check(l.Clustering)
}

const wordBits = 64

// place is where a node's marks are: its cluster times 64, plus its bit.
type place uint64

func (p place) cluster() int { return int(p / wordBits) }
func (p place) bit() uint64  { return 1 << (p % wordBits) }

// clusters gives each node a place. A node that is deleted keeps its own.
type clusters struct {
	Layout
	last graph.Node // every node up to this has a place
	// The rest is empty if nodes are clustered in stored order into whole words,
	// where a node's place is its number.
	places  []place
	members [][]graph.Node
	// overflow is, for a full cluster, where the nodes go that would have joined it.
	overflow map[int]int
	random   *rand.Rand
}

func newClusters(g *graph.Snapshot, l Layout) *clusters {
	l.Size, l.Hierarchy = cmp.Or(l.Size, wordBits), slices.Clone(l.Hierarchy)
	c := &clusters{Layout: l, last: g.Size().Last}
	if l.Clustering == ByCreation && l.Size == wordBits {
		return c
	}
	c.overflow, c.random = map[int]int{}, rand.New(rand.NewPCG(l.Seed, 0))
	c.places = make([]place, int(c.last)+1)
	c.members = slices.Collect(slices.Chunk(c.order(g), l.Size))
	for i, members := range c.members {
		for j, n := range members {
			c.places[n] = place(i*wordBits + j)
		}
	}
	return c
}

// order returns every node number once, with None, so that it is never empty.
func (c *clusters) order(g *graph.Snapshot) []graph.Node {
	if c.Clustering == BySpecialization {
		return depthFirst(g, c.Hierarchy)
	}
	order := make([]graph.Node, int(c.last)+1)
	for i := range order {
		order[i] = graph.Node(i)
	}
	if c.Clustering == AtRandom {
		c.random.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	}
	return order
}

// depthFirst goes down from each top of the hierarchy, and then from whatever is
// left, which only cycles lead to.
func depthFirst(g *graph.Snapshot, hierarchy []Step) []graph.Node {
	var down, up route
	down.compile(g, hierarchy, false)
	up.compile(g, hierarchy, true)
	seen := make([]bool, int(g.Size().Last)+1)
	order := make([]graph.Node, 0, len(seen))
	var stack []graph.Node
	for _, topsOnly := range []bool{true, false} {
		for top := range seen {
			if seen[top] || topsOnly && len(up.next(g, graph.Node(top), stack)) > 0 {
				continue
			}
			for stack = append(stack, graph.Node(top)); len(stack) > 0; {
				n := stack[len(stack)-1]
				if stack = stack[:len(stack)-1]; !seen[n] {
					seen[n], order = true, append(order, n)
					height := len(stack)
					stack = down.next(g, n, stack)
					slices.Reverse(stack[height:])
				}
			}
		}
	}
	return order
}

func (c *clusters) natural() bool { return c.places == nil }

func (c *clusters) placeOf(n graph.Node) place {
	if c.natural() {
		return place(n)
	}
	return c.places[n]
}

func (c *clusters) count() int {
	if c.natural() {
		return place(c.last).cluster() + 1
	}
	return len(c.members)
}

// admit finds a cluster for each node that g has gained.
func (c *clusters) admit(g *graph.Snapshot) {
	if c.natural() {
		c.last = max(c.last, g.Size().Last)
		return
	}
	var up route
	up.compile(g, c.Hierarchy, true)
	for c.last < g.Size().Last {
		n := c.last + 1
		cluster := c.withRoom(c.preferred(up.next(g, n, nil)))
		c.places = append(c.places, place(cluster*wordBits+len(c.members[cluster])))
		c.members[cluster], c.last = append(c.members[cluster], n), n
	}
}

// preferred returns the cluster in which the clustering would have put a new
// node that has these parents.
func (c *clusters) preferred(parents []graph.Node) int {
	if c.Clustering == AtRandom {
		return c.random.IntN(len(c.members))
	}
	for _, parent := range parents {
		if c.Clustering == BySpecialization && parent <= c.last {
			return c.places[parent].cluster()
		}
	}
	return len(c.members) - 1
}

// withRoom returns the cluster, or if it is full the one that takes its overflow.
func (c *clusters) withRoom(cluster int) int {
	if len(c.members[cluster]) < c.Size {
		return cluster
	}
	if next, ok := c.overflow[cluster]; ok && len(c.members[next]) < c.Size {
		return next
	}
	c.overflow[cluster], c.members = len(c.members), append(c.members, nil)
	return len(c.members) - 1
}
