package spread

import "github.com/evoke/evoke/smem/graph"

// memo is the answer to the last query. A cue is often asked again with one more
// prohibition, and then only the sources that have come since need a search.
type memo struct {
	candidates []graph.Node
	sums       []Amount
	sources    int // the sums are from the first so many of the context's; 0 if they no longer hold
}

func (m *memo) keep(candidates []graph.Node, sums []Amount, sources int) {
	const mostCandidates = 256
	if m.sources = 0; len(candidates) <= mostCandidates {
		m.candidates, m.sums, m.sources = append(m.candidates[:0], candidates...), append(m.sums[:0], sums...), sources
	}
}

// recall sets sums, and reports whether it knew them all.
func (m *memo) recall(candidates []graph.Node, sums []Amount) bool {
	at := 0
	for i, n := range candidates {
		for at < len(m.candidates) && m.candidates[at] < n {
			at++
		}
		if at == len(m.candidates) || m.candidates[at] != n {
			return false
		}
		sums[i] = m.sums[at]
	}
	return true
}
