package spread

import (
	"math"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// walker makes traversals, and keeps its scratch space between them.
type walker struct {
	*Settings
	relations map[graph.Symbol]float64 // Settings.Relations, as far as they have been met

	arrivals []graph.Node // the source, then the target of each step
	given    []Amount     // what each arrival got
	runs     []run
	queue    runQueue
	expanded []graph.Node
	fetched  int          // how many arrivals have been prefetched
	both     []graph.Link // a node's links in both directions
	tally    tally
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

func newWalker(s *Settings) *walker {
	return &walker{Settings: s, relations: map[graph.Symbol]float64{}}
}

func (w *walker) traverse(g *graph.Snapshot, source graph.Node) *Traversal {
	w.arrivals, w.given, w.expanded = append(w.arrivals[:0], source), append(w.given[:0], one), w.expanded[:0]
	direction := w.Direction
	if w.Association > 0 {
		direction = Backward
		w.associate(g, source)
	} else {
		w.walk(g)
	}
	if w.Normalize && w.Association == 0 {
		normalize(w.given[1:])
	}
	recipients, amounts := w.tally.add(w.arrivals[1:], w.given[1:])
	nodes := slices.Concat(recipients, w.expanded)
	t := &Traversal{
		nodes: nodes[:len(recipients)], amounts: slices.Clone(amounts),
		expanded: nodes[len(recipients):], signature: signatureOf(w.expanded), direction: direction,
	}
	t.validAt.Store(uint64(g.Version()))
	return t
}

// normalize scales each step's amount, so that they add up to 1.
func normalize(given []Amount) {
	total := Amount(0)
	for _, a := range given {
		total += a
	}
	factor := 1 / max(total, 1).Float()
	for i, a := range given {
		given[i] = a.Times(factor)
	}
}

// walk is the traversal: it takes arrivals from a queue, and lets each give to
// its links' targets, until the queue is empty or the steps are used up.
func (w *walker) walk(g *graph.Snapshot) {
	w.fetched = 1
	w.runs = append(w.runs[:0], run{from: 0, to: 1, amount: 1})
	w.queue.reset(w.Threshold > 0)
	w.queue.push(0, 1)
	for w.stepsLeft() > 0 {
		at, ok := w.queue.pop()
		if !ok {
			return
		}
		r := w.runs[at]
		for i := r.from; i < r.to && w.stepsLeft() > 0; i++ {
			if g.OnDemand() && int(i) >= w.fetched {
				g.Prefetch(w.arrivals[w.fetched:])
				w.fetched = len(w.arrivals)
			}
			w.expand(g, w.arrivals[i], at)
		}
	}
}

func (w *walker) stepsLeft() int { return w.Limit + 1 - len(w.arrivals) }

// expand lets n, which arrived in the given run, give to its links' targets.
func (w *walker) expand(g *graph.Snapshot, n graph.Node, at int32) {
	w.expanded = append(w.expanded, n)
	links, toGive := w.links(g, n), w.runs[at].amount*w.Decay
	if !w.Weighted && len(w.Relations) == 0 && !w.AvoidLoops {
		if len(links) > 0 {
			w.give(n, at, links[:min(len(links), w.stepsLeft())], toGive/float64(len(links)))
		}
		return
	}
	total := 0.0
	for _, l := range links {
		total += w.weight(g, l)
	}
	for i := 0; i < len(links) && w.stepsLeft() > 0; i++ {
		if weight := w.weight(g, links[i]); weight > 0 && (!w.AvoidLoops || !w.onPath(links[i].Node, n, at)) {
			w.give(n, at, links[i:i+1], min(toGive, toGive*weight/total))
		}
	}
}

// give takes one step over each link, all with the same amount.
func (w *walker) give(giver graph.Node, at int32, links []graph.Link, amount float64) {
	if amount < w.Threshold {
		return
	}
	from, to, fixed := len(w.arrivals), len(w.arrivals)+len(links), AmountOf(amount)
	w.arrivals, w.given = slices.Grow(w.arrivals, len(links))[:to], slices.Grow(w.given, len(links))[:to]
	arrivals, given := w.arrivals[from:][:len(links)], w.given[from:][:len(links)]
	for i := range links {
		arrivals[i], given[i] = links[i].Node, fixed
	}
	depth := w.runs[at].depth + 1
	w.runs = append(w.runs, run{int32(from), int32(to), depth, at, giver, amount})
	if int(depth) != w.Depth && amount*w.Decay >= w.Threshold {
		w.queue.push(int32(len(w.runs)-1), amount)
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
	factor, known := w.relations[l.Relation]
	if !known {
		if factor, known = w.Relations[g.Text(l.Relation)]; !known {
			factor = 1
		}
		w.relations[l.Relation] = factor
	}
	return float64(weight * factor) // The conversion forbids a fused multiply-add.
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
		w.arrivals, w.given = append(w.arrivals, n), append(w.given, AmountOf(strength))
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
	if t := w.traverse(g, source); !slices.Contains(t.nodes, recipient) {
		return nil
	}
	if settings.Association > 0 {
		return []graph.Node{source, recipient}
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
