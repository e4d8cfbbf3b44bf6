package graph

import (
	"iter"
	"slices"
)

// merge adds the facts of g. It takes their weights, too.
func (tx *Tx) merge(g *Snapshot) {
	here := make([]Node, g.size.Last+1)
	for n := range tx.readingAhead(g, 0) {
		here[n] = tx.Node(g.Name(n))
		tx.edit(here[n]) // The draft holds the record, whatever a cache does.
	}
	for n := range tx.readingAhead(g, PartAttrs) {
		for _, a := range g.Attrs(n) {
			tx.Add(here[n], g.Text(a.Name), g.Value(a))
		}
		for _, l := range g.Out(n) {
			tx.LinkWeighted(here[n], g.Text(l.Relation), here[l.Node], l.Weight)
		}
	}
}

// readingAhead yields the nodes of g. Ahead of each batch, it has a store look up
// their names, or with PartAttrs their strings, in a few round trips.
func (tx *Tx) readingAhead(g *Snapshot, parts Parts) iter.Seq[Node] {
	const batchSize = 1024
	if tx.from.stored == nil {
		return g.Nodes()
	}
	return func(yield func(Node) bool) {
		for batch := range slices.Chunk(slices.Collect(g.Nodes()), batchSize) {
			var texts []string
			for _, n := range batch {
				r := g.record(n, parts)
				if parts == 0 {
					texts = append(texts, g.Text(r.Name))
					continue
				}
				for _, a := range r.Attrs {
					texts = append(texts, g.Value(a).text)
				}
			}
			check(tx.from.stored.PrefetchTexts(texts))
			if slices.ContainsFunc(batch, func(n Node) bool { return !yield(n) }) {
				return
			}
		}
	}
}
