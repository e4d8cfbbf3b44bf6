package source

import (
	"context"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

const partOf = "http://e/partOf"

// countingStore holds any number of strings, of which the first is an attribute
// and the name of node 1.
type countingStore struct {
	graph.Reader
	texts, counts int
}

func (c *countingStore) snapshot(symbols int) *graph.Snapshot {
	return graph.OnDemand(c, graph.Size{Nodes: 1, Last: 1, Symbols: symbols}, 1).Snapshot()
}

func (c *countingStore) Text(s graph.Symbol) (string, error) {
	if c.texts++; s == 1 {
		return partOf, nil
	}
	return "string " + strconv.Itoa(int(s)), nil
}

func (*countingStore) Symbol(text string) (graph.Symbol, error) {
	return map[string]graph.Symbol{partOf: 1}[text], nil
}

func (*countingStore) Named(s graph.Symbol) (graph.Node, error) {
	return map[graph.Symbol]graph.Node{1: 1}[s], nil
}

func (c *countingStore) Count(key graph.Attr) (int, error) {
	c.counts++
	return map[graph.Symbol]int{1: 1}[key.Name], nil
}

func TestAStoreIsAskedAboutFewAttributes(t *testing.T) {
	var store countingStore
	g := store.snapshot(5000)
	name, err := Attribute(g, "partOf")
	require.NoError(t, err)
	assert.Equal(t, partOf, name)
	_, err = Attribute(g, "patrOf")
	require.EqualError(t, err, `unknown attribute "patrOf" (did you mean "partOf"?)`)
	assert.Less(t, store.counts, 10)
}

func TestAVeryLargeStoreIsNotSearched(t *testing.T) {
	var store countingStore
	g := store.snapshot(maxSearched + 1)
	_, err := Node(g, "partOf")
	require.ErrorIs(t, err, ErrUnknown)
	require.ErrorContains(t, err, "too large to search, so give its full name or its label")
	_, err = Attribute(g, "partOf")
	require.ErrorIs(t, err, errUnsearched)

	nodes, err := Nodes(g, []string{partOf, "<" + partOf + ">"})
	require.NoError(t, err)
	assert.Equal(t, []graph.Node{1, 1}, nodes)
	name, err := Attribute(g, "<"+partOf+">")
	require.NoError(t, err)
	assert.Equal(t, partOf, name)
	assert.Zero(t, store.texts)
}

func TestAnInterruptedImportLeavesNoNewStore(t *testing.T) {
	into := filepath.Join(t.TempDir(), "new.db")
	opts := Options{Stdin: strings.NewReader("a: {b: c}"), Memory: []smem.Option{smem.WithProgress(func(_, _ int64) error {
		if _, err := os.Stat(into); err == nil {
			return context.Canceled
		}
		return nil
	})}}
	_, err := Import(t.Context(), []string{"-"}, into, opts)
	require.ErrorIs(t, err, context.Canceled)
	assert.NoFileExists(t, into)
}
