package store

import (
	"cmp"
	"context"
	"iter"

	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

// Progress is told how far some long work has come, and may stop it with an
// error. It may be nil.
type Progress func(done, total int64) error

// over passes on the rows of a graph of the given size, and reports as it goes.
// The count is of symbols and nodes, as the index after them is quick.
func (p Progress) over(rows iter.Seq2[kv.Row, error], size graph.Size) iter.Seq2[kv.Row, error] {
	if p == nil {
		return rows
	}
	const every = 4096
	return func(yield func(kv.Row, error) bool) {
		count, total := int64(0), 2*int64(size.Symbols)+int64(size.Last)
		for row, err := range rows {
			if count++; err == nil && count%every == 1 {
				err = p(min(count, total), total)
			}
			if !yield(row, err) || err != nil {
				return
			}
		}
		if err := p(total, total); err != nil {
			yield(kv.Row{}, err)
		}
	}
}

// until returns a Progress that also stops the work when ctx ends.
func (p Progress) until(ctx context.Context) Progress {
	return func(done, total int64) error {
		if p == nil || ctx.Err() != nil {
			return ctx.Err()
		}
		return p(done, total)
	}
}

// until passes on rows, and fails when ctx ends.
func until(ctx context.Context, rows iter.Seq2[kv.Row, error]) iter.Seq2[kv.Row, error] {
	return func(yield func(kv.Row, error) bool) {
		for row, err := range rows {
			if err = cmp.Or(err, ctx.Err()); !yield(row, err) || err != nil {
				return
			}
		}
	}
}
