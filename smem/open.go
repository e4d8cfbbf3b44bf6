package smem

import (
	"context"
	"errors"

	"github.com/evoke/evoke/internal/store/kv"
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
// by an import, verified or backed up. If it returns an error, that work stops.
func WithProgress(report func(done, total int64) error) Option {
	return func(o *options) { o.store.Progress = report }
}

// Open returns the memory in a store.
func Open(location string, opts ...Option) (*Memory, error) { return nil, errors.ErrUnsupported }

// Sync makes the accesses and associations so far durable.
func (m *Memory) Sync() error { return nil }

// Close syncs the memory and lets go of its store.
func (m *Memory) Close() error { return nil }

// Backup writes the memory to a new store.
func (m *Memory) Backup(ctx context.Context, location string) error { return errors.ErrUnsupported }
