package spread

import (
	"maps"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
)

func FuzzDecodeTraversal(f *testing.F) {
	var b graph.Builder
	x, y, z := b.NewNode(), b.NewNode(), b.NewNode()
	for _, link := range [][2]graph.Node{{x, y}, {x, z}, {y, x}} {
		b.Link(link[0], b.Symbol("r"), link[1])
	}
	g, err := b.Build()
	require.NoError(f, err)
	for n, encoded := range NewCache(DefaultSettings()).Encoded(g) {
		want := maps.Collect(Traverse(g, n, DefaultSettings()).Recipients())
		require.Equal(f, want, maps.Collect(decodeTraversal(encoded, 0, z).Recipients()))
		f.Add(encoded)
	}
	f.Fuzz(func(t *testing.T, encoded []byte) {
		if traversal := decodeTraversal(encoded, 0, z); traversal != nil {
			for n := range traversal.Recipients() {
				require.True(t, g.Exists(n))
			}
		}
	})
}
