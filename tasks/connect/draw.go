package connect

import (
	"fmt"
	"slices"

	"github.com/evoke/evoke/internal/format/dot"
	"github.com/evoke/evoke/internal/source"
)

// drawing is the paths of a report, with each node and link once.
type drawing struct {
	boxes  []box // the initial nodes first
	arrows []arrow
}

type box struct {
	name, label string
	activation  float64 // 0 for an initial node that is on no path
	initial     bool
	// stations adds up the node's positions on the paths, on a scale on which
	// initial node i stands at i.
	stations float64
	visits   int
}

type arrow struct {
	from, to int
	relation string
	best     bool // on the first path
}

func (r Report) drawing() (d drawing) {
	index, drawn := map[string]int{}, map[arrow]bool{}
	add := func(name string) int {
		if _, ok := index[name]; !ok {
			index[name], d.boxes = len(d.boxes), append(d.boxes, box{name: name, label: source.LocalName(name)})
		}
		return index[name]
	}
	for _, name := range r.Initial {
		i := add(name)
		d.boxes[i].initial = true
	}
	for rank, p := range r.Paths {
		first, last := add(p.Nodes[0]), add(p.Nodes[len(p.Nodes)-1])
		for i, name := range p.Nodes {
			at := add(name)
			b := &d.boxes[at]
			b.label, b.activation, b.visits = p.Labels[i], p.Activations[i], b.visits+1
			b.stations += float64(first) + float64((last-first)*i)/float64(len(p.Links))
		}
		for i, l := range p.Links {
			a := arrow{from: index[p.Nodes[i]], to: index[p.Nodes[i+1]], relation: source.LocalName(l.Relation)}
			if l.Backward {
				a.from, a.to = a.to, a.from
			}
			if !drawn[a] {
				drawn[a], a.best = true, rank == 0
				d.arrows = append(d.arrows, a)
			}
		}
	}
	// Where all links are of one kind, as Wikipedia's are, their name says nothing.
	if !slices.ContainsFunc(d.arrows, func(a arrow) bool { return a.relation != d.arrows[0].relation }) && len(d.arrows) > 4 {
		for i := range d.arrows {
			d.arrows[i].relation = ""
		}
	}
	return d
}

func (b box) amount() string {
	if b.visits == 0 {
		return "no path"
	}
	return fmt.Sprintf("%.4g", b.activation)
}

// DOT draws the paths for Graphviz. The initial nodes are filled, and the best path is bold.
func (r Report) DOT() []byte {
	d := r.drawing()
	out := []byte("digraph connections {\n  rankdir=LR;\n  node [shape=box];\n")
	for i, b := range d.boxes {
		style := ""
		if b.initial {
			style = ", style=filled"
		}
		out = fmt.Appendf(out, "  n%d [label=%s%s];\n", i, dot.Quote(b.label+"\n"+b.amount()), style)
	}
	for _, a := range d.arrows {
		style := ""
		if a.best {
			style = ", style=bold"
		}
		out = fmt.Appendf(out, "  n%d -> n%d [label=%s%s];\n", a.from, a.to, dot.Quote(a.relation), style)
	}
	return append(out, "}\n"...)
}
