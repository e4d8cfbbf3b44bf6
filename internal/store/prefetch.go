package store

import (
	"bytes"
	"slices"

	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

// From a database, rows are fetched ahead to save round trips. From a file, one
// row at a time is as quick, once the disk has been asked for them all.

// fetch puts the rows that the cache lacks in it, in one round trip, and returns
// the items of all the keys, in any order.
func (r *reader) fetch(keys [][]byte, decode func([]byte) (*item, bool)) (items []*item, err error) {
	keys = slices.DeleteFunc(keys, func(key []byte) bool {
		it := r.store.cache.get(key, r.Version)
		if it != nil {
			items = append(items, it)
		}
		return it != nil
	})
	slices.SortFunc(keys, bytes.Compare)
	keys = slices.CompactFunc(keys, bytes.Equal)
	values, err := r.Get(keys)
	if err != nil {
		return nil, err
	}
	for i, value := range values {
		it, ok := decode(value)
		if !ok {
			return nil, r.store.badRow(keys[i])
		}
		items = append(items, r.store.cache.put(keys[i], r.Version, it))
	}
	return items, nil
}

func (r *reader) Prefetch(nodes []graph.Node) error {
	const usualItem = 1024 // More than the cache holds would push each other out.
	var keys [][]byte
	for _, n := range nodes {
		if n != graph.None && n <= r.size.Last && r.store.cache.get(numberKey(recordRow, n), r.Version) == nil {
			if keys = append(keys, numberKey(recordRow, n)); int64(len(keys)) > r.store.cache.budget/usualItem {
				break
			}
		}
	}
	if !r.store.shared {
		if file, ok := r.View.(kv.ReadAheader); ok && len(keys) > 1 {
			file.ReadAhead(keys)
		}
		return nil
	}
	_, err := r.fetch(keys, headItem)
	return err
}

func (r *reader) PrefetchTexts(texts []string) error {
	if !r.store.shared {
		return nil
	}
	keys := make([][]byte, len(texts))
	for i, text := range texts {
		keys[i] = appendSymbolKey(nil, text)
	}
	symbols, err := r.fetch(keys, numberItem)
	if err != nil {
		return err
	}
	keys = keys[:0]
	for _, symbol := range symbols {
		keys = append(keys, numberKey(namedRow, symbol.number))
	}
	named, err := r.fetch(keys, numberItem)
	if err != nil {
		return err
	}
	nodes := make([]graph.Node, len(named))
	for i, it := range named {
		nodes[i] = graph.Node(it.number)
	}
	return r.Prefetch(nodes)
}

// prefetchAround reads a symbol's text with those of its neighbours, which were
// stored with it and are likely to be wanted with it.
func (r *reader) prefetchAround(s graph.Symbol) error {
	const neighbours = 32
	if !r.store.shared || r.store.cache.get(numberKey(textRow, s), r.Version) != nil {
		return nil
	}
	keys := make([][]byte, neighbours)
	for i := range keys {
		keys[i] = numberKey(textRow, s-s%neighbours+graph.Symbol(i))
	}
	_, err := r.fetch(keys, textItem)
	return err
}
