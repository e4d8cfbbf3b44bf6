// Package dot writes a graph for Graphviz.
package dot

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/smem/graph"
)

// Encoder draws each node as a box with its name and constants, and each link
// as an arrow with its relation and any weight but 1.
func Encoder(g *graph.Snapshot) format.Encoder {
	node := func(out []byte, n graph.Node, r graph.Record) ([]byte, error) {
		label := []string{format.Label(g, n)}
		for _, a := range r.Attrs {
			label = append(label, g.Text(a.Name)+": "+g.Value(a).String())
		}
		out = fmt.Appendf(out, "  n%d [label=%s];\n", n, Quote(strings.Join(label, "\n")))
		for _, l := range r.Out {
			label := g.Text(l.Relation)
			if l.Weight != 1 {
				label += fmt.Sprintf(" (%v)", l.Weight)
			}
			out = fmt.Appendf(out, "  n%d -> n%d [label=%s];\n", n, l.Node, Quote(label))
		}
		return out, nil
	}
	return format.Encoder{Head: "digraph memory {\n  node [shape=box];\n", Node: node, Tail: "}\n"}
}

// maxPiece keeps a string under the 16 KiB that Graphviz's scanner takes at once.
const maxPiece = 8000

// Quote writes text as a label that Graphviz shows as it is.
func Quote(text string) string {
	out, piece := []byte{'"'}, 0
	for _, r := range text {
		if len(out)-piece > maxPiece {
			out, piece = append(out, `" + "`...), len(out)
		}
		switch {
		case r == '"' || r == '\\':
			out = append(out, '\\', byte(r))
		case r == '\n':
			out = append(out, `\n`...)
		case r == '&':
			out = append(out, "&amp;"...)
		case unicode.IsControl(r):
			out = fmt.Appendf(out, `\\x%02x`, r)
		default:
			out = append(out, string(r)...)
		}
	}
	return string(out) + `"`
}
