package store

import (
	"bytes"
	"math"

	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

// reader is the facts at one version, read on demand. It is a [graph.Reader].
type reader struct {
	store *Store
	kv.State
	size graph.Size
}

var noRecord graph.Record

// row returns the item of one row, from the cache or else by decode. It copies
// the key only on a miss, so that a caller's buffer can stay on the stack.
func (r *reader) row(key []byte, decode func(value []byte) (*item, bool)) (*item, error) {
	if it := r.store.cache.get(key, r.Version); it != nil {
		return it, nil
	}
	keys := [][]byte{bytes.Clone(key)}
	values, err := r.Get(keys)
	if err != nil {
		return nil, err
	}
	it, ok := decode(values[0])
	if !ok {
		return nil, r.store.badRow(keys[0])
	}
	return r.store.cache.put(key, r.Version, it), nil
}

func headItem(value []byte) (*item, bool) {
	record, long, ok := readHead(value)
	return &item{record: record, long: long, missing: long.parts()}, ok
}

func textItem(value []byte) (*item, bool) { return &item{text: string(value)}, true }

// numberItem gives 0 for a row that is not there.
func numberItem(value []byte) (*item, bool) {
	d := decoder{rest: value}
	return &item{number: uint32(d.uint())}, value == nil || d.done()
}

func (r *reader) Record(n graph.Node, wanted graph.Parts) (*graph.Record, error) {
	if n == graph.None || n > r.size.Last {
		return &noRecord, nil
	}
	key := numberKey(recordRow, n)
	head, err := r.row(key, headItem)
	if err != nil {
		return nil, err
	}
	if wanted &= head.missing; wanted == 0 {
		return &head.record, nil
	}
	values, err := r.Get(head.long.keys(n, wanted))
	if err != nil {
		return nil, err
	}
	it := &item{record: head.record, long: head.long, missing: head.missing &^ wanted}
	if !readChunks(&it.record, it.long, wanted, values) {
		return nil, r.store.badRow(numberKey(recordRow, n))
	}
	return &r.store.cache.put(key, r.Version, it).record, nil
}

func (r *reader) Named(name graph.Symbol) (graph.Node, error) {
	it, err := r.row(numberKey(namedRow, name), numberItem)
	if err != nil {
		return graph.None, err
	}
	return graph.Node(it.number), nil
}

func (r *reader) Symbol(text string) (graph.Symbol, error) {
	it, err := r.row(appendSymbolKey(make([]byte, 0, 160), text), numberItem)
	if err != nil {
		return 0, err
	}
	return graph.Symbol(it.number), nil
}

func (r *reader) Text(s graph.Symbol) (string, error) {
	if err := r.prefetchAround(s); err != nil {
		return "", err
	}
	it, err := r.row(numberKey(textRow, s), textItem)
	if err != nil {
		return "", err
	}
	return it.text, nil
}

// Count keeps the count of a common value through later writes: it only has to
// show that other terms are more selective.
func (r *reader) Count(key graph.Attr) (int, error) {
	const common = 2048
	prefix := appendHoldersPrefix(make([]byte, 0, holdersPrefixSize+1), key)
	countKey := append(prefix, 0)
	if it := r.store.cache.get(prefix, r.Version); it != nil {
		return len(it.holders), nil
	}
	if it := r.store.cache.get(countKey, r.Version); it != nil {
		return int(it.number), nil
	}
	holders, err := r.Holders(key)
	if len(holders) >= common {
		r.store.cache.put(countKey, r.Version, &item{number: uint32(len(holders))})
	}
	return len(holders), err
}

func (r *reader) Holders(key graph.Attr) ([]graph.Node, error) {
	prefix := appendHoldersPrefix(make([]byte, 0, holdersPrefixSize), key)
	if it := r.store.cache.get(prefix, r.Version); it != nil {
		return it.holders, nil
	}
	holders, err := r.appendHolders(nil, key, key, math.MaxInt)
	if err != nil {
		return nil, err
	}
	return r.store.cache.put(prefix, r.Version, &item{holders: holders}).holders, nil
}

func (r *reader) appendHolders(dst []graph.Node, low, high graph.Attr, limit int) ([]graph.Node, error) {
	from, to := holdersRange(low, high)
	for row, err := range kv.Range(r.View, from, to) {
		if err != nil {
			return nil, err
		}
		var ok bool
		if dst, ok = readNodes(dst, row.Value); !ok {
			return nil, r.store.badRow(row.Key)
		}
		if len(dst) >= limit {
			break
		}
	}
	return dst, nil
}

func (r *reader) Between(attribute graph.Symbol, low, high float64, limit int) ([]graph.Node, error) {
	// A step outwards takes in both zeros, and the integers that round to a bound.
	low, high = math.Nextafter(low, math.Inf(-1)), math.Nextafter(high, math.Inf(1))
	float := func(x float64) graph.Attr {
		return graph.Attr{Name: attribute, Kind: graph.KindFloat, Bits: math.Float64bits(x)}
	}
	integer := func(x float64) graph.Attr {
		i := int64(math.MaxInt64)
		if x < math.MaxInt64 {
			i = int64(max(x, math.MinInt64))
		}
		return graph.Attr{Name: attribute, Kind: graph.KindInt, Bits: uint64(i)}
	}
	nodes, err := r.appendHolders(nil, integer(math.Ceil(low)), integer(math.Floor(high)), limit)
	if err != nil || len(nodes) >= limit {
		return nodes, err
	}
	return r.appendHolders(nodes, float(low), float(high), limit)
}
