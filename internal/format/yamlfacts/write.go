package yamlfacts

import (
	"bytes"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/smem/graph"
)

// Encoder writes g as one document that Read gives back whole, in the same order.
func Encoder(g *graph.Snapshot) format.Encoder {
	if g.Size().Nodes == 0 {
		return format.Encoder{Head: knowledgeKey + ": {}\n"}
	}
	w := writer{g, format.Namer(g)}
	return format.Encoder{Head: knowledgeKey + ":\n", Node: w.node}
}

type writer struct {
	g    *graph.Snapshot
	name func(graph.Node) string
}

func (w writer) node(out []byte, n graph.Node, r graph.Record) ([]byte, error) {
	var body runs
	for _, a := range r.Attrs {
		body.add(a.Name, w.g.Text(a.Name), constant(w.g.Value(a)))
	}
	for links := r.Out; len(links) > 0; {
		same := 1
		for same < len(links) && links[same].Relation == links[0].Relation && links[same].Weight == links[0].Weight {
			same++
		}
		body.add(links[0].Relation, w.g.Text(links[0].Relation), w.link(links[:same]))
		links = links[same:]
	}
	for line := range bytes.Lines(yamldoc.Encode(yamldoc.NewMapping().Set(w.name(n), body.node()), 1)) {
		out = append(append(out, "  "...), line...)
	}
	return out, nil
}

func constant(v graph.Value) *yamldoc.Node {
	switch v.Kind() {
	case graph.KindInt:
		return yamldoc.NewInt(v.Int())
	case graph.KindFloat:
		return yamldoc.NewFloat(v.Float())
	}
	return yamldoc.NewString(v.Text())
}

// link writes links that have one relation and one weight.
func (w writer) link(links []graph.Link) *yamldoc.Node {
	targets := make([]*yamldoc.Node, len(links))
	for i, l := range links {
		targets[i] = yamldoc.NewString(w.name(l.Node))
	}
	link := yamldoc.NewMapping().Set(nodeKey, oneOrList(targets))
	if weight := links[0].Weight; weight != 1 {
		link.Set(weightKey, yamldoc.NewFloat(weight))
	}
	return link
}

func oneOrList(items []*yamldoc.Node) *yamldoc.Node {
	if len(items) == 1 {
		return items[0]
	}
	return yamldoc.NewSequence(items...)
}

// runs gathers a node's values in order. The order of links decides where a
// traversal is cut, so when an attribute comes again after another, a new
// mapping begins.
type runs struct {
	mappings []*yamldoc.Node
	used     map[graph.Symbol]bool // in the last mapping
	last     graph.Symbol
}

func (r *runs) add(attribute graph.Symbol, key string, value *yamldoc.Node) {
	if len(r.mappings) == 0 || attribute != r.last && r.used[attribute] {
		r.mappings, r.used = append(r.mappings, yamldoc.NewMapping()), map[graph.Symbol]bool{}
	}
	m := r.mappings[len(r.mappings)-1]
	if !r.used[attribute] {
		m.Set(key, value)
	} else if values := &m.Pairs[len(m.Pairs)-1].Value; (*values).Kind == yamldoc.Sequence {
		(*values).Items = append((*values).Items, value)
	} else {
		*values = yamldoc.NewSequence(*values, value)
	}
	r.used[attribute], r.last = true, attribute
}

func (r *runs) node() *yamldoc.Node {
	if len(r.mappings) == 0 {
		return yamldoc.NewMapping()
	}
	return oneOrList(r.mappings)
}
