package smem

import (
	"cmp"
	"math"
	"slices"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem/graph"
)

// Hit is a node that matches a cue, and its rank.
type Hit struct {
	Node graph.Node
	Name string
	// Bias is what ranks: by default, BaseLevel + Spread.
	Bias      float64
	BaseLevel float64
	Spread    float64
	// Mismatch and Noise are parts of Bias, and Latency is in seconds. They are 0
	// unless [ACTR] turns them on.
	Mismatch, Noise, Latency float64
}

// Retrieve returns the match with the highest bias; of equals, the one that was
// stored first. It ticks the clock, and records an access of the answer. If
// there is no answer, the error is [ErrNoMatch], and the Hit has only a Latency.
//
// When just one node matches, and no threshold or latency depends on its bias,
// spread is not worked out and counts as 0.
func (s *Session) Retrieve(terms ...cue.Term) (hit Hit, err error) {
	defer graph.Catch(&err)
	g := s.memory.db.Snapshot()
	matches, err := s.match(g, terms)
	if err != nil {
		return Hit{}, err
	}
	now, actr := s.nextTime(true), &s.settings.ACTR
	needsSpread := len(matches) > 1 || actr.LatencyFactor > 0 || !math.IsInf(actr.Threshold, -1)
	hits := s.score(g, terms, matches, now, needsSpread)
	s.stats.Queries++
	if s.settings.Learning.Rule == RuleError {
		s.associator.noteMatches(matches, now)
	}
	if s.settings.Soar.Arithmetic && s.settings.Soar.Refresh == RefreshOnQuery {
		s.refresh(now, matches...)
	}
	best := 0
	for i := range hits {
		if hits[i].Bias > hits[best].Bias {
			best = i
		}
	}
	if len(hits) == 0 || hits[best].Bias < actr.Threshold {
		return Hit{Latency: actr.latency(actr.Threshold)}, ErrNoMatch
	}
	hit = s.complete(g, hits[best])
	if s.settings.AccessOnQuery {
		s.access(hit.Node, now)
	}
	return hit, nil
}

// Top returns up to k matches, best first, as the next [Session.Retrieve] would
// rank them; with k = 0, all of them. It records nothing, and does not tick the
// clock. No match is no error.
func (s *Session) Top(k int, terms ...cue.Term) (hits []Hit, err error) {
	defer graph.Catch(&err)
	return s.top(s.memory.db.Snapshot(), k, terms, s.nextTime(false))
}

func (s *Session) top(g *graph.Snapshot, k int, terms []cue.Term, now bla.Time) ([]Hit, error) {
	matches, err := s.match(g, terms)
	if err != nil {
		return nil, err
	}
	if k <= 0 || k > len(matches) {
		k = len(matches)
	}
	// Gather twice k, keep the better half, and from then on pass over whatever is
	// no better than the worst that was kept.
	best := make([]Hit, 0, min(2*k, len(matches)))
	prune := func() {
		slices.SortFunc(best, func(a, b Hit) int { return cmp.Or(cmp.Compare(b.Bias, a.Bias), cmp.Compare(a.Node, b.Node)) })
		best = best[:min(k, len(best))]
	}
	floor := s.settings.ACTR.Threshold
	for _, h := range s.score(g, terms, matches, now, true) {
		if h.Bias < floor {
			continue
		}
		if best = append(best, h); len(best) == 2*k {
			prune()
			floor = math.Nextafter(best[k-1].Bias, math.Inf(1))
		}
	}
	prune()
	for i := range best {
		best[i] = s.complete(g, best[i])
	}
	return best, nil
}

func (s *Session) match(g *graph.Snapshot, terms []cue.Term) ([]graph.Node, error) {
	if s.settings.ACTR.Mismatch > 0 {
		terms = loosened(g, terms)
	}
	return s.matcher.Match(g, terms)
}

// complete adds what only an answer needs.
func (s *Session) complete(g *graph.Snapshot, h Hit) Hit {
	h.Name, h.Latency = g.Name(h.Node), s.settings.ACTR.latency(h.Bias)
	return h
}
