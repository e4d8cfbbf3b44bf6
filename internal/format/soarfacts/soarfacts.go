// Package soarfacts moves facts between Evoke and Soar: it writes the text of
// smem --add, and reads Soar's SQLite databases.
//
// Soar knows a node only by its number, and the node @12 is named "@12" here.
// Any other name travels as the attribute evoke-name.
package soarfacts

import (
	"strconv"
	"strings"

	"github.com/evoke/evoke/smem/graph"
)

const nameAttribute = "evoke-name"

// number returns N for the name "@N", and otherwise 0.
func number(name string) int64 {
	digits, ok := strings.CutPrefix(name, "@")
	if !ok || digits == "" || digits[0] < '1' {
		return 0
	}
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return n
	}
	return 0
}

// Restore copies facts that came from Soar into b. A node gets back the name
// that an export gave it; any other gets the name that rename returns.
func Restore(b *graph.Builder, from *graph.Snapshot, rename func(graph.Node) string) error {
	nodes := make([]graph.Node, from.Size().Last+1)
	names := make([]graph.Attr, len(nodes))
	nameSymbol := from.Symbol(nameAttribute)
	for n := range from.Nodes() {
		name := ""
		for _, a := range from.Attrs(n) {
			if a.Name == nameSymbol && a.Kind == graph.KindString {
				names[n], name = a, from.Value(a).Text()
				break
			}
		}
		if name == "" {
			name = rename(n)
		}
		nodes[n] = b.Node(name)
	}
	for n := range from.Nodes() {
		for _, a := range from.Attrs(n) {
			if a != names[n] {
				b.Add(nodes[n], b.Symbol(from.Text(a.Name)), from.Value(a))
			}
		}
		for _, l := range from.Out(n) {
			if err := b.LinkWeighted(nodes[n], b.Symbol(from.Text(l.Relation)), nodes[l.Node], l.Weight); err != nil {
				return err
			}
		}
	}
	return nil
}
