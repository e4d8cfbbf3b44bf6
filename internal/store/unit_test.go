package store

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/assoc"
	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

func TestNamesHidePasswords(t *testing.T) {
	for location, want := range map[string]string{
		"my@facts?.db":                          "my@facts?.db",
		"postgres://db:5432/memory":             "postgres://db:5432/memory",
		"postgresql://me:secret@db/memory":      "postgresql://db/memory",
		"POSTGRES://me:se@cr/et@db/memory":      "POSTGRES://db/memory",
		"postgres://db/memory?password=secret":  "postgres://db/memory",
		"postgres://db/memory?password=se@cret": "postgres://…",
		"postgres://me:se?cret@db/memory":       "postgres://…",
	} {
		assert.Equal(t, want, Name(location))
	}
}

func TestTheCacheKeepsToItsBudgetAndItsVersions(t *testing.T) {
	c := newCache(10_000, 1)
	hot := []byte("hot")
	c.put(hot, 1, &item{text: "old"})
	for i := range 1000 {
		require.NotNil(t, c.get(hot, 1))
		c.put(fmt.Append(nil, i), 1, &item{holders: make([]graph.Node, i%50)})
		require.LessOrEqual(t, c.bytes, c.budget)
		require.Len(t, c.items, len(c.ring))
	}
	c.forget([][]byte{hot}, 2)
	c.put(hot, 1, &item{text: "read just before the commit"})
	assert.Nil(t, c.get(hot, 2))
	c.put(hot, 2, &item{text: "new"})
	assert.Nil(t, c.get(hot, 1))
	assert.Equal(t, "new", c.get(hot, 3).text)
}

func TestChunksStayLargeAndFewAreRewritten(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	list, next := make([]int, 20*chunkItems), 20*chunkItems
	for i := range list {
		list[i] = i
	}
	var stored [][]int
	write := func(items []int) chunk {
		stored = append(stored, items)
		return chunk{uint32(len(stored) - 1), len(items)}
	}
	directory := recut(nil, nil, list, write)
	for range 600 {
		after, written := slices.Clone(list), len(stored)
		if at := r.IntN(len(list)); r.IntN(3) == 0 {
			after = slices.Delete(after, at, at+1)
		} else {
			after, next = slices.Insert(after, []int{0, at, len(list)}[r.IntN(3)], next), next+1
		}
		directory, list = recut(directory, list, after, write), after
		require.LessOrEqual(t, len(stored)-written, 2)
		var joined []int
		for _, c := range directory {
			joined = append(joined, stored[c.id]...)
		}
		require.True(t, slices.Equal(list, joined))
	}
	assert.Less(t, len(directory), 45)
}

// failing is a shared back end that cannot be written.
type failing struct {
	kv.Backend
	err error
}

func (f *failing) Write(kv.Space, kv.Version, func(kv.News, kv.Commit) error) error { return f.err }

func TestUnsentUsageWaitsUnlessItMayHaveArrived(t *testing.T) {
	backend := &failing{err: kv.ErrUnavailable}
	u := &Usage{store: &Store{backend: backend, shared: true}, tables: new(Tables), lazy: true}
	require.NoError(t, u.start(kv.State{View: kv.Empty{}}))
	for at := range 3 {
		u.Access(1, bla.Time(at), bla.Exact)
		u.Associate(1, func(l *assoc.List) { l.Add(2, 5) })
		require.ErrorIs(t, u.flush(), kv.ErrUnavailable)
	}
	u.unload([]graph.Node{1})
	u.Load(1)
	assert.Equal(t, []bla.Time{2, 1, 0}, u.tables.Histories.Read(1, bla.Exact, nil).Latest)
	assert.Equal(t, []spread.Amount{15}, u.tables.list(1).Strengths)

	backend.err = kv.ErrInDoubt
	require.Error(t, u.flush())
	assert.ErrorIs(t, u.sync(), kv.ErrInDoubt)
	assert.NoError(t, errors.Join(u.sync(), u.flush()))
}

// A database's rows have no checksum of ours, so any bytes may come.
func FuzzRows(f *testing.F) {
	record := graph.Record{Exists: true, Name: 1, Attrs: []graph.Attr{{Name: 2, Kind: graph.KindFloat}}, Out: []graph.Link{{Node: 1 << 31, Relation: 2}}}
	f.Add(appendRecordRows(nil, &graph.Edit{Node: 1, After: record}, chunks{})[0].Value)
	f.Add(historyOf(1, bla.History{Count: 1, Latest: []bla.Time{1}}).Value)
	f.Add([]byte{1, 0, 3, 0, 2, 0})
	f.Fuzz(func(t *testing.T, value []byte) {
		readHistory(value)
		readAssociations(value)
		readChanges(kv.News{Changes: [][]byte{value}})
		r, long, ok := readHead(value)
		if keys := long.keys(1, graph.AllParts); len(keys) > 0 {
			readChunks(&r, long, graph.AllParts, slices.Repeat([][]byte{value}, len(keys)))
		} else if ok && max(len(r.Attrs), len(r.Out), len(r.In)) <= chunkItems {
			again, _, ok := readHead(appendRecordRows(nil, &graph.Edit{Node: 1, After: r}, chunks{})[0].Value)
			require.True(t, ok)
			require.Equal(t, fmt.Sprint(r), fmt.Sprint(again))
		}
	})
}
