// Package store keeps a memory in a back end: a file, or a database that several
// processes share. Both hold the same rows, which layout.go lists.
//
// The facts are stored by transaction (commit.go) or in bulk (fill.go), and read
// whole (audit.go) or on demand (reader.go). Accesses and associations are
// written behind, in batches (usage.go).
package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

const (
	// flushInterval is how often accesses and associations are written.
	flushInterval = time.Second
	// followInterval is how often a shared store is asked what others have written.
	followInterval = 100 * time.Millisecond

	defaultCacheBytes = 128 << 20
)

// Options say how a store is opened. Package smem documents them.
type Options struct {
	kv.Access
	OnDemand   bool
	CacheBytes int64 // 0 is the default
	Progress   Progress
}

// Store is an open store. It is safe for many goroutines.
type Store struct {
	// DB is the facts. It must be written to only inside [Store.Write].
	DB *graph.DB
	// Usage keeps the tables that Open was given.
	Usage *Usage

	name    string
	options Options
	backend kv.Backend
	shared  bool
	cache   *cache // nil if the facts are loaded
	opened  kv.Version

	writing sync.Mutex // held while facts changes
	facts   atomic.Pointer[reader]

	saving     sync.Mutex // held while traversals changes
	traversals atomic.Pointer[kv.State]

	closed atomic.Bool
	stop   context.CancelFunc
	tasks  sync.WaitGroup
}

// Open opens a store, and keeps tables in step with it.
func Open(location string, o Options, tables *Tables, log zerolog.Logger) (*Store, error) {
	if o.CacheBytes < 0 {
		return nil, errors.New("the size of a store's cache must be 0 or more")
	}
	backend, err := openBackend(location, o.Access)
	if err != nil {
		return nil, err
	}
	s := &Store{name: Name(location), options: o, backend: backend, shared: backend.Shared()}
	if err := s.start(tables); err != nil {
		return nil, errors.Join(err, backend.Close())
	}
	ctx, stop := context.WithCancel(context.Background())
	s.stop = stop
	if !o.ReadOnly {
		s.tasks.Go(func() { repeat(ctx, flushInterval, s.Usage.flush, log) })
	}
	if s.shared {
		s.tasks.Go(func() { repeat(ctx, followInterval, s.follow, log) })
	}
	return s, nil
}

func (s *Store) start(tables *Tables) error {
	var states [kv.Spaces]kv.State
	for space := range kv.Spaces {
		news, err := s.backend.Since(space, 0)
		if err != nil {
			return err
		}
		states[space] = news.State
	}
	s.traversals.Store(&states[kv.Traversals])
	size, ok := readSize(states[kv.Facts].Summary)
	if !ok {
		return s.damaged("its counts cannot be read")
	}
	r := s.publish(states[kv.Facts], size)
	s.opened = r.Version
	if s.options.OnDemand || s.shared {
		s.cache = newCache(cmp.Or(s.options.CacheBytes, defaultCacheBytes), r.Version)
		s.DB = graph.OnDemand(r, size, graph.Version(r.Version))
	} else if err := s.load(r); err != nil {
		return err
	}
	s.Usage = &Usage{store: s, tables: tables, lazy: s.cache != nil}
	return s.Usage.start(states[kv.Usage])
}

func (s *Store) load(r *reader) error {
	if err := s.backend.Check(); err != nil {
		return err
	}
	var b graph.Builder
	if err := s.audit(r, &b, s.options.Progress); err != nil {
		return err
	}
	g, err := b.Build()
	if err != nil {
		return s.damaged(err.Error())
	}
	s.DB = graph.New(g, graph.Version(r.Version))
	return nil
}

// repeat does a task until ctx ends. It logs only the first failure of a run of them.
func repeat(ctx context.Context, interval time.Duration, task func() error, log zerolog.Logger) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for failing := false; ctx.Err() == nil; {
		select {
		case <-ctx.Done():
		case <-ticker.C:
			err := task()
			if err != nil && !failing && ctx.Err() == nil {
				log.Error().Err(err).Msg("the store failed; trying again")
			}
			failing = err != nil
		}
	}
}

func (s *Store) publish(state kv.State, size graph.Size) *reader {
	r := &reader{s, state, size}
	s.facts.Store(r)
	return r
}

// Write calls write when DB is up to date and no other writer, in any process,
// can change it. If a database fails for a passing reason, it calls it again.
func (s *Store) Write(write func(graph.Writer) error) error {
	s.writing.Lock()
	defer s.writing.Unlock()
	if err := s.writable(); err != nil {
		return err
	}
	return s.backend.Write(kv.Facts, s.facts.Load().Version, func(news kv.News, commit kv.Commit) error {
		if err := s.catchUp(news); err != nil {
			return err
		}
		return write(writer{s, commit})
	})
}

func (s *Store) writable() error {
	switch {
	case s.closed.Load():
		return s.named(kv.ErrClosed)
	case s.options.ReadOnly:
		return s.named(kv.ErrReadOnly)
	}
	return nil
}

// follow takes in what other processes have written.
func (s *Store) follow() error {
	news, err := s.backend.Since(kv.Facts, s.facts.Load().Version)
	if err == nil && news.Version > s.facts.Load().Version {
		s.writing.Lock()
		err = s.catchUp(news)
		s.writing.Unlock()
	}
	if err != nil {
		return err
	}
	return s.Usage.follow()
}

// catchUp needs the writing lock. The news may begin before the present version.
func (s *Store) catchUp(news kv.News) error {
	if news.Version <= s.facts.Load().Version {
		return nil
	}
	size, ok := readSize(news.Summary)
	if !ok {
		return s.damaged("its counts cannot be read")
	}
	stale, known := readChanges(news)
	if known {
		s.cache.forget(stale.keys, news.Version)
	} else {
		s.cache.forgetAll(news.Version)
		stale.moved = nil
	}
	s.DB.Follow(s.publish(news.State, size), size, graph.Version(news.Version), stale.moved)
	return nil
}

// Sync writes the usage so far, and takes in what others have written.
func (s *Store) Sync() error {
	if s.closed.Load() {
		return s.named(kv.ErrClosed)
	}
	if err := s.Usage.sync(); err != nil || !s.shared {
		return err
	}
	return s.follow()
}

// Close writes the usage so far, and closes the back end. It waits for a write
// that is under way.
func (s *Store) Close() error {
	s.writing.Lock()
	closed := s.closed.Swap(true)
	s.writing.Unlock()
	if closed {
		return nil
	}
	s.stop()
	defer s.tasks.Wait()
	err := errors.Join(s.Usage.sync(), s.backend.Close())
	if s.cache != nil {
		s.cache.forgetAll(math.MaxUint64) // Frees it, and keeps it empty.
	}
	return err
}

func (s *Store) named(err error) error { return fmt.Errorf("%s: %w", s.name, err) }

func (s *Store) damaged(how string) error { return s.named(fmt.Errorf("%w: %s", kv.ErrDamaged, how)) }

func (s *Store) badRow(key []byte) error {
	return s.damaged(fmt.Sprintf("the row with key %.24x is missing or malformed", key))
}
