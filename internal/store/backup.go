package store

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/evoke/evoke/internal/store/file"
	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

// contents is the batch that fills each space of a new store.
type contents [kv.Spaces]kv.Batch

// Backup copies the store, row by row, to a new one. Writes go on meanwhile.
func (s *Store) Backup(ctx context.Context, location string) error {
	if err := s.Sync(); err != nil {
		return err
	}
	// Usage is taken before facts, so that it speaks of no node that they lack.
	states := [kv.Spaces]kv.State{kv.Traversals: *s.traversals.Load(), kv.Usage: s.Usage.state.Load().State}
	if err := s.Sync(); err != nil {
		return err
	}
	facts := s.facts.Load()
	states[kv.Facts] = facts.State
	var c contents
	for space, state := range states {
		c[space] = kv.Batch{Version: state.Version, Summary: state.Summary, Bulk: kv.All(state.View)}
	}
	c[kv.Facts].Bulk = s.options.Progress.over(c[kv.Facts].Bulk, facts.size)
	return c.writeTo(ctx, location)
}

// Save writes a memory in RAM to a new store.
func Save(ctx context.Context, location string, g *graph.Snapshot, tables *Tables, progress Progress) error {
	var c contents
	if g.Size().Last != graph.None {
		c[kv.Facts] = wholeGraph(g, 1, progress)
	}
	summary := usageSummary{tables.Clock.Load(), !tables.Associations.Empty()}
	c[kv.Usage] = kv.Batch{Version: 1, Summary: summary.encode(), Bulk: infallible(tables.rows())}
	return c.writeTo(ctx, location)
}

// writeTo gives a file its name only when it is whole.
func (c *contents) writeTo(ctx context.Context, location string) error {
	if IsURL(location) {
		return c.fill(ctx, location)
	}
	if _, err := os.Lstat(location); err == nil {
		return fmt.Errorf("%s: %w", location, fs.ErrExist)
	}
	partial := location + ".partial-" + rand.Text()[:8]
	defer func() { _ = os.Remove(partial) }()
	if err := c.fill(ctx, partial); err != nil {
		return err
	}
	// A link refuses a name that was taken meanwhile, but not every disk has links.
	err := os.Link(partial, location)
	if err != nil && !errors.Is(err, fs.ErrExist) {
		err = os.Rename(partial, location)
	}
	file.SyncFolder(location)
	return err
}

func (c *contents) fill(ctx context.Context, location string) (err error) {
	backend, err := openBackend(location, kv.Access{})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, backend.Close()) }()
	taken := fmt.Errorf("%s: it holds a memory (%w)", Name(location), fs.ErrExist)
	for space := range kv.Spaces {
		if news, err := backend.Since(space, 0); err != nil || news.Version > 0 {
			return cmp.Or(err, taken)
		}
	}
	for space, batch := range c {
		err := backend.Write(kv.Space(space), 0, func(news kv.News, commit kv.Commit) error {
			if news.Version > 0 {
				return taken
			} else if batch.Version == 0 {
				return nil
			}
			cancellable := batch
			cancellable.Bulk = until(ctx, batch.Bulk)
			_, err := commit(cancellable)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}
