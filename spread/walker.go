package spread

import (
	"math"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// walker makes traversals, and keeps its scratch space between them.
type walker struct {
	*Settings
	relations [64]relationWeight // Settings.Relations, the latest met for each remainder of a symbol

	arrivals []graph.Node // the source, then the target of each step
	runs     []run
	queue    runQueue
	expanded []graph.Node
	both     []graph.Link // a node's links in both directions
}

// run is arrivals that one node gave the same amount, one after another. The
// queue holds runs, which makes it several times shorter.
type run struct {
	from, to int32 // in walker.arrivals
	depth    int32
	parent   int32      // the run in which the giver arrived
	giver    graph.Node // None for the source's own run
	amount   float64
}

type relationWeight struct {
	relation graph.Symbol
	factor   float64
}

func newWalker(s *Settings) *walker {
	return &walker{Settings: s}
}

func (w *walker) traverse(g *graph.Snapshot, source graph.Node) *Traversal {
	w.arrivals, w.expanded = append(w.arrivals[:0], source), w.expanded[:0]
	w.runs = append(w.runs[:0], run{from: 0, to: 1, amount: 1})
	direction := w.Direction
	if w.Association > 0 {
		direction = Backward
		w.associate(g, source)
	} else {
		w.walk(g)
	}
	t := newTraversal(w.arrivals[1:], w.expanded, len(w.runs)-1, direction, g.Version())
	for i, r := range w.runs[1:] {
		t.runEnds[i], t.amounts[i] = uint32(r.to-1), AmountOf(r.amount)
	}
	if w.Normalize && w.Association == 0 {
		t.normalize()
	}
	return t
}

// walk is the traversal: it takes arrivals from a queue, and lets each give to
// its links' targets, until the queue is empty or the steps are used up.
func (w *walker) walk(g *graph.Snapshot) {
	even := !w.Weighted && len(w.Relations) == 0 && !w.AvoidLoops
	fetched := 1 // How many arrivals have been prefetched.
	w.queue.reset(w.Threshold > 0)
	w.queue.push(0, 1)
	for w.stepsLeft() > 0 {
		at, ok := w.queue.pop()
		if !ok {
			return
		}
		for i := w.runs[at].from; i < w.runs[at].to && w.stepsLeft() > 0; i++ {
			if g.OnDemand() && int(i) >= fetched {
				g.Prefetch(w.arrivals[fetched:])
				fetched = len(w.arrivals)
			}
			n := w.arrivals[i]
			w.expanded = append(w.expanded, n)
			if even {
				w.expandEvenly(g, n, at)
			} else {
				w.expand(g, n, at)
			}
		}
	}
}

func (w *walker) stepsLeft() int { return w.Limit + 1 - len(w.arrivals) }

// expand lets n, which arrived in the given run, give to its links' targets.
func (w *walker) expand(g *graph.Snapshot, n graph.Node, at int32) {
	links, toGive, total := w.links(g, n), w.runs[at].amount*w.Decay, 0.0
	for _, l := range links {
		total += w.weight(g, l)
	}
	for i := 0; i < len(links) && w.stepsLeft() > 0; i++ {
		weight := w.weight(g, links[i])
		amount := min(toGive, toGive*weight/total)
		if weight > 0 && amount >= w.Threshold && (!w.AvoidLoops || !w.onPath(links[i].Node, n, at)) {
			w.arrivals = append(w.arrivals, links[i].Node)
			w.endRun(n, at, amount)
		}
	}
}

// expandEvenly is expand for when every link gets the same.
func (w *walker) expandEvenly(g *graph.Snapshot, n graph.Node, at int32) {
	from, count := len(w.arrivals), 0
	if w.Direction == Forward {
		count = g.Targets(w.arrivals[from:cap(w.arrivals)], n)
	}
	if w.Direction != Forward || from+min(count, w.stepsLeft()) > cap(w.arrivals) {
		links := w.links(g, n)
		for _, l := range links[:min(len(links), w.stepsLeft())] {
			w.arrivals = append(w.arrivals, l.Node)
		}
		w.arrivals, count = w.arrivals[:from], len(links)
	}
	if amount := w.runs[at].amount * w.Decay / float64(count); count > 0 && amount >= w.Threshold {
		w.arrivals = w.arrivals[:from+min(count, w.stepsLeft())]
		// The arrivals of a long run get little each, and are seldom expanded.
		const shortRun = 8
		if count <= shortRun && !g.OnDemand() {
			g.Prefetch(w.arrivals[from:])
		}
		w.endRun(n, at, amount)
	}
}

// endRun makes a run of the latest arrivals, and queues it if it can give.
func (w *walker) endRun(giver graph.Node, at int32, amount float64) {
	last, depth := len(w.runs)-1, w.runs[at].depth+1
	w.runs = append(w.runs, run{w.runs[last].to, int32(len(w.arrivals)), depth, at, giver, amount})
	if int(depth) != w.Depth && amount*w.Decay >= w.Threshold {
		w.queue.push(int32(last+1), amount)
	}
}

func (w *walker) links(g *graph.Snapshot, n graph.Node) []graph.Link {
	switch w.Direction {
	case Forward:
		return g.Out(n)
	case Backward:
		return g.In(n)
	default:
		w.both = append(append(w.both[:0], g.Out(n)...), g.In(n)...)
		return w.both
	}
}

func (w *walker) weight(g *graph.Snapshot, l graph.Link) float64 {
	const heaviest = 1e100 // Keeps any sum of weights finite.
	weight := 1.0
	if w.Weighted {
		weight = min(l.Weight, heaviest)
	}
	if len(w.Relations) == 0 {
		return weight
	}
	met := &w.relations[int(l.Relation)%len(w.relations)]
	if met.relation != l.Relation {
		factor, listed := w.Relations[g.Text(l.Relation)]
		if !listed {
			factor = 1
		}
		*met = relationWeight{l.Relation, factor}
	}
	return float64(weight * met.factor) // The conversion forbids a fused multiply-add.
}

// onPath reports whether target is n or one of the nodes that led to it.
func (w *walker) onPath(target, n graph.Node, at int32) bool {
	for ; n != graph.None; n, at = w.runs[at].giver, w.runs[at].parent {
		if n == target {
			return true
		}
	}
	return false
}

// associate gives ACT-R's strengths of association from a source. A node that
// links to it twice counts as half the fan, as a chunk with it in two slots does.
func (w *walker) associate(g *graph.Snapshot, source graph.Node) {
	w.expanded = append(w.expanded, source)
	in := g.In(source)
	give := func(n graph.Node, slots int) {
		strength := max(0, w.Association-math.Log(float64(len(in)+1)/float64(slots)))
		w.arrivals = append(w.arrivals, n)
		w.runs = append(w.runs, run{from: int32(len(w.arrivals) - 1), to: int32(len(w.arrivals)), giver: source, amount: strength})
	}
	ownSlots := 1
	for rest := in; len(rest) > 0; {
		slots := 1
		for slots < len(rest) && rest[slots].Node == rest[0].Node {
			slots++
		}
		if rest[0].Node == source {
			ownSlots += slots
		} else {
			give(rest[0].Node, slots)
		}
		rest = rest[slots:]
	}
	give(source, ownSlots)
}

// Path returns the nodes along which a source gives a recipient the most in one
// step, from source to recipient, or nil if it gives it nothing.
func Path(g *graph.Snapshot, source, recipient graph.Node, settings Settings) []graph.Node {
	w := newWalker(&settings)
	if t := w.traverse(g, source); !slices.Contains(t.steps, recipient) {
		return nil
	}
	best := run{amount: -1}
	for _, r := range w.runs[1:] {
		if r.amount > best.amount && slices.Contains(w.arrivals[r.from:r.to], recipient) {
			best = r
		}
	}
	path := []graph.Node{recipient}
	for ; best.giver != graph.None; best = w.runs[best.parent] {
		path = append(path, best.giver)
	}
	slices.Reverse(path)
	return path
}
