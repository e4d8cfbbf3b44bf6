package assoc

import (
	"math"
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
	tallies   sync.Pool

	mu       sync.Mutex
	profiles map[graph.Node]*Profile
	bytes    int64
}

// Faint is the least x that counts. Most are fainter, and add up to little.
const Faint = 0.125

// NewResonator returns a resonator with an empty cache, of the traversal's budget.
func NewResonator(traversal spread.Settings, relation string, baseline float64) *Resonator {
	r := &Resonator{traversal: traversal, relation: relation, baseline: baseline, profiles: map[graph.Node]*Profile{}}
	r.tallies.New = func() any { return new(tally) }
	return r
}

// Profile is the derived associations to one target. They never change.
type Profile struct {
	slots   []slot       // a hash table with open addressing, never full
	reached []graph.Node // the profile holds while their links stay the same
	validAt atomic.Uint64
}

type slot struct {
	source   graph.Node
	strength float32
}

// Profile returns the associations to a target in g.
func (r *Resonator) Profile(g *graph.Snapshot, target graph.Node) *Profile {
	r.mu.Lock()
	p := r.profiles[target]
	r.mu.Unlock()
	if p == nil || !p.holdsIn(g) {
		p = r.derive(g, target)
		r.keep(target, p)
	}
	return p
}

func (p *Profile) holdsIn(g *graph.Snapshot) bool {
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
func (r *Resonator) keep(target graph.Node, p *Profile) {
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

func (p *Profile) bytes() int64 {
	const header = 96
	return header + int64(8*cap(p.slots)+4*cap(p.reached))
}

// tally adds up x by source.
type tally struct {
	sums    []float32 // by node; all 0 between uses
	touched []graph.Node
}

func (t *tally) add(links []graph.Link, relation graph.Symbol, factor float64) {
	const heaviest = 1e20 // keeps every sum finite
	for i := range links {
		if l := &links[i]; l.Relation == relation {
			if int(l.Node) >= len(t.sums) {
				t.sums = extended(t.sums, int(l.Node)+1-len(t.sums))
			}
			if t.sums[l.Node] == 0 {
				t.touched = append(t.touched, l.Node)
			}
			if x := l.Weight * factor; x < heaviest {
				t.sums[l.Node] += float32(x)
			} else {
				t.sums[l.Node] += heaviest
			}
		}
	}
}

func (r *Resonator) derive(g *graph.Snapshot, target graph.Node) *Profile {
	p := &Profile{reached: []graph.Node{target}}
	p.validAt.Store(uint64(g.Version()))
	t, relation := r.tallies.Get().(*tally), g.Symbol(r.relation)
	t.add(g.In(target), relation, 1/r.baseline)
	for n, amount := range spread.Traverse(g, target, r.traversal).Recipients() {
		p.reached = append(p.reached, n)
		t.add(g.In(n), relation, amount.Float()/r.baseline)
	}
	count := 0
	for _, n := range t.touched {
		if t.sums[n] >= Faint {
			count++
		}
	}
	p.slots = make([]slot, 2*count+1)
	for _, n := range t.touched {
		if x := t.sums[n]; x >= Faint {
			*p.find(n) = slot{n, float32(math.Log(1 + float64(x)))}
		}
		t.sums[n] = 0
	}
	t.touched = t.touched[:0]
	r.tallies.Put(t) // Not deferred: after a failed read, the sums are not clear.
	return p
}

func (p *Profile) find(n graph.Node) *slot {
	for i := int(uint64(uint32(n)*0x9e3779b1) * uint64(len(p.slots)) >> 32); ; i++ {
		if i == len(p.slots) {
			i = 0
		}
		if s := &p.slots[i]; s.source == n || s.source == graph.None {
			return s
		}
	}
}

// From returns what the target receives from the sources.
func (p *Profile) From(sources Sources) (sum spread.Amount) {
	for _, s := range sources {
		if strength := p.find(s.Node).strength; strength != 0 {
			sum += spread.AmountOf(float64(strength) * s.Strength)
		}
	}
	return sum
}
