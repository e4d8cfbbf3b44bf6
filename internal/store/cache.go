package store

import (
	"hash/maphash"
	"sync"
	"sync/atomic"

	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

// item is a decoded row, or all the rows of one value's holders. What it says
// never changes.
type item struct {
	record  graph.Record
	long    chunks      // of record
	missing graph.Parts // the long lists that record lacks
	holders []graph.Node
	text    string
	number  uint32 // a symbol, a node or a count

	key   string
	since kv.Version // it holds from this version to the latest
	place int        // in cache.ring
	used  atomic.Bool
}

func (it *item) bytes() int64 {
	const overhead, entry = 320, 16
	r := &it.record
	entries := cap(r.Attrs) + cap(r.Out) + cap(r.In) + len(it.long.attrs) + len(it.long.out) + len(it.long.in)
	return int64(overhead + len(it.key) + len(it.text) + 4*cap(it.holders) + entry*entries)
}

// cache holds the items of the latest version, up to a number of bytes. A reader
// of an earlier version shares those that have not changed since.
type cache struct {
	mu     sync.RWMutex
	items  map[string]*item
	ring   []*item
	hand   int // where in ring eviction looks next
	bytes  int64
	budget int64
	// changed has, by a key's hash, a version after which it has not changed. It
	// keeps out what was read just before a commit, and put just after.
	changed [1 << 14]kv.Version
	seed    maphash.Seed
}

func newCache(budget int64, version kv.Version) *cache {
	c := &cache{budget: budget, seed: maphash.MakeSeed()}
	c.forgetAll(version)
	return c
}

func (c *cache) lastChange(key string) *kv.Version {
	return &c.changed[maphash.String(c.seed, key)%uint64(len(c.changed))]
}

// get returns the item as of a version, or nil.
func (c *cache) get(key []byte, version kv.Version) *item {
	c.mu.RLock()
	it := c.items[string(key)]
	c.mu.RUnlock()
	if it == nil || it.since > version {
		return nil
	}
	if !it.used.Load() {
		it.used.Store(true)
	}
	return it
}

// put offers a new item that was read as of a version, and returns it.
func (c *cache) put(key []byte, version kv.Version, it *item) *item {
	it.key = string(key)
	c.mu.Lock()
	defer c.mu.Unlock()
	if it.since = *c.lastChange(it.key); it.since > version || it.bytes() > c.budget {
		return it
	}
	c.remove(c.items[it.key])
	for c.bytes+it.bytes() > c.budget {
		c.hand = (c.hand + 1) % len(c.ring)
		if old := c.ring[c.hand]; !old.used.Swap(false) {
			c.remove(old)
		}
	}
	it.place, c.ring = len(c.ring), append(c.ring, it)
	c.items[it.key] = it
	c.bytes += it.bytes()
	return it
}

func (c *cache) remove(it *item) {
	if it == nil {
		return
	}
	last := len(c.ring) - 1
	c.ring[it.place], c.ring[last].place = c.ring[last], it.place
	c.ring[last] = nil
	c.ring = c.ring[:last]
	c.bytes -= it.bytes()
	delete(c.items, it.key)
}

// forget drops what a version changes. It must come before any read as of that.
func (c *cache) forget(keys [][]byte, version kv.Version) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, key := range keys {
		c.remove(c.items[string(key)])
		*c.lastChange(string(key)) = version
	}
}

func (c *cache) forgetAll(version kv.Version) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.items, c.ring, c.bytes = map[string]*item{}, nil, 0
	for i := range c.changed {
		c.changed[i] = version
	}
}
