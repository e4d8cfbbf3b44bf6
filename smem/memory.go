// Package smem is a semantic memory for Go programs to embed: it stores a graph
// of facts, and recalls the node that best fits a cue, given what has been used
// lately and what is in the context now.
//
// A [Memory] holds the facts, and is safe for many goroutines. [Memory.Update]
// changes them. Each goroutine queries through its own [Session], which holds
// its context. Use and context only rank nodes; nothing decays away.
package smem

import (
	"errors"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/store"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

var (
	// ErrNoMatch means that no node matches a cue, or none is active enough.
	ErrNoMatch = errors.New("no node matches the cue")
	// ErrNoNode means that a node was never stored, or has been deleted.
	ErrNoNode = graph.ErrNoNode
	// ErrInvalidCue means that a cue cannot be matched as it is written.
	ErrInvalidCue = cue.ErrInvalid
	// ErrInvalidSetting means that a setting or a strength is out of range.
	ErrInvalidSetting = errors.New("invalid setting")
)

// Tx is a transaction; see [Memory.Update], and [graph.Tx] for its methods.
type Tx = graph.Tx

// Memory is a graph of facts, with each node's history of use.
type Memory struct {
	db       *graph.DB
	usage    *usage
	store    *store.Store // nil in RAM
	log      zerolog.Logger
	now      func() bla.Time // nil for logical time
	progress store.Progress

	mu         sync.Mutex
	settings   Settings
	caches     []sharedCache // the latest last
	resonators []sharedResonator
}

type sharedCache struct {
	settings spread.Settings
	cache    *spread.Cache
}

// Option changes how a memory is opened.
type Option func(*options)

type options struct {
	log   zerolog.Logger
	now   func() bla.Time
	store store.Options
}

func gather(opts []Option) options {
	o := options{log: zerolog.Nop()}
	for _, set := range opts {
		set(&o)
	}
	return o
}

// WithLogger gives the memory a log. Without one it is silent.
func WithLogger(log zerolog.Logger) Option { return func(o *options) { o.log = log } }

// WithClock takes the time of each query and access from now, such as
// [WallClock]. Without it, time is logical: it starts at 1 and ticks once for
// each [Session.Retrieve].
func WithClock(now func() bla.Time) Option { return func(o *options) { o.now = now } }

// WallClock returns the seconds since 1970.
func WallClock() bla.Time { return bla.Time(time.Now().UnixMicro()) / 1e6 }

// New returns an empty memory in RAM, with the [DefaultSettings].
func New(opts ...Option) *Memory { return newMemory(graph.New(nil, 0), gather(opts)) }

func newMemory(db *graph.DB, o options) *Memory {
	return &Memory{db: db, usage: new(usage), log: o.log, now: o.now, progress: o.store.Progress, settings: DefaultSettings()}
}

// Fork returns a memory in RAM that starts with m's facts, settings, accesses
// and associations. The two share the bulk of their facts, so a fork is cheap,
// but neither sees what the other does from then on. A store that is read
// on demand is first read whole.
func (m *Memory) Fork() (fork *Memory, err error) {
	defer graph.Catch(&err)
	fork = newMemory(graph.New(m.db.Snapshot(), 0), options{log: m.log, now: m.now})
	fork.settings = m.Settings()
	if fork.usage, err = m.usage.clone(); err != nil {
		return nil, err
	}
	return fork, nil
}

// Update runs a transaction. It commits if write returns nil and none of its
// steps failed; otherwise nothing changes. Transactions run one at a time, so
// write must not start another. Readers never wait for it.
//
// With a store, a commit is durable when Update returns. A database may ask for
// a transaction to be tried again, so write may be called more than once.
func (m *Memory) Update(write func(tx *Tx) error) error {
	return m.write(func(w graph.Writer) error { return m.db.Update(w, write) })
}

func (m *Memory) write(write func(graph.Writer) error) error {
	if m.store == nil {
		return write(nil)
	}
	return m.store.Write(write)
}

// Import adds every fact of a graph, or none. Nodes that have the same name are
// the same node, so importing named facts again changes nothing.
func (m *Memory) Import(g *graph.Snapshot) error {
	if err := m.write(func(w graph.Writer) error { return m.db.Import(w, g) }); err != nil {
		return err
	}
	m.log.Debug().Int("nodes", g.Size().Nodes).Int("links", g.Size().Links).Msg("imported")
	return nil
}

// View calls read with the facts as they are now. Later writes do not show in
// the snapshot, and do not wait for it.
func (m *Memory) View(read func(g *graph.Snapshot) error) (err error) {
	defer graph.Catch(&err)
	return read(m.db.Snapshot())
}

// Find returns the node with this name, or [ErrNoNode].
func (m *Memory) Find(name string) (n graph.Node, err error) {
	defer graph.Catch(&err)
	if n = m.db.Snapshot().Find(name); n == graph.None {
		err = noNodeNamed(name)
	}
	return n, err
}

// History returns the accesses of a node.
func (m *Memory) History(n graph.Node) (h bla.History, err error) {
	defer graph.Catch(&err)
	return m.usage.history(n, bla.Exact, nil), nil
}

// Settings returns the settings with which new sessions start.
func (m *Memory) Settings() Settings {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.settings.clone()
}

// Configure sets the settings with which new sessions start.
func (m *Memory) Configure(settings Settings) error {
	if err := settings.Validate(); err != nil {
		return err
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.settings = settings.clone()
	return nil
}

// cacheFor returns the traversal cache that sessions with these settings share.
func (m *Memory) cacheFor(settings spread.Settings) *spread.Cache {
	const remembered = 4
	m.mu.Lock()
	defer m.mu.Unlock()
	shared := sharedCache{settings: settings}
	if i := slices.IndexFunc(m.caches, func(c sharedCache) bool { return reflect.DeepEqual(c.settings, settings) }); i >= 0 {
		shared = m.caches[i]
		m.caches = slices.Delete(m.caches, i, i+1)
	} else {
		shared.cache = spread.NewCache(settings)
		if m.store != nil {
			shared.cache.Restore(m.store.Traversals(settings))
		}
		m.caches = slices.Delete(m.caches, 0, max(0, len(m.caches)+1-remembered))
	}
	m.caches = append(m.caches, shared)
	return shared.cache
}
