package format

import (
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// Between names the first link that joins two nodes, for showing a path. It is
// backward if the only ones point from b to a.
func Between(g *graph.Snapshot, a, b graph.Node) (relation string, backward bool) {
	for i, links := range [][]graph.Link{g.Out(a), g.In(a)} {
		if at := slices.IndexFunc(links, func(l graph.Link) bool { return l.Node == b }); at >= 0 {
			return g.Text(links[at].Relation), i == 1
		}
	}
	return "", false
}
