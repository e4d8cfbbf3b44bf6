package source

import (
	"cmp"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// Census shows users the words with which they can ask a memory.
type Census struct {
	Relations  []Use `json:"relations"`  // of links, the most used first
	Attributes []Use `json:"attributes"` // of constants, likewise
}

// Use is the number of facts that have one relation or attribute.
type Use struct {
	Name  string `json:"name"`
	Count int    `json:"count"`
}

// TakeCensus reads every node of g.
func TakeCensus(g *graph.Snapshot) *Census {
	relations, attributes := map[graph.Symbol]int{}, map[graph.Symbol]int{}
	for n := range g.Nodes() {
		for _, l := range g.Out(n) {
			relations[l.Relation]++
		}
		for _, a := range g.Attrs(n) {
			attributes[a.Name]++
		}
	}
	return &Census{ranked(g, relations), ranked(g, attributes)}
}

func ranked(g *graph.Snapshot, counts map[graph.Symbol]int) []Use {
	uses := make([]Use, 0, len(counts))
	for s, count := range counts {
		uses = append(uses, Use{g.Text(s), count})
	}
	slices.SortFunc(uses, func(a, b Use) int { return cmp.Or(b.Count-a.Count, cmp.Compare(a.Name, b.Name)) })
	return uses
}
