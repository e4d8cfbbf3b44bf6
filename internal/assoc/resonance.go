package assoc

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// Resonator derives associations from the graph. A target spreads as a source
// would, and resonates with each node that links, by one relation, to the target
// or to its recipients. With x the sum of amount × link weight, in units of a
// baseline, the association from that node is ln(1 + x).
//
// It caches what it derives, for many goroutines.
type Resonator struct {
	traversal spread.Settings
	relation  string
	baseline  float64
	scratch   sync.Pool

	mu       sync.Mutex
	profiles map[graph.Node]*profile
	bytes    int64
}

// faint is the least x that counts. Most are fainter, and add up to little.
const faint = 0.25

// NewResonator returns a resonator with an empty cache, of the traversal's budget.
func NewResonator(traversal spread.Settings, relation string, baseline float64) *Resonator {
	r := &Resonator{traversal: traversal, relation: relation, baseline: baseline, profiles: map[graph.Node]*profile{}}
	r.scratch.New = func() any { return new(scratch) }
	return r
}

// profile is the derived associations to one target. They never change.
type profile struct {
	entries []entry      // in no set order
	reached []graph.Node // the profile holds while their links stay the same
	validAt atomic.Uint64
}

type entry struct {
	source   graph.Node
	strength float32
}

// profile returns the associations to a target in g.
func (r *Resonator) profile(g *graph.Snapshot, target graph.Node, t *tally) *profile {
	r.mu.Lock()
	p := r.profiles[target]
	r.mu.Unlock()
	if p == nil || !p.holdsIn(g) {
		p = r.derive(g, target, t)
		r.keep(target, p)
	}
	return p
}

func (p *profile) holdsIn(g *graph.Snapshot) bool {
	known := graph.Version(p.validAt.Load())
	if known != g.Version() && (g.OutChanged(p.reached, known) || g.InChanged(p.reached, known)) {
		return false
	}
	if g.Version() > known {
		p.validAt.Store(uint64(g.Version()))
	}
	return true
}

// keep caches a profile, and drops others at random to stay within the budget.
func (r *Resonator) keep(target graph.Node, p *profile) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if old := r.profiles[target]; old != nil {
		r.bytes -= old.bytes()
	}
	r.profiles[target], r.bytes = p, r.bytes+p.bytes()
	for n, other := range r.profiles {
		if r.bytes <= r.traversal.CacheBytes {
			break
		}
		delete(r.profiles, n)
		r.bytes -= other.bytes()
	}
}

func (p *profile) bytes() int64 {
	const header = 96
	return header + int64(8*cap(p.entries)+4*cap(p.reached))
}

// scratch is the space that one query borrows.
type scratch struct {
	tally
	strengths []float32 // by node; all 0 between uses
}

// covering lengthens s, if need be, to have a place for n.
func covering(s []float32, n graph.Node) []float32 { return extended(s, max(0, int(n)+1-len(s))) }

// tally adds up x by source.
type tally struct {
	sums    []float32 // by node; all 0 between uses
	touched []graph.Node
	kept    []entry
}

func (t *tally) add(links []graph.Link, relation graph.Symbol, factor float64) {
	const heaviest = 1e20 // keeps every sum finite
	if len(links) == 0 {
		return
	}
	t.sums = covering(t.sums, links[len(links)-1].Node) // They come in the order of their sources.
	sums, count := t.sums, len(t.touched)
	touched := extended(t.touched, len(links))
	for i := range links {
		l := &links[i]
		if l.Relation != relation {
			continue
		}
		x, sum := l.Weight*factor, sums[l.Node]
		if x > heaviest {
			x = heaviest
		}
		sums[l.Node], touched[count] = sum+float32(x), l.Node
		if math.Float32bits(sum) == 0 { // As an integer, this needs no branch.
			count++
		}
	}
	t.touched = touched[:count]
}

func (r *Resonator) derive(g *graph.Snapshot, target graph.Node, t *tally) *profile {
	p := &profile{reached: []graph.Node{target}}
	p.validAt.Store(uint64(g.Version()))
	relation := g.Symbol(r.relation)
	t.add(g.In(target), relation, 1/r.baseline)
	for n, amount := range spread.Traverse(g, target, r.traversal).Recipients() {
		p.reached = append(p.reached, n)
		t.add(g.In(n), relation, amount.Float()/r.baseline)
	}
	p.entries = t.take()
	return p
}

// take empties the tally, and returns the association from each source that is
// not too faint.
func (t *tally) take() []entry {
	t.kept = extended(t.kept[:0], len(t.touched))
	count := 0
	for _, n := range t.touched {
		x := t.sums[n]
		t.kept[count], t.sums[n] = entry{n, x}, 0
		if math.Float32bits(x) >= math.Float32bits(faint) {
			count++
		}
	}
	t.touched = t.touched[:0]
	entries := slices.Clone(t.kept[:count])
	for i, e := range entries {
		entries[i].strength = float32(math.Log(1 + float64(e.strength)))
	}
	return entries
}

// Add adds to each sum what the target at the same place receives from the
// sources, times a gain. Strengths count to a float32's precision.
func (r *Resonator) Add(g *graph.Snapshot, sources Sources, targets []graph.Node, gain float64, sums []spread.Amount) {
	if len(sources) == 0 {
		return
	}
	w := r.scratch.Get().(*scratch)
	for _, s := range sources {
		if s.Node <= g.Size().Last {
			w.strengths = covering(w.strengths, s.Node)
			w.strengths[s.Node] = float32(s.Strength)
		}
	}
	for i, target := range targets {
		sums[i] += r.profile(g, target, &w.tally).from(w.strengths).Times(gain)
	}
	for _, s := range sources {
		if int(s.Node) < len(w.strengths) {
			w.strengths[s.Node] = 0
		}
	}
	r.scratch.Put(w) // Not deferred: after a failed read, it is not clear.
}

// from streams through the whole profile, which is faster than to probe it for
// some hundreds of sources.
func (p *profile) from(strengths []float32) (sum spread.Amount) {
	for _, e := range p.entries {
		if int(e.source) < len(strengths) {
			sum += product(e.strength, strengths[e.source])
		}
	}
	return sum
}

// product is exact until it is cut to an Amount's precision.
func product(a, b float32) spread.Amount { return spread.Amount(float64(a) * float64(b) * (1 << 40)) }

// Each returns what a target receives from each of the sources, times a gain.
func (r *Resonator) Each(g *graph.Snapshot, context *spread.Context, target graph.Node, gain float64) map[graph.Node]spread.Amount {
	w, each := r.scratch.Get().(*scratch), map[graph.Node]spread.Amount{}
	for _, e := range r.profile(g, target, &w.tally).entries {
		if strength, ok := context.Strength(e.source); ok {
			each[e.source] = product(e.strength, float32(strength)).Times(gain)
		}
	}
	r.scratch.Put(w)
	return each
}
