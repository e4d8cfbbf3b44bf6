package smem

import (
	"math"

	"github.com/evoke/evoke/internal/assoc"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// Feedback says that, in the present context, one node was the right answer and
// others were wrong. The association from each source to the right node grows by
// [Learning.Feedback] × the source's strength, and those to the wrong nodes
// shrink by as much between them. right may be [graph.None].
func (s *Session) Feedback(right graph.Node, wrong ...graph.Node) (err error) {
	defer graph.Catch(&err)
	g := s.memory.db.Snapshot()
	if err := checkNodes(g, wrong...); err != nil {
		return err
	}
	s.refreshStrengths(s.nextTime(false))
	rate := s.settings.Learning.Feedback
	if right != graph.None {
		if err := checkNodes(g, right); err != nil {
			return err
		}
		s.associate(right, rate)
	}
	for _, n := range wrong {
		s.associate(n, -rate/float64(len(wrong)))
	}
	return nil
}

// associate changes the association from each source to the target.
func (s *Session) associate(target graph.Node, rate float64) {
	s.memory.usage.writeAssociations(target, func(l *assoc.List) {
		for source, strength := range s.context.Sources() {
			l.Add(source, spread.AmountOf(rate*strength))
		}
		l.Trim(s.settings.Learning.Limit)
	})
}

// learnCooccurrence associates a node that joins the context with each source,
// both ways. Each association moves part of the way that it has left to 1.
func (s *Session) learnCooccurrence(n graph.Node, strength float64) {
	u, learning := s.memory.usage, &s.settings.Learning
	s.refreshStrengths(s.nextTime(false))
	grow := func(l *assoc.List, source graph.Node, weight float64) {
		l.Add(source, spread.AmountOf(min(1, learning.Cooccurrence*weight)*max(0, 1-l.Strength(source).Float())))
	}
	for source, sourceStrength := range s.context.Sources() {
		u.writeAssociations(source, func(l *assoc.List) {
			grow(l, n, strength*sourceStrength)
			l.Trim(learning.Limit)
		})
	}
	u.writeAssociations(n, func(l *assoc.List) {
		for source, sourceStrength := range s.context.Sources() {
			grow(l, source, strength*sourceStrength)
		}
		l.Trim(learning.Limit)
	})
}

// Rehearse strengthens the links from one node to others, as Soar's edge updating
// does: a link of share w that was used t times gains (1 − w)(1 − f^t), with f
// the [Soar.LinkUpdateFactor], and the node's weights are then scaled to add up
// to 1. Weights count only if the traversal is [spread.Settings.Weighted].
func (s *Session) Rehearse(from graph.Node, uses map[graph.Node]int) error {
	return s.memory.Update(func(tx *Tx) error {
		g := tx.Before()
		links := g.Out(from)
		before, after := 0.0, 0.0
		for _, l := range links {
			before += l.Weight
		}
		weights := make([]float64, len(links))
		for i, l := range links {
			share := l.Weight / max(before, math.SmallestNonzeroFloat64)
			weights[i] = share + float64((1-share)*(1-math.Pow(s.settings.Soar.LinkUpdateFactor, float64(max(0, uses[l.Node])))))
			after += weights[i]
		}
		for i, l := range links {
			tx.LinkWeighted(from, g.Text(l.Relation), l.Node, weights[i]/max(after, math.SmallestNonzeroFloat64))
		}
		return checkNodes(g, from)
	})
}
