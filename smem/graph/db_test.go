package graph

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAFailedStepFailsTheTransaction(t *testing.T) {
	for name, c := range map[string]struct {
		step func(*Tx, Node)
		want error
	}{
		"unknown node":    {func(tx *Tx, n Node) { tx.Link(n, "r", 99) }, ErrNoNode},
		"deleted node":    {func(tx *Tx, n Node) { tx.Delete(n); tx.Add(n, "a", Int(1)) }, ErrNoNode},
		"negative weight": {func(tx *Tx, n Node) { tx.LinkWeighted(n, "r", n, -1) }, ErrWeight},
		"NaN weight":      {func(tx *Tx, n Node) { tx.LinkWeighted(n, "r", n, math.NaN()) }, ErrWeight},
		"zero value":      {func(tx *Tx, n Node) { tx.Add(n, "a", Value{}) }, ErrNoValue},
	} {
		db := New(nil, 0)
		err := db.Update(nil, func(tx *Tx) error { c.step(tx, tx.Node("n")); return nil })
		assert.ErrorIs(t, err, c.want, name)
		assert.Equal(t, Size{}, db.Snapshot().Size(), name)
	}
}

type brokenStore struct {
	mirror
	frozen
}

var errDisk = errors.New("disk")

func (brokenStore) Commit(*Change) (Reader, error)      { return nil, errDisk }
func (brokenStore) Record(Node, Parts) (*Record, error) { return nil, errDisk }

func TestStoreFailuresBecomeErrors(t *testing.T) {
	store := brokenStore{}
	db := New(nil, 0)
	add := func(tx *Tx) error { tx.Node("n"); return nil }
	require.ErrorIs(t, db.Update(store, add), errDisk)
	assert.Equal(t, None, db.Snapshot().Find("n"))
	require.NoError(t, db.Update(nil, add))

	err := OnDemand(store, Size{Last: 1}, 0).Update(store, func(tx *Tx) error { tx.Clear(1); return nil })
	assert.ErrorIs(t, err, errDisk)
}

func TestCopiesDoNotSeeEachOther(t *testing.T) {
	write := func(db *DB, name string) {
		require.NoError(t, db.Update(nil, func(tx *Tx) error { tx.Link(tx.Node("hub"), "r", tx.Node(name)); return nil }))
	}
	a := New(nil, 0)
	write(a, "first")
	b := New(a.Snapshot(), 0)
	write(a, "in a")
	write(b, "in b")
	assert.Equal(t, "in a", a.Snapshot().Name(a.Snapshot().Out(1)[1].Node))
	assert.Equal(t, "in b", b.Snapshot().Name(b.Snapshot().Out(1)[1].Node))
	assert.Zero(t, b.Snapshot().Symbol("in a"))
}

func TestReadersSeeWholeTransactions(t *testing.T) {
	db := New(nil, 0)
	const writes = 1500
	var wg sync.WaitGroup
	for range 2 {
		wg.Go(func() {
			for done := false; !done; {
				s := db.Snapshot()
				count := int(s.Version())
				key, _ := s.Attr("kind", String("spoke"))
				done = count == writes || !assert.Len(t, s.Holders(nil, key), count) ||
					!assert.Len(t, s.Out(s.Find("hub")), count) || !assert.Equal(t, None, s.Find(fmt.Sprint(count)))
			}
		})
	}
	for i := range writes {
		require.NoError(t, db.Update(nil, func(tx *Tx) error {
			spoke := tx.Node(fmt.Sprint(i))
			tx.Add(spoke, "kind", String("spoke"))
			tx.Link(tx.Node("hub"), "r", spoke)
			return nil
		}))
	}
	wg.Wait()
}

func TestBuilderRefusesForeignNodes(t *testing.T) {
	var b Builder
	b.Link(b.Node("a"), b.Symbol("r"), 7)
	_, err := b.Build()
	assert.ErrorIs(t, err, ErrNoNode)

	empty, err := b.Build()
	require.NoError(t, err)
	assert.Equal(t, Size{}, empty.Size())
	assert.Empty(t, empty.Holders(nil, Attr{Name: 1}))
}

func TestValuesShowTheirKind(t *testing.T) {
	tenth := 0.1
	assert.Equal(t, "1 1.0 1 @1 0.30000000000000004",
		fmt.Sprint(Int(1), Float(1), String("1"), To(1), Float(tenth+0.2)))
}
