// Package constrained is ONTOSPREAD's spreading activation (Álvarez, Abella,
// Jiménez and Labra), which ranks the concepts that are related to some seeds.
//
// Activated concepts wait in a queue. In each beat the most active one leaves it
// for good and is spread: along each link that the constraints allow, it adds
// its output times the link's weight to the concept at the other end. The
// concepts that have been spread are the result. They go on gaining activation,
// but pass on no more.
//
// [Run] does it all at once, and a [Player] beat by beat. Package
// tasks/recommend adds names, YAML and tuning.
package constrained

import (
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/evoke/evoke/smem/graph"
)

// Concept is an activated node.
type Concept struct {
	Node       graph.Node `json:"node"`
	Activation float64    `json:"activation"`
	// Distance counts the links of the shortest path by which activation came
	// from a seed before the concept was spread. The rest is that path's last
	// link, which points at Parent if Backward. A seed has none.
	Distance int          `json:"distance"`
	Parent   graph.Node   `json:"parent,omitempty"`
	Relation graph.Symbol `json:"relation,omitempty"`
	Backward bool         `json:"backward,omitempty"`
}

// ceiling is where activation stops growing. It can double in every beat, and
// would otherwise become infinite.
const ceiling = 1e300

// run is the state of the algorithm between two beats.
type run struct {
	g        *graph.Snapshot
	settings *Settings
	routes   routes
	avoided  int
	seeds    int
	*tables
}

// tables are the parts of a run that grow.
type tables struct {
	places   map[graph.Node]place // every node that has been touched or is avoided
	concepts []Concept            // by place; the seeds come first
	queue    queue
	spread   []place // the paper's set G, in order
	// gifts holds the receivers of each beat, for the reward. Those of beat i end
	// at giftEnds[i].
	gifts    []place
	giftEnds []int

	moves []move       // scratch: the links of the beat in hand
	nodes []graph.Node // scratch for prefetching
}

// spareTables holds empty tables. Growing them takes half the time of a short run.
var spareTables = sync.Pool{New: func() any { return &tables{places: map[graph.Node]place{}} }}

// release gives up tables that nothing refers to any more.
func (t *tables) release() {
	const worthClearing = 1 << 14
	if len(t.places) > worthClearing {
		return
	}
	clear(t.places)
	t.concepts, t.spread, t.gifts, t.giftEnds = t.concepts[:0], t.spread[:0], t.gifts[:0], t.giftEnds[:0]
	t.queue = queue{t.queue.heap[:0], t.queue.at[:0]}
	spareTables.Put(t)
}

// move is a link that a concept is about to follow. Its weight includes the relation's.
type move struct {
	graph.Link
	backward bool
	to       place
}

// start puts the run before its first beat. A seed given twice has the sum of its values.
func (r *run) start(seeds []Seed) {
	r.tables, r.avoided = spareTables.Get().(*tables), 0
	for _, seed := range seeds {
		p, known := r.places[seed.Node]
		if !known {
			p = r.add(seed.Node)
		}
		r.concepts[p].Activation += seed.Activation
		r.queue.raise(p, r.concepts[p].Activation)
	}
	r.seeds = len(r.concepts)
	for _, n := range r.settings.Avoid {
		if _, known := r.places[n]; !known {
			r.places[n] = nowhere
			r.avoided++
		}
	}
}

func (r *run) add(n graph.Node) place {
	p := place(len(r.concepts))
	r.places[n], r.concepts = p, append(r.concepts, Concept{Node: n})
	return p
}

// ending is the loop's condition, but for time: it returns NotStopped if
// another beat is due.
func (r *run) ending() Stop {
	s, done := r.settings, len(r.spread)
	switch {
	case len(r.queue.heap) == 0:
		return Exhausted
	case s.MaxSpread > 0 && done >= s.MaxSpread:
		return AtMaxSpread
	case done >= s.MinSpread && r.queue.heap[0].activation < s.MinActivation:
		return BelowMinActivation
	case s.Stop != nil && s.Stop(r.concepts[r.queue.heap[0].place], done+1):
		return ByCaller
	}
	return NotStopped
}

// beat spreads the first concept of the queue. It changes nothing if it fails,
// or if it reports false: the beat would touch too many nodes.
func (r *run) beat() (bool, error) {
	r.prefetchQueue()
	first := r.queue.heap[0].place
	from := r.concepts[first]
	output, err := r.output(from)
	if err != nil {
		return false, err
	}
	fanOut := r.gather(from)
	if r.settings.Share {
		output /= float64(max(1, fanOut))
	}
	if !r.admit() {
		return false, nil
	}
	r.queue.pop()
	r.spread = append(r.spread, first)
	for _, m := range r.moves {
		if m.to != nowhere {
			r.give(from, m, output)
		}
	}
	r.giftEnds = append(r.giftEnds, len(r.gifts))
	return true, nil
}

func (r *run) output(c Concept) (float64, error) {
	beat := len(r.spread) + 1
	if r.settings.Degrade == nil {
		return r.settings.Degradation.output(c, beat), nil
	}
	output := r.settings.Degrade(c, beat)
	if !(output >= 0) {
		return 0, invalidf("Degrade returned %v in beat %d, not a number that is 0 or more", output, beat)
	}
	return min(output, ceiling), nil
}

// gather lists in r.moves the links that a concept follows, and returns its
// fan-out: their number before the caller's restrictions.
func (r *run) gather(from Concept) (fanOut int) {
	s := r.settings
	r.moves = r.moves[:0]
	if s.MaxDistance > 0 && from.Distance >= s.MaxDistance {
		return 0
	}
	if r.routes.any.forward > 0 {
		r.weigh(r.g.Out(from.Node), false)
	}
	if r.routes.any.backward > 0 {
		r.weigh(r.g.In(from.Node), true)
	}
	if fanOut = len(r.moves); s.MaxFanOut > 0 && fanOut > s.MaxFanOut && from.Distance > 0 {
		r.moves = r.moves[:0]
	}
	for _, allows := range s.Restrictions {
		r.moves = slices.DeleteFunc(r.moves, func(m move) bool { return !allows(r.g, from, m.Link, m.backward) })
	}
	if len(s.Namespaces) > 0 && r.g.OnDemand() {
		r.prefetchMoves()
	}
	return fanOut
}

func (r *run) weigh(links []graph.Link, backward bool) {
	relation, factor := graph.Symbol(0), 0.0
	for _, l := range links {
		if l.Relation != relation {
			w := r.routes.of(l.Relation)
			if relation, factor = l.Relation, w.forward; backward {
				factor = w.backward
			}
		}
		if l.Weight *= factor; l.Weight > 0 {
			l.Weight = min(l.Weight, ceiling)
			r.moves = append(r.moves, move{Link: l, backward: backward})
		}
	}
}

// admit finds the place of each move's target. If that would pass the cap on
// nodes, or the store fails, it leaves no trace.
func (r *run) admit() (ok bool) {
	known, fresh := len(r.concepts), r.nodes[:0]
	defer func() {
		if r.nodes = fresh; !ok {
			r.concepts = r.concepts[:known]
			for _, n := range fresh {
				delete(r.places, n)
			}
		}
	}()
	for i := range r.moves {
		m := &r.moves[i]
		var touched bool
		if m.to, touched = r.places[m.Node]; touched {
			continue
		}
		if len(r.places)-r.avoided >= r.settings.MaxNodes {
			return false
		}
		if fresh = append(fresh, m.Node); r.inContext(m.Node) {
			m.to = r.add(m.Node)
			r.concepts[m.to].Distance = math.MaxInt
		} else {
			m.to, r.places[m.Node] = nowhere, nowhere
		}
	}
	return true
}

// inContext reports whether a node is in one of the active namespaces.
func (r *run) inContext(n graph.Node) bool {
	if len(r.settings.Namespaces) == 0 {
		return true
	}
	name := r.g.Name(n)
	return slices.ContainsFunc(r.settings.Namespaces, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

func (r *run) give(from Concept, m move, output float64) {
	c := &r.concepts[m.to]
	// The conversion forbids a fused multiply-add, so every processor agrees.
	c.Activation = min(c.Activation+float64(m.Weight*output), ceiling)
	if r.settings.Reward {
		r.gifts = append(r.gifts, m.to)
	}
	if r.queue.left(m.to) {
		return
	}
	if from.Distance+1 < c.Distance {
		c.Distance, c.Parent, c.Relation, c.Backward = from.Distance+1, from.Node, m.Relation, m.backward
	}
	r.queue.raise(m.to, c.Activation)
}

// prefetchQueue asks a store for the concepts that are likely to be spread next.
func (r *run) prefetchQueue() {
	const likely = 7 // the top three levels of the heap
	if !r.g.OnDemand() {
		return
	}
	r.nodes = r.nodes[:0]
	for _, w := range r.queue.heap[:min(likely, len(r.queue.heap))] {
		r.nodes = append(r.nodes, r.concepts[w.place].Node)
	}
	r.g.Prefetch(r.nodes)
}

// prefetchMoves asks a store for the targets whose names are about to be read.
func (r *run) prefetchMoves() {
	r.nodes = r.nodes[:0]
	for _, m := range r.moves {
		if _, touched := r.places[m.Node]; !touched && len(r.places)+len(r.nodes) < r.settings.MaxNodes {
			r.nodes = append(r.nodes, m.Node)
		}
	}
	r.g.Prefetch(r.nodes)
}
