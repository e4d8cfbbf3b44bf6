// Package soarfacts moves facts between Evoke and Soar: it writes the text of
// smem --add, and reads Soar's SQLite databases.
//
// Soar knows a node only by its number, and the node @12 is named "@12" here.
// Any other name travels as the attribute evoke-name.
package soarfacts

import (
	"strconv"
	"strings"

	"github.com/evoke/evoke/internal/format"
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
	nameSymbol := from.Symbol(nameAttribute)
	nameOf := func(n graph.Node) (graph.Attr, bool) {
		for _, a := range from.Attrs(n) {
			if a.Name == nameSymbol && a.Kind == graph.KindString {
				return a, true
			}
		}
		return graph.Attr{}, false
	}
	name := func(n graph.Node) string {
		if a, ok := nameOf(n); ok && from.Value(a).Text() != "" {
			return from.Value(a).Text()
		}
		return rename(n)
	}
	return format.Copy(b, from, name, func(n graph.Node, a graph.Attr) bool {
		if a.Name != nameSymbol {
			return true
		}
		first, _ := nameOf(n)
		return a != first
	})
}
