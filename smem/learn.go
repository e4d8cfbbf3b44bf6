package smem

import (
	"cmp"
	"math"
	"slices"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/assoc"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// Rule says how [Session.Feedback] shares out its step.
type Rule uint8

// The rules.
const (
	// RuleFixed gives the right node a whole step, and takes one from the wrong
	// nodes between them.
	RuleFixed Rule = iota
	// RuleError corrects the error in the memory's own ranking. Each node has the
	// chance e^bias over the sum for all, and the right one gains 1 − its chance
	// of a step. The wrong ones lose as much, in proportion to their chances. If
	// the latest retrieval matched the right node, its other matches count as wrong,
	// as do those of a wider retrieval that it narrowed, and biases are as of that
	// retrieval's time. The right node is no evidence for itself, so it does not
	// count as a source.
	//
	// So that the associations stay few, an error below 0.05 is let pass, and so
	// is a wrong node with less than a fifth of the chance of the likeliest.
	RuleError
)

var rules = diag.Enum[Rule]{What: "learning rule", Names: []string{"fixed", "error"}}

func (r Rule) String() string { return rules.Name(r) }

// MarshalText returns the choice's name.
func (r Rule) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText sets the choice from its name.
func (r *Rule) UnmarshalText(name []byte) error { return rules.Parse(name, r) }

// change is how far the associations to a target move, for sources of strength 1.
type change struct {
	target graph.Node
	rate   float64
}

// Feedback says that, in the present context, one node was the right answer and
// others were wrong. The association from each source to the right node grows,
// and those to the wrong nodes shrink, as the [Rule] says. A step is
// [Learning.Feedback] × the source's strength. right may be [graph.None], and
// then the rule is always [RuleFixed].
func (s *Session) Feedback(right graph.Node, wrong ...graph.Node) (err error) {
	defer graph.Catch(&err)
	g, a := s.memory.db.Snapshot(), &s.associator
	if err := checkNodes(g, wrong...); err != nil {
		return err
	}
	if right != graph.None && !g.Exists(right) {
		return checkNodes(g, right)
	}
	now, rate := s.nextTime(false), s.settings.Learning.Feedback
	if slices.Contains(a.matched, right) {
		now = a.matchedAt
	}
	s.refreshStrengths(now)
	a.changes = a.changes[:0]
	switch {
	case right != graph.None && s.settings.Learning.Rule == RuleError:
		if strength, isSource := s.context.Strength(right); isSource {
			defer s.restore(right, strength, s.attention[right])
			s.Release(right)
		}
		s.correctError(g, now, right, wrong)
	case right != graph.None:
		s.plan(g, right, rate)
		fallthrough
	default:
		for _, n := range wrong {
			s.plan(g, n, -rate/float64(len(wrong)))
		}
	}
	if len(a.changes) > 0 {
		a.sources.Gather(s.context)
	}
	for _, c := range a.changes {
		s.memory.usage.writeAssociations(c.target, func(l *assoc.List) {
			l.AddAll(a.sources, c.rate)
			l.Trim(s.settings.Learning.Limit)
		})
	}
	return nil
}

// restore puts a released source back as it was.
func (s *Session) restore(n graph.Node, strength float64, was attention) {
	if s.context.Set(n, strength); s.attention != nil {
		s.attention[n] = was
	}
}

// correctError plans the changes of [RuleError].
func (s *Session) correctError(g *graph.Snapshot, now bla.Time, right graph.Node, wrong []graph.Node) {
	const smallError, unlikely = 0.05, 0.2
	a := &s.associator
	a.rivals = append(append(a.rivals[:0], right), wrong...)
	if slices.Contains(a.matched, right) {
		a.rivals, a.matched = append(a.rivals, a.matched...), a.matched[:0]
	}
	slices.Sort(a.rivals)
	a.rivals = slices.DeleteFunc(slices.Compact(a.rivals), func(n graph.Node) bool { return !g.Exists(n) })
	if len(a.rivals) == 1 {
		return
	}
	hits := s.score(g, nil, a.rivals, now, true)
	at, _ := slices.BinarySearch(a.rivals, right)
	rightBias := hits[at].Bias
	hits = slices.Delete(hits, at, at+1)
	likeliest := slices.MaxFunc(hits, func(a, b Hit) int { return cmp.Compare(a.Bias, b.Bias) }).Bias
	var all, blamed float64
	for _, h := range hits {
		odds := math.Exp(h.Bias - likeliest)
		if all += odds; odds >= unlikely {
			blamed += odds
		}
	}
	miss := all / (all + math.Exp(rightBias-likeliest))
	if !(miss >= smallError) {
		return
	}
	step := s.settings.Learning.Feedback * miss
	s.plan(g, right, step)
	for _, h := range hits {
		if odds := math.Exp(h.Bias - likeliest); odds >= unlikely {
			s.plan(g, h.Node, -step*odds/blamed)
		}
	}
}

// plan notes a change for a node and its classes. Changes to one class add up
// before they are made, so a class that right and wrong nodes share stays as it is.
func (s *Session) plan(g *graph.Snapshot, n graph.Node, rate float64) {
	a := &s.associator
	a.changes = append(a.changes, change{n, rate})
	for class, share := range s.classes(g, n) {
		i := slices.IndexFunc(a.changes, func(c change) bool { return c.target == class })
		if i < 0 {
			i, a.changes = len(a.changes), append(a.changes, change{target: class})
		}
		a.changes[i].rate += float64(rate * share)
	}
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
