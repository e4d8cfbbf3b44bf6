package store

import (
	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

// changes is what commits to the facts make stale. It is the entry of the change
// log that other processes follow.
type changes struct {
	keys  [][]byte                   // of the cache
	moved map[graph.Node]graph.Parts // the nodes whose lists changed
}

// encode returns nil, which stands for everything, if the list would be so long
// that to start afresh is cheaper.
func (c *changes) encode() []byte {
	const mostKeys = 1 << 18
	if len(c.keys) > mostKeys {
		return nil
	}
	b := appendUint(nil, len(c.keys))
	for _, key := range c.keys {
		b = append(appendUint(b, len(key)), key...)
	}
	for n, parts := range c.moved {
		b = appendUint(appendUint(b, n), parts)
	}
	return b
}

// readChanges reports false if anything may have changed.
func readChanges(news kv.News) (changes, bool) {
	c := changes{moved: map[graph.Node]graph.Parts{}}
	for _, entry := range news.Changes {
		d := decoder{rest: entry}
		for range d.count() {
			c.keys = append(c.keys, d.bytes())
		}
		for len(d.rest) > 0 {
			n := graph.Node(d.uint())
			c.moved[n] |= graph.Parts(d.uint())
		}
		if !d.done() {
			return changes{}, false
		}
	}
	return c, !news.Gap
}
