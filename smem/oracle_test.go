package smem

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// oracle ranks by the definitions alone. It keeps nothing from one query to the
// next but what it was told.
type oracle struct {
	Settings
	sources  map[graph.Node]attention
	accesses map[graph.Node][]bla.Time // newest first
	learned  map[[2]graph.Node]spread.Amount
	clock    bla.Time
	queries  int64
}

// traverse is the traversal of docs/memory.md, entry by entry.
func traverse(g *graph.Snapshot, source graph.Node, s spread.Settings, strength float64) map[graph.Node]spread.Amount {
	if s.Association > 0 {
		return associations(g, source, s.Association, strength)
	}
	type entry struct {
		path   []graph.Node
		amount float64
	}
	weight := func(l graph.Link) float64 {
		w, listed := s.Relations[g.Text(l.Relation)]
		if !listed {
			w = 1
		}
		if s.Weighted {
			w *= l.Weight
		}
		return w
	}
	var steps []entry
	for queue := []entry{{[]graph.Node{source}, 1}}; len(queue) > 0 && len(steps) < s.Limit; {
		if s.Threshold > 0 {
			slices.SortStableFunc(queue, func(a, b entry) int { return cmp.Compare(b.amount, a.amount) })
		}
		e := queue[0]
		queue = queue[1:]
		n := e.path[len(e.path)-1]
		links := map[spread.Direction][]graph.Link{
			spread.Forward: g.Out(n), spread.Backward: g.In(n), spread.Both: slices.Concat(g.Out(n), g.In(n)),
		}[s.Direction]
		total := 0.0
		for _, l := range links {
			total += weight(l)
		}
		for _, l := range links {
			amount := min(e.amount*s.Decay, e.amount*s.Decay*weight(l)/total)
			if len(steps) < s.Limit && weight(l) > 0 && amount >= s.Threshold &&
				(s.Depth == 0 || len(e.path) <= s.Depth) && (!s.AvoidLoops || !slices.Contains(e.path, l.Node)) {
				steps = append(steps, entry{append(slices.Clone(e.path), l.Node), amount})
				queue = append(queue, steps[len(steps)-1])
			}
		}
	}
	factor, total := 1.0, spread.Amount(0)
	for _, step := range steps {
		total += spread.AmountOf(step.amount)
	}
	if s.Normalize && total > 0 {
		factor = 1 / total.Float()
	}
	given := map[graph.Node]spread.Amount{}
	for _, step := range steps {
		given[step.path[len(step.path)-1]] += spread.AmountOf(step.amount).Times(factor).Times(strength)
	}
	return given
}

func associations(g *graph.Snapshot, source graph.Node, s, strength float64) map[graph.Node]spread.Amount {
	slots, fan := map[graph.Node]float64{source: 1}, 1.0
	for n := range g.Nodes() {
		for _, l := range g.Out(n) {
			if l.Node == source {
				slots[n]++
				fan++
			}
		}
	}
	given := map[graph.Node]spread.Amount{}
	for n := range slots {
		given[n] = spread.AmountOf(max(0, s-math.Log(fan/slots[n]))).Times(strength)
	}
	return given
}

func (o *oracle) history(n graph.Node) bla.History {
	times := o.accesses[n]
	if len(times) == 0 {
		return bla.History{}
	}
	return bla.History{Count: int64(len(times)), First: times[len(times)-1], Latest: times}
}

func (o *oracle) strength(n graph.Node) float64 {
	a, now := o.sources[n], o.clock+1
	switch o.Strength {
	case StrengthAge:
		return a.strength * math.Pow(1+float64(now-a.since), -o.StrengthDecay)
	case StrengthBaseLevel:
		odds := o.BaseLevel.Odds(o.history(n), now)
		return a.strength * (odds / (1 + odds))
	default:
		return a.strength
	}
}

func (o *oracle) access(n graph.Node) {
	o.accesses[n] = slices.Insert(o.accesses[n], 0, max(1, o.clock))
}

func (o *oracle) attend(n graph.Node, strength float64) {
	if rate := o.Learning.Cooccurrence; rate > 0 {
		for source := range o.sources {
			for _, pair := range [][2]graph.Node{{source, n}, {n, source}} {
				o.learned[pair] += spread.AmountOf(min(1, rate*(strength*o.strength(source))) * max(0, 1-o.learned[pair].Float()))
			}
		}
	}
	o.sources[n] = attention{strength, o.clock + 1}
}

func (o *oracle) classes(g *graph.Snapshot, n graph.Node) []graph.Link {
	return slices.DeleteFunc(slices.Clone(g.Out(n)), func(l graph.Link) bool { return g.Text(l.Relation) != o.Learning.Classes })
}

func (o *oracle) feedback(g *graph.Snapshot, right, wrong graph.Node) {
	var changes []change
	for _, c := range []change{{right, o.Learning.Feedback}, {wrong, -o.Learning.Feedback}} {
		changes = append(changes, c)
		for _, l := range o.classes(g, c.target) {
			changes = append(changes, change{l.Node, 0})
			first := slices.IndexFunc(changes, func(c change) bool { return c.target == l.Node })
			changes[first].rate += float64(c.rate * min(1, l.Weight))
		}
	}
	for _, c := range changes {
		for source := range o.sources {
			o.learned[[2]graph.Node{source, c.target}] += spread.AmountOf(c.rate * o.strength(source))
		}
	}
}

// associated is what n gets over its own associations and its classes', and by resonance.
func (o *oracle) associated(g *graph.Snapshot, n graph.Node, learned map[graph.Node]spread.Amount) spread.Amount {
	sum := learned[n]
	for _, l := range o.classes(g, n) {
		sum += learned[l.Node].Times(min(1, l.Weight))
	}
	x, reached := map[graph.Node]float32{}, traverse(g, n, o.Traversal, 1)
	meet := func(at graph.Node, amount float64) {
		for _, l := range g.In(at) {
			if g.Text(l.Relation) == o.Resonance.Relation {
				x[l.Node] += float32(l.Weight * (amount / o.Resonance.Baseline))
			}
		}
	}
	meet(n, 1)
	for _, at := range slices.Sorted(maps.Keys(reached)) {
		meet(at, reached[at].Float())
	}
	var resonance spread.Amount
	for source := range o.sources {
		if x[source] >= 0.25 {
			resonance += spread.Amount(float64(float32(math.Log(1+float64(x[source])))) * float64(float32(o.strength(source))) * (1 << 40))
		}
	}
	return sum.Times(o.Learning.Gain) + resonance.Times(o.Resonance.Gain)
}

// rank returns the nodes of a kind, best first, as the next query would see them.
func (o *oracle) rank(g *graph.Snapshot, kind int64, spreadAlone bool) []Hit {
	sums, learned := map[graph.Node]spread.Amount{}, map[graph.Node]spread.Amount{}
	for source := range o.sources {
		for n, amount := range traverse(g, source, o.Traversal, o.strength(source)) {
			sums[n] += amount
		}
		for n := range g.Nodes() {
			learned[n] += o.learned[[2]graph.Node{source, n}].Times(o.strength(source))
		}
	}
	matches := map[graph.Node]Hit{}
	for n := range g.Nodes() {
		if held := g.Values(n, "kind"); slices.Contains(held, graph.Int(kind)) {
			matches[n] = Hit{}
		} else if len(held) > 0 && o.ACTR.Mismatch > 0 {
			matches[n] = Hit{Mismatch: -o.ACTR.Mismatch}
		}
	}
	var hits []Hit
	for _, n := range slices.Sorted(maps.Keys(matches)) {
		h := matches[n]
		h.Node, h.Name, h.BaseLevel = n, g.Name(n), o.BaseLevel.Level(o.history(n), o.clock+1)
		if counts := g.Values(n, o.PriorAttribute); len(counts) > 0 {
			h.BaseLevel += float64(o.PriorGain * math.Log1p(counts[0].Float()))
		}
		if spreadAlone || len(matches) > 1 {
			h.Spread = (sums[n] + o.associated(g, n, learned)).Float()
		}
		if o.ShareStrength {
			h.Spread *= 1 / float64(max(1, len(o.sources)))
		}
		boost := h.Spread
		if o.Combine == CombineLog {
			boost = math.Copysign(math.Log1p(math.Abs(boost)/o.Baseline), boost)
		}
		if o.ACTR.Noise > 0 {
			h.Noise = o.ACTR.noise(o.queries, n)
		}
		h.Bias = h.BaseLevel + float64(o.Gain*boost) + (h.Mismatch + h.Noise)
		if h.Latency = o.ACTR.latency(h.Bias); h.Bias >= o.ACTR.Threshold {
			hits = append(hits, h)
		}
	}
	slices.SortStableFunc(hits, func(a, b Hit) int { return cmp.Compare(b.Bias, a.Bias) })
	return hits
}
