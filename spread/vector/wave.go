// Package vector is SGDB's activation vector spreading (Ciglan and Nørvåg):
// breadth-first spreading that keeps apart what each seed contributes.
//
// A node's input is a vector with one element for each seed, and seed i starts
// with 1 in element i. In each iteration, every node that had input in the one
// before fires a vector of ones and zeros along its links:
//
//  1. the elements that reach the threshold, if there are any;
//  2. or else the greatest elements, if the sum of all reaches it;
//  3. or else nothing.
//
// In iteration t, each 1 arrives as an impulse of weight × decay^(t−1). A node's
// activation is the sum of all its input.
//
// [Spread] returns the activated nodes, and [Connect] the paths on which the
// seeds' activation meets. Only the nodes that fire are read, one record each, so
// a query reads little of a store. Package tasks/connect adds names and syntax.
package vector

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/evoke/evoke/smem/graph"
)

// place is a node's index in the order of first activation. The seeds come first.
type place = uint32

// avoided stands in wave.places for a node that may not be activated.
const avoided = math.MaxUint32

// cell is what one node has had from one seed.
type cell struct {
	partial  float64
	impulses uint32
	first    senderID
}

// seedSet has a bit for each seed.
type seedSet uint64

// firing is a node and the ones of its output.
type firing struct {
	from place
	ones seedSet
}

// wave is the state of one query. Its arrays are reused by later queries.
type wave struct {
	g        *graph.Snapshot
	settings *Settings
	filter   filter
	width    int // the number of seeds
	maxNodes int

	// places holds, by node, its place plus base. It is as long as the graph, which
	// beats any hash table. Each query has a higher base than any entry before it,
	// so nothing needs clearing.
	places []place
	base   place
	nodes  []graph.Node // by place
	cells  []cell       // by place, then seed
	// input is like cells, for one iteration. The last iteration, which is by far
	// the largest, has no use for it.
	input    []float64
	heard    []place // the nodes that have input
	firings  []firing
	trails   trails
	meetings []place // the nodes that several seeds have reached

	iterations, lookups int
	batch               []graph.Node // scratch for prefetching
	targets             []place      // scratch: the places of some links' targets
}

var waves = sync.Pool{New: func() any { return new(wave) }}

// newWave returns a wave with its seeds active. The caller releases it.
func newWave(g *graph.Snapshot, seeds []graph.Node, s *Settings, traced bool) *wave {
	f := newFilter(g, s)
	w := waves.Get().(*wave)
	w.g, w.settings, w.filter, w.width = g, s, f, len(seeds)
	w.maxNodes, w.iterations, w.lookups = min(s.MaxNodes, maxCells/len(seeds)), 0, 0
	if size := int(g.Size().Last) + 1; len(w.places) < size {
		w.places, w.base = make([]place, size+size/16), 1 // with room for the graph to grow
	} else if w.base > avoided-2*maxCells {
		clear(w.places)
		w.base = 1
	}
	for _, n := range s.Avoid {
		if int(n) < len(w.places) {
			w.places[n] = avoided
		}
	}
	w.nodes, w.cells, w.input, w.heard = append(w.nodes[:0], seeds...), w.cells[:0], w.input[:0], w.heard[:0]
	w.trails.reset(traced)
	w.grow(true)
	for i, n := range seeds {
		w.places[n], w.heard = w.base+place(i), append(w.heard, place(i))
		w.cells[i*w.width+i], w.input[i*w.width+i] = cell{partial: 1, first: origin}, 1
	}
	return w
}

func (w *wave) release() {
	w.base += place(len(w.nodes))
	for _, n := range w.settings.Avoid {
		if int(n) < len(w.places) {
			w.places[n] = 0
		}
	}
	w.g, w.settings = nil, nil
	waves.Put(w)
}

// grow gives the nodes that have just been added their cells.
func (w *wave) grow(withInput bool) {
	size := len(w.nodes) * w.width
	w.cells = zeroExtended(w.cells, size)
	if withInput {
		w.input = zeroExtended(w.input, size)
	}
}

// zeroExtended lengthens s to size. It doubles where append would add a quarter.
func zeroExtended[T any](s []T, size int) []T {
	old := len(s)
	if size > cap(s) {
		s = slices.Grow(s, max(size-old, old))
	}
	s = s[:size]
	clear(s[old:])
	return s
}

// run does all the iterations.
func (w *wave) run(ctx context.Context) error {
	if err := w.checkSize(ctx); err != nil {
		return err
	}
	for scale := 1.0; w.iterations < w.settings.Iterations && scale > 0; scale *= w.settings.Decay {
		if w.chooseFirings(); len(w.firings) == 0 {
			break
		}
		w.iterations++
		if w.trails.since = senderID(len(w.trails.senders)); !w.trails.on {
			w.trails.add(sender{iteration: int16(w.iterations)})
		}
		for firings := range slices.Chunk(w.firings, prefetchSize) {
			w.prefetch(firings)
			for _, f := range firings {
				if err := w.fire(ctx, f, scale); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (w *wave) checkSize(ctx context.Context) error {
	if len(w.nodes) > w.maxNodes {
		return fmt.Errorf("%w: more than %d in iteration %d; raise max-nodes or the threshold, or ask for fewer iterations",
			ErrTooManyNodes, w.maxNodes, w.iterations)
	}
	return ctx.Err()
}

// chooseFirings turns the input of the last iteration into output, and clears it.
func (w *wave) chooseFirings() {
	w.firings = w.firings[:0]
	for _, p := range w.heard {
		input := w.input[int(p)*w.width:][:w.width]
		if ones := output(input, w.settings.Threshold); ones != 0 {
			w.firings = append(w.firings, firing{p, ones})
		}
		clear(input)
	}
	w.heard = w.heard[:0]
}

// output is the paper's function of three cases.
func output(input []float64, threshold float64) seedSet {
	var reached, greatest seedSet
	var sum, most float64
	for i, x := range input {
		if x == 0 {
			continue
		}
		if sum += x; x >= threshold {
			reached |= 1 << i
		}
		if x > most {
			most, greatest = x, 0
		}
		if x == most {
			greatest |= 1 << i
		}
	}
	if reached == 0 && sum >= threshold {
		return greatest
	}
	return reached
}

// prefetchSize keeps a batch of records within any store's cache.
const prefetchSize = 512

func (w *wave) prefetch(firings []firing) {
	if !w.g.OnDemand() {
		return
	}
	w.batch = w.batch[:0]
	for _, f := range firings {
		w.batch = append(w.batch, w.nodes[f.from])
	}
	w.g.Prefetch(w.batch)
}

// fire sends one node's output along its links, a stretch at a time, so that a
// hub neither passes the cap by much nor holds up a cancellation.
func (w *wave) fire(ctx context.Context, f firing, scale float64) error {
	const stretch = 2048
	w.lookups++
	for side, all := range w.filter.links(w.g, w.nodes[f.from]) {
		for links := range slices.Chunk(all, stretch) {
			w.locate(links)
			if err := w.checkSize(ctx); err != nil {
				return err
			}
			goesOn := w.iterations < w.settings.Iterations
			w.grow(goesOn)
			for ones := f.ones; ones != 0; ones &= ones - 1 {
				seed := bits.TrailingZeros64(uint64(ones))
				w.deliver(links, sender{from: f.from, seed: uint8(seed), backward: side == 1, iteration: int16(w.iterations)}, scale)
				if goesOn {
					w.addInput(links, seed, scale)
				}
			}
		}
	}
	return nil
}

// locate fills w.targets with the place of each link's target, or avoided.
func (w *wave) locate(links []graph.Link) {
	w.targets = slices.Grow(w.targets[:0], len(links))[:len(links)]
	places, targets, base := w.places, w.targets, w.base
	// These loads miss the cache. In a loop of their own, with no branch that
	// waits for them, the processor has many under way at once.
	for i := range links {
		targets[i] = places[links[i].Node]
	}
	next := base + place(len(w.nodes))
	nodes := slices.Grow(w.nodes, len(links))[:len(w.nodes)+len(links)]
	for i, l := range links {
		p := places[l.Node]
		if p == avoided || !w.filter.follows(l) {
			targets[i] = avoided
			continue
		}
		// Whether a node is new cannot be predicted, so this is written to need no jump.
		nodes[next-base] = l.Node
		isNew := place((int64(p) - int64(base)) >> 63)
		p = p&^isNew | next&isNew
		next -= isNew
		places[l.Node], targets[i] = p, p-base
	}
	w.nodes = nodes[:next-base]
}

// worth returns the amount of an impulse. The conversion forbids a fused
// multiply-add, so that every processor agrees.
func worth(l *graph.Link, scale float64) float64 { return float64(l.Weight * scale) }

func (w *wave) deliver(links []graph.Link, s sender, scale float64) {
	t, cells, width := &w.trails, w.cells, w.width
	id, since := t.since, t.since
	links = links[:len(w.targets)]
	for i, p := range w.targets {
		if p == avoided {
			continue
		}
		at := int(p)*width + int(s.seed)
		c := &cells[at]
		c.partial += worth(&links[i], scale)
		c.impulses++
		if c.first != nobody && (c.first < since || !t.on) {
			continue // Activation came here before.
		}
		if t.on && links[i].Relation != s.relation {
			s.relation = links[i].Relation
			id = t.add(s)
		}
		if c.first == nobody {
			c.first = id
		} else {
			t.rivals = append(t.rivals, rival{uint32(at), id})
		}
	}
}

func (w *wave) addInput(links []graph.Link, seed int, scale float64) {
	for i, p := range w.targets {
		amount := worth(&links[i], scale)
		if p == avoided || amount == 0 {
			continue
		}
		input := w.input[int(p)*w.width:][:w.width]
		if input[seed] == 0 && slices.Max(input) == 0 {
			w.heard = append(w.heard, p)
		}
		input[seed] += amount
	}
}
