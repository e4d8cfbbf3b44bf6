package smem

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem/graph"
)

// latency is how long it takes to retrieve with this bias. A failure takes as
// long as the threshold would, or no time if there is no threshold.
func (a *ACTR) latency(bias float64) float64 {
	if a.LatencyFactor == 0 || math.IsInf(bias, -1) {
		return 0
	}
	return min(a.LatencyFactor*math.Exp(-a.LatencyExponent*bias), math.MaxFloat64)
}

// noise depends only on the seed, the session's count of queries and the node.
// So it is the same whichever other nodes are scored, and an explanation shows
// the noise of the query that follows it.
func (a *ACTR) noise(query int64, n graph.Node) float64 {
	var r rand.PCG
	r.Seed(a.Seed, uint64(query))
	r.Seed(r.Uint64(), uint64(n)*0x9e3779b97f4a7c15)
	p := (float64(r.Uint64()>>12) + 0.5) / (1 << 52)
	return a.Noise * math.Log(p/(1-p))
}

// loosened turns each term that asks for a value into one that takes any value.
func loosened(g *graph.Snapshot, terms []cue.Term) []cue.Term {
	terms = slices.Clone(terms)
	for i, t := range terms {
		if attribute, _, ok := t.Wanted(g); ok {
			terms[i] = cue.Any(attribute)
		}
	}
	return terms
}

func (s *Session) addMismatchAndNoise(g *graph.Snapshot, terms []cue.Term, hits []Hit) {
	actr := &s.settings.ACTR
	for i := range hits {
		h := &hits[i]
		for _, t := range terms {
			if attribute, wanted, ok := t.Wanted(g); ok && actr.Mismatch > 0 {
				h.Mismatch += float64(actr.Mismatch * s.similarity(g, wanted, g.Values(h.Node, attribute)))
			}
		}
		if actr.Noise > 0 {
			h.Noise = actr.noise(s.stats.Queries, h.Node)
		}
		h.Bias += h.Mismatch + h.Noise
	}
}

// similarity returns that of the held value which is most like the wanted one.
func (s *Session) similarity(g *graph.Snapshot, wanted graph.Value, held []graph.Value) float64 {
	if slices.Contains(held, wanted) {
		return 0
	}
	best := -1.0
	for _, v := range held {
		if listed, ok := s.similarities[[2]string{label(g, wanted), label(g, v)}]; ok {
			best = max(best, listed)
		}
	}
	return best
}

func label(g *graph.Snapshot, v graph.Value) string {
	if v.Kind() == graph.KindLink {
		return g.Name(v.Node())
	}
	return v.String()
}

func indexSimilarities(list []Similarity) map[[2]string]float64 {
	index := make(map[[2]string]float64, 2*len(list))
	for _, pair := range list {
		index[[2]string{pair.A, pair.B}], index[[2]string{pair.B, pair.A}] = pair.Value, pair.Value
	}
	return index
}
