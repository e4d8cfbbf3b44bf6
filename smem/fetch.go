package smem

import "github.com/evoke/evoke/smem/graph"

// Entry is a copy of one node's facts.
type Entry struct {
	Node  graph.Node
	Name  string
	Facts []Fact // its constants, then its links, each in stored order
}

// Fact is one value of an attribute.
type Fact struct {
	Attribute string
	Value     graph.Value
	Weight    float64 // of a link
}

// Values returns the entry's values of one attribute.
func (e Entry) Values(attribute string) []graph.Value {
	var values []graph.Value
	for _, f := range e.Facts {
		if f.Attribute == attribute {
			values = append(values, f.Value)
		}
	}
	return values
}

// Fetch returns a node's facts first, and then, nearest first, those of the
// nodes that are fewer than depth links on from it. It records no access; for
// that, call [Session.Access].
func (m *Memory) Fetch(n graph.Node, depth int) (entries []Entry, err error) {
	defer graph.Catch(&err)
	g := m.db.Snapshot()
	if err := checkNodes(g, n); err != nil {
		return nil, err
	}
	seen := map[graph.Node]bool{n: true}
	for level := []graph.Node{n}; len(level) > 0; depth-- {
		g.Prefetch(level)
		var next []graph.Node
		for _, n := range level {
			entries = append(entries, entryOf(g, n))
			for _, l := range g.Out(n) {
				if depth > 1 && !seen[l.Node] {
					seen[l.Node], next = true, append(next, l.Node)
				}
			}
		}
		level = next
	}
	return entries, nil
}

func entryOf(g *graph.Snapshot, n graph.Node) Entry {
	r := g.Record(n)
	e := Entry{n, g.Text(r.Name), make([]Fact, 0, len(r.Attrs)+len(r.Out))}
	for _, a := range r.Attrs {
		e.Facts = append(e.Facts, Fact{g.Text(a.Name), g.Value(a), 0})
	}
	for _, l := range r.Out {
		e.Facts = append(e.Facts, Fact{g.Text(l.Relation), graph.To(l.Node), l.Weight})
	}
	return e
}
