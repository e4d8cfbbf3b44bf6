package smem

import (
	"iter"
	"slices"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/assoc"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// associator is a session's scratch space for associations.
type associator struct {
	resonator *assoc.Resonator // nil if resonance is off
	sources   assoc.Sources
	received  map[graph.Node]spread.Amount // by class, as candidates have many in common

	matched   []graph.Node // by the latest retrieval, under [RuleError]
	matchedAt bla.Time
	rivals    []graph.Node
	changes   []change
}

// noteMatches keeps a retrieval's matches, unless it only narrows the one before,
// as to prohibit an answer and ask again does.
func (a *associator) noteMatches(matches []graph.Node, now bla.Time) {
	isNew := func(n graph.Node) bool {
		_, found := slices.BinarySearch(a.matched, n)
		return !found
	}
	if len(matches) >= len(a.matched) || slices.ContainsFunc(matches, isNew) {
		a.matched, a.matchedAt = append(a.matched[:0], matches...), now
	}
}

func (s *Session) usesLearned() bool {
	return s.memory.usage.hasAssociations() && s.settings.Learning.Gain > 0
}

// addAssociations adds to each sum what its match gets over learned associations
// and by resonance.
func (s *Session) addAssociations(g *graph.Snapshot, matches []graph.Node, sums []spread.Amount) {
	a := &s.associator
	a.sources.Gather(s.context)
	clear(a.received)
	for i, n := range matches {
		sums[i] += s.learned(g, n, a.sources)
	}
	if a.resonator != nil {
		a.resonator.Add(g, a.sources, matches, s.settings.Resonance.Gain, sums)
	}
}

// resonances returns, for each node, what it gets from each source by resonance.
func (s *Session) resonances(g *graph.Snapshot, nodes []graph.Node) []map[graph.Node]spread.Amount {
	all := make([]map[graph.Node]spread.Amount, len(nodes))
	for i := 0; i < len(nodes) && s.associator.resonator != nil; i++ {
		all[i] = s.associator.resonator.Each(g, s.context, nodes[i], s.settings.Resonance.Gain)
	}
	return all
}

// learned returns what n gets over its own associations and its classes'. The
// caller clears associator.received whenever the sources differ.
func (s *Session) learned(g *graph.Snapshot, n graph.Node, sources assoc.Sources) spread.Amount {
	if !s.usesLearned() {
		return 0
	}
	receivedBy := func(target graph.Node) (sum spread.Amount) {
		s.memory.usage.readAssociations(target, func(l *assoc.List) { sum = l.From(sources) })
		return sum
	}
	a, sum := &s.associator, receivedBy(n)
	for class, share := range s.classes(g, n) {
		received, known := a.received[class]
		if !known {
			if received = receivedBy(class); a.received == nil {
				a.received = map[graph.Node]spread.Amount{}
			}
			a.received[class] = received
		}
		sum += received.Times(share)
	}
	return sum.Times(s.settings.Learning.Gain)
}

// classes yields each class of n, and n's share in its associations.
func (s *Session) classes(g *graph.Snapshot, n graph.Node) iter.Seq2[graph.Node, float64] {
	return func(yield func(graph.Node, float64) bool) {
		if s.settings.Learning.Classes == "" {
			return
		}
		relation := g.Symbol(s.settings.Learning.Classes)
		for _, l := range g.Out(n) {
			if l.Relation == relation && !yield(l.Node, min(1, l.Weight)) {
				return
			}
		}
	}
}
