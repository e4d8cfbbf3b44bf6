package smem

import (
	"math"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// score returns a hit for each match, valid until the next call. Products are
// converted before they are added, which forbids fused multiply-adds, so that
// every machine gives the same bits.
func (s *Session) score(g *graph.Snapshot, terms []cue.Term, matches []graph.Node, now bla.Time, needsSpread bool) []Hit {
	s.memory.usage.prefetch(matches...)
	s.memory.usage.Histories.Prefetch(matches)
	s.hits = resized(s.hits, len(matches))
	sums, scale := s.spreadTo(g, matches, now, needsSpread), s.spreadScale(now)
	set := &s.settings
	unused := math.NaN() // The level of every node that was never accessed.
	for i, n := range matches {
		h := &s.hits[i]
		*h = Hit{Node: n, Spread: sums[i].Float() * scale}
		if history := s.history(n); set.Soar.Arithmetic {
			h.BaseLevel = s.soarRank(n, history, now, h.Spread > 0)
		} else if history.Count > 0 {
			h.BaseLevel = set.BaseLevel.Level(history, now)
		} else {
			if math.IsNaN(unused) {
				unused = set.BaseLevel.Level(history, now)
			}
			h.BaseLevel = unused
		}
		if set.PriorAttribute != "" {
			h.BaseLevel += float64(set.PriorGain * math.Log1p(priorCount(g, n, g.Symbol(set.PriorAttribute))))
		}
		h.Bias = h.BaseLevel
		if h.Spread != 0 {
			h.Bias += float64(set.Gain * s.boost(h.Spread))
		}
	}
	if set.ACTR.Mismatch > 0 || set.ACTR.Noise > 0 {
		s.addMismatchAndNoise(g, terms, s.hits)
	}
	return s.hits
}

func (s *Session) history(n graph.Node) bla.History {
	h := s.memory.usage.history(n, s.settings.BaseLevel.Mode, s.times)
	if cap(h.Latest) > cap(s.times) {
		s.times = h.Latest
	}
	return h
}

// spreadTo returns what each match gets from the context.
func (s *Session) spreadTo(g *graph.Snapshot, matches []graph.Node, now bla.Time, needed bool) []spread.Amount {
	s.sums = resized(s.sums, len(matches))
	clear(s.sums)
	if !s.settings.Spreading {
		return s.sums
	}
	start := s.startTimer()
	if needed {
		s.refreshStrengths(now)
		s.context.Spread(g, matches, s.sums)
		if s.usesLearned() || s.associator.resonator != nil {
			s.addAssociations(g, matches, s.sums)
		}
	} else {
		s.context.Unambiguous(g)
	}
	s.stopTimer(start)
	return s.sums
}

// spreadScale is the factor that all sources have in common.
func (s *Session) spreadScale(now bla.Time) float64 {
	scale := 1.0
	if s.settings.Soar.Arithmetic && s.settings.Strength == StrengthGiven {
		scale = probability(s.soarUnusedOdds(now))
	}
	if s.settings.ShareStrength {
		scale /= float64(max(1, s.context.Len()))
	}
	return scale
}

// boost is what spread adds to the bias, before the gain.
func (s *Session) boost(spread float64) float64 {
	switch {
	case s.settings.Soar.Arithmetic:
		return math.Log(max(1, spread/s.soarFloor))
	case s.settings.Combine == CombineLog:
		return math.Copysign(math.Log1p(math.Abs(spread)/s.settings.Baseline), spread)
	default:
		return spread
	}
}

// priorCount returns the largest of n's numbers for the attribute, or 0.
func priorCount(g *graph.Snapshot, n graph.Node, attribute graph.Symbol) (count float64) {
	for _, a := range g.Attrs(n) {
		if x, ok := a.Number(); ok && a.Name == attribute {
			count = max(count, x)
		}
	}
	return min(count, math.MaxFloat64)
}
