package smem

import (
	"context"

	"github.com/evoke/evoke/internal/store"
	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

// The errors of stores. Each comes wrapped with the store's name.
var (
	// ErrInUse means that another process, or another Memory, has the file open.
	// Any number may read a file at once, but a writer has it alone.
	ErrInUse = kv.ErrInUse
	// ErrNotStore means that a file is something other than a store.
	ErrNotStore = kv.ErrNotStore
	// ErrDamaged means that a store is truncated, or fails a check.
	ErrDamaged = kv.ErrDamaged
	// ErrNewerFormat means that a store needs a later version of Evoke.
	ErrNewerFormat = kv.ErrNewerFormat
	// ErrReadOnly means that a memory opened with [ReadOnly] was asked to write.
	ErrReadOnly = kv.ErrReadOnly
	// ErrClosed means that a memory needed its store after [Memory.Close].
	ErrClosed = kv.ErrClosed
	// ErrUnavailable means that a database stayed out of reach. Nothing was written.
	ErrUnavailable = kv.ErrUnavailable
	// ErrInDoubt means that a database went away during a commit and stayed away,
	// so that the write may have happened, whole, or not at all.
	ErrInDoubt = kv.ErrInDoubt
)

// OnDemand makes [Open] read a file's nodes as they are needed, through a
// bounded cache, where it would load them all. A database is always read so.
func OnDemand() Option { return func(o *options) { o.store.OnDemand = true } }

// WithCacheSize bounds the cache of a store that is read on demand. The default
// is 128 MiB.
func WithCacheSize(bytes int64) Option { return func(o *options) { o.store.CacheBytes = bytes } }

// ReadOnly makes [Open] leave the store as it is. Writes fail with
// [ErrReadOnly]; accesses and associations count, but only in RAM. It implies
// [MustExist].
func ReadOnly() Option { return func(o *options) { o.store.ReadOnly = true } }

// MustExist makes [Open] fail with [io/fs.ErrNotExist] where it would make a
// new store.
func MustExist() Option { return func(o *options) { o.store.MustExist = true } }

// WithProgress has report called now and then while a store is loaded, filled
// by an import, verified, backed up or given its traversals.
// If it returns an error, that work stops.
func WithProgress(report func(done, total int64) error) Option {
	return func(o *options) { o.store.Progress = report }
}

// Open returns the memory in a store, and makes the store if there is none. The
// caller must close it.
//
// location is the path of a file, or a postgres:// URL in a program that imports
// package smem/postgres. A store keeps facts, accesses, associations and the
// clock, but not settings: the memory starts with the [DefaultSettings].
func Open(location string, opts ...Option) (*Memory, error) {
	o := gather(opts)
	m := newMemory(nil, o)
	s, err := store.Open(location, o.store, &m.usage.Tables, o.log)
	if err != nil {
		return nil, err
	}
	m.store, m.db, m.usage.kept = s, s.DB, s.Usage
	g := m.db.Snapshot()
	m.log.Debug().Str("store", store.Name(location)).Int("nodes", g.Size().Nodes).Bool("on_demand", g.OnDemand()).Msg("opened")
	return m, nil
}

// Sync makes the accesses, associations and clock so far durable. Without it
// they are written once a second. In a database it also takes in all that other
// processes have committed or synced. In RAM it does nothing.
func (m *Memory) Sync() error {
	if m.store == nil {
		return nil
	}
	return m.store.Sync()
}

// Close syncs the memory and lets go of its store. In RAM, or a second time, it
// does nothing.
func (m *Memory) Close() error {
	if m.store == nil {
		return nil
	}
	return m.store.Close()
}

// Backup copies the memory, whether it is in RAM or has a store, to a new file or
// an empty database. Reads and writes go on meanwhile. If the location is taken,
// the error is [io/fs.ErrExist].
func (m *Memory) Backup(ctx context.Context, location string) (err error) {
	defer graph.Catch(&err)
	if m.store == nil {
		return store.Save(ctx, location, m.db.Snapshot(), &m.usage.Tables, m.progress)
	}
	return m.store.Backup(ctx, location)
}

// Verify reads all of the memory's store, and returns [ErrDamaged] unless every
// checksum holds and its links and indexes agree. In RAM it does nothing.
func (m *Memory) Verify(ctx context.Context) error {
	if m.store == nil {
		return nil
	}
	return m.store.Verify(ctx)
}

// SaveTraversals keeps the traversal from every node, under the memory's settings,
// in its store. Sessions with the same traversal settings then read them where
// they would walk the graph, which pays if that is read on demand. One that a
// write has made stale is never used. In RAM it does nothing.
func (m *Memory) SaveTraversals(ctx context.Context) error {
	if m.store == nil {
		return nil
	}
	return m.store.SaveTraversals(ctx, m.Settings().Traversal)
}
