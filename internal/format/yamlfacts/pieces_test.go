package yamlfacts

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
)

// outcome reads text in pieces of the given size, and counts those that it read.
func outcome(t *testing.T, text string, size int) (result string, pieces int) {
	var b graph.Builder
	var out strings.Builder
	count := func(int64) error { pieces++; return nil }
	if err := readFile(&b, "f", []byte(text), func(note string) { fmt.Fprintln(&out, note) }, count, size); err != nil {
		return err.Error(), pieces
	}
	g, err := b.Build()
	require.NoError(t, err)
	require.NoError(t, Encoder(g).Write(t.Context(), &out, g))
	return out.String(), pieces
}

var piecesRead = map[string]int{
	"a: {p: {node: c}}\nb:\n- {x: 1}\n- {y: {z: 2}}\n\n# note\nc: {p: {node: d}}\n": 3,
	"# head\nknowledge:\n  a:\n    t: |\n      b: 1\n  ? b\n  : {x: 1}\n":           2,
	"knowledge:\n  a: {}\n  b: {p: {node: a, weight: -1}}\n  c: 3\n":                3,
	"a: {}\nb: {t: 'x\nc: y'}\n":                1,
	"a: {}\nb: {}\na: {}\n":                     2,
	"a: &x {p: 1}\nb: *x\n":                     0,
	"a: {}\nb: {}\n---\nc: {}\n":                0,
	"knowledge:\n  a: {}\n  b: {}\nrules: {}\n": 0,
	"rules: {a: 1}\nknowledge:\n  a: {}\n":      0,
}

func TestPiecesReadLikeTheWhole(t *testing.T) {
	for text, want := range piecesRead {
		whole, _ := outcome(t, text, len(text))
		got, pieces := outcome(t, text, 1)
		assert.Equal(t, whole, got, text)
		assert.Equal(t, want, pieces, text)
	}
}
