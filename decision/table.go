package decision

import (
	"math/bits"

	"github.com/evoke/evoke/wm"
)

// table is a read-only map from values, several times quicker than Go's.
type table[T any] []tableCell[T]

type tableCell[T any] struct {
	key  wm.Value
	item T
}

func newTable[T any](items map[wm.Value]T) table[T] {
	if len(items) == 0 {
		return nil
	}
	t := make(table[T], 2<<bits.Len(uint(len(items))))
	for key, item := range items {
		*t.cell(key) = tableCell[T]{key, item}
	}
	return t
}

// cell returns the cell of key, or an empty one. The table must not be nil.
func (t table[T]) cell(key wm.Value) *tableCell[T] {
	for i := int(key.Hash()); ; i++ {
		if c := &t[i&(len(t)-1)]; c.key == key || c.key.IsZero() {
			return c
		}
	}
}
