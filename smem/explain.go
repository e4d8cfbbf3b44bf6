package smem

import (
	"cmp"
	"slices"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/assoc"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// Candidate is a match, with the reasons for its rank.
type Candidate struct {
	Hit
	Accesses int64
	Sources  []Source // those that give it anything, the most generous first
}

// Source is what one node of the context gives to a candidate.
type Source struct {
	Node     graph.Node
	Name     string
	Strength float64
	Spread   float64
	Learned  float64 // the part of Spread that comes over a learned association
}

// Explain is [Session.Top], with each candidate's spread from each source.
func (s *Session) Explain(k int, terms ...cue.Term) (candidates []Candidate, err error) {
	defer graph.Catch(&err)
	g, now := s.memory.db.Snapshot(), s.nextTime(false)
	hits, err := s.top(g, k, terms, now)
	if err != nil {
		return nil, err
	}
	candidates = make([]Candidate, len(hits))
	nodes, byNode := make([]graph.Node, len(hits)), make(map[graph.Node]*Candidate, len(hits))
	for i, h := range hits {
		candidates[i] = Candidate{Hit: h, Accesses: s.history(h.Node).Count}
		nodes[i], byNode[h.Node] = h.Node, &candidates[i]
	}
	if !s.settings.Spreading {
		return candidates, nil
	}
	slices.Sort(nodes)
	sums, scale := make([]spread.Amount, len(nodes)), s.spreadScale(now)
	resonances := s.resonances(g, nodes)
	for source, strength := range s.context.Sources() {
		s.context.From(g, source, nodes, sums)
		alone := assoc.Sources{{Node: source, Strength: strength}}
		clear(s.associator.received)
		for i, n := range nodes {
			learned, linked := s.learned(g, n, alone), sums[i]+resonances[i][source]
			if c := byNode[n]; linked != 0 || learned != 0 {
				c.Sources = append(c.Sources, Source{source, g.Name(source), strength, (linked + learned).Float() * scale, learned.Float() * scale})
			}
		}
	}
	for _, c := range candidates {
		slices.SortFunc(c.Sources, func(a, b Source) int { return cmp.Or(cmp.Compare(b.Spread, a.Spread), cmp.Compare(a.Node, b.Node)) })
	}
	return candidates, nil
}
