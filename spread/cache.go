package spread

import (
	"context"
	"errors"
	"maps"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/evoke/evoke/internal/cachehint"
	"github.com/evoke/evoke/internal/paged"
	"github.com/evoke/evoke/smem/graph"
)

// Cache keeps the traversals of one graph under one choice of settings, for any
// number of contexts at once. Nobody tells it of writes: a traversal is checked
// against the snapshot when it is asked for, and made again only if one of the
// nodes that it expanded has been relinked.
type Cache struct {
	settings      Settings
	slots         paged.Array[atomic.Pointer[Traversal]]
	walkers       sync.Pool
	precalculated atomic.Bool
	restore       func(graph.Node) ([]byte, graph.Version) // nil without a store

	mu       sync.Mutex
	resident []graph.Node // the sources whose slots are filled
	hand     int          // where in resident eviction looks next
	stats    CacheStats
}

// CacheStats counts a cache's contents and its work.
type CacheStats struct {
	Traversals int   // held now
	Bytes      int64 // held now
	Made       int64
	Restored   int64 // read from a store, in place of being made
	Evicted    int64
}

// NewCache returns an empty cache. The settings must be valid.
func NewCache(settings Settings) *Cache {
	c := &Cache{settings: settings}
	c.settings.Relations = maps.Clone(settings.Relations)
	c.walkers.New = func() any { return newWalker(&c.settings) }
	return c
}

// Stats returns the cache's counts.
func (c *Cache) Stats() CacheStats {
	c.mu.Lock()
	defer c.mu.Unlock()
	stats := c.stats
	stats.Traversals = len(c.resident)
	return stats
}

// traverse makes a traversal, and does not keep it.
func (c *Cache) traverse(g *graph.Snapshot, source graph.Node) *Traversal {
	w := c.walkers.Get().(*walker)
	defer c.walkers.Put(w)
	return w.traverse(g, source)
}

// get returns the traversal from a source.
func (c *Cache) get(g *graph.Snapshot, source graph.Node) *Traversal {
	t := c.slots.At(uint32(source)).Load()
	if t == nil || !t.holdsIn(g) {
		if t = c.restored(g, source); t != nil {
			c.put(source, t, &c.stats.Restored)
		} else {
			t = c.traverse(g, source)
			c.put(source, t, &c.stats.Made)
		}
	} else if cachehint.Prefetch(t.filter); !t.used.Load() {
		t.used.Store(true)
	}
	return t
}

func (c *Cache) put(source graph.Node, t *Traversal, count *int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	*count++
	c.stats.Bytes += t.bytes()
	if old := c.slots.At(uint32(source)).Swap(t); old != nil {
		c.stats.Bytes -= old.bytes()
	} else {
		c.resident = append(c.resident, source)
	}
	for c.stats.Bytes > c.settings.CacheBytes {
		c.evictOne()
	}
}

// evictOne drops a traversal that has not been used since the hand last passed.
// A context that holds it keeps it.
func (c *Cache) evictOne() {
	for passed := 0; ; passed++ {
		c.hand = (c.hand + 1) % len(c.resident)
		slot := c.slots.At(uint32(c.resident[c.hand]))
		if t := slot.Load(); !t.used.Swap(false) || passed > len(c.resident) {
			slot.Store(nil)
			c.stats.Bytes -= t.bytes()
			c.stats.Evicted++
			c.resident[c.hand] = c.resident[len(c.resident)-1]
			c.resident = c.resident[:len(c.resident)-1]
			return
		}
	}
}

// Precalculate makes the traversal of each node, in stored order and on all
// cores, until it has them all or the cache is full.
func (c *Cache) Precalculate(ctx context.Context, g *graph.Snapshot) error {
	const batch = 256
	var next atomic.Int64
	evicted := c.Stats().Evicted
	errs := make([]error, runtime.GOMAXPROCS(0))
	var wg sync.WaitGroup
	for i := range errs {
		wg.Go(func() {
			defer graph.Catch(&errs[i])
			for ctx.Err() == nil && c.Stats().Evicted == evicted && next.Load() <= int64(g.Size().Last) {
				end := next.Add(batch)
				for n := graph.Node(end - batch); int64(n) < end; n++ {
					if g.Exists(n) {
						c.get(g, n)
					}
				}
			}
		})
	}
	wg.Wait()
	err := errors.Join(append(errs, ctx.Err())...)
	c.precalculated.Store(err == nil)
	return err
}
