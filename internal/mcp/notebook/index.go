package notebook

import (
	"maps"
	"math"
	"slices"

	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem/graph"
)

// index finds the nodes that hold a word. It lives in RAM and not in the store,
// so that any store can be recalled from, and none is cluttered.
type index struct {
	of       *graph.Snapshot
	postings map[string][]graph.Node // in stored order
	named    map[string][]graph.Node // by foldName
}

func newIndex(g *graph.Snapshot) *index {
	x := &index{g, map[string][]graph.Node{}, map[string][]graph.Node{}}
	for n := range g.Nodes() {
		x.file(g, n, addPosting)
	}
	return x
}

// follow moves the index on to a later snapshot, in which only these nodes differ.
func (x *index) follow(g *graph.Snapshot, changed map[graph.Node]bool) {
	for _, n := range slices.Sorted(maps.Keys(changed)) {
		x.file(x.of, n, dropPosting)
		x.file(g, n, addPosting)
	}
	x.of = g
}

// file calls edit for each place where n belongs: under the words of its name, its
// constants, and the relations that lead from it.
func (x *index) file(g *graph.Snapshot, n graph.Node, edit func(map[string][]graph.Node, string, graph.Node)) {
	if !g.Exists(n) {
		return
	}
	name := g.Name(n)
	if name != "" {
		edit(x.named, foldName(name), n)
	}
	texts := []string{source.LocalName(name)}
	for _, a := range g.Attrs(n) {
		texts = append(texts, g.Value(a).String())
	}
	seen := map[graph.Symbol]bool{}
	for _, l := range g.Out(n) {
		if !seen[l.Relation] {
			seen[l.Relation], texts = true, append(texts, source.LocalName(g.Text(l.Relation)))
		}
	}
	for _, text := range texts {
		for _, word := range wordsOf(text) {
			edit(x.postings, word, n)
		}
	}
}

func addPosting(lists map[string][]graph.Node, key string, n graph.Node) {
	if i, found := slices.BinarySearch(lists[key], n); !found {
		lists[key] = slices.Insert(lists[key], i, n)
	}
}

func dropPosting(lists map[string][]graph.Node, key string, n graph.Node) {
	if i, found := slices.BinarySearch(lists[key], n); found && len(lists[key]) == 1 {
		delete(lists, key)
	} else if found {
		lists[key] = slices.Delete(lists[key], i, i+1)
	}
}

func (x *index) holders(word string) []graph.Node { return x.postings[word] }

// rarity is how much a word tells. A word that nothing holds tells nothing.
func (x *index) rarity(word string) float64 {
	holders := len(x.postings[word])
	if holders == 0 {
		return 0
	}
	return math.Log1p(float64(x.of.Size().Nodes) / float64(holders))
}

// coverage gives each node that holds any of the words its share of their rarity.
func (x *index) coverage(words []string) map[graph.Node]float64 {
	total := 0.0
	for _, word := range words {
		total += x.rarity(word)
	}
	shares := map[graph.Node]float64{}
	for _, word := range words {
		share := x.rarity(word) / total
		for _, n := range x.postings[word] {
			shares[n] += share
		}
	}
	return shares
}
