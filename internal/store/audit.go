package store

import (
	"context"
	"hash/maphash"
	"math"
	"slices"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/assoc"
	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

// Verify reads the whole store, and checks that its parts agree.
func (s *Store) Verify(ctx context.Context) error {
	if err := s.Sync(); err != nil {
		return err
	}
	if err := s.backend.Check(); err != nil {
		return err
	}
	if err := s.audit(s.facts.Load(), nil, s.options.Progress.until(ctx)); err != nil {
		return err
	}
	if err := s.Usage.readAll(func(graph.Node, bla.History) {}, func(graph.Node, assoc.List) {}); err != nil {
		return err
	}
	news, err := s.backend.Since(kv.Traversals, 0)
	if err != nil {
		return err
	}
	for _, err := range until(ctx, kv.All(news.View)) {
		if err != nil {
			return err
		}
	}
	return nil
}

// audit reads all the facts once, in key order and in little memory, and checks
// that they agree with each other. Whatever is stored twice is hashed into a sum
// from one side and out of it from the other, so each sum must end at 0.
type audit struct {
	builder *graph.Builder // gets the graph, unless nil

	seen                           graph.Size
	symbols, links, names, holders uint64
	seed                           maphash.Seed

	// The hub whose chunks are being read.
	hub    graph.Record
	long   chunks
	chunks map[string][]byte

	key   []byte
	sums  []uint64
	nodes []graph.Node
}

func (s *Store) audit(r *reader, b *graph.Builder, progress Progress) error {
	a := &audit{builder: b, seed: maphash.MakeSeed()}
	for row, err := range progress.over(kv.All(r.View), r.size) {
		if err != nil {
			return err
		}
		if !a.row(row) {
			return s.badRow(row.Key)
		}
	}
	switch {
	case !a.endHub() || a.seen != r.size:
		return s.damaged("some of its nodes, links or strings are missing")
	case a.links != 0:
		return s.damaged("its incoming and outgoing links differ")
	case a.symbols != 0 || a.names != 0 || a.holders != 0:
		return s.damaged("an index differs from the facts")
	}
	return nil
}

// mix hashes a pair of numbers.
func mix(a, b uint64) uint64 {
	h := (a ^ a>>29) * 0x9e3779b97f4a7c15
	h = (h ^ h>>32 + b) * 0xbf58476d1ce4e5b9
	return (h ^ h>>31) * 0x94d049bb133111eb
}

func (a *audit) hash(key []byte) uint64 { return maphash.Bytes(a.seed, key) }

func (a *audit) row(row kv.Row) bool {
	if len(row.Key) == 0 {
		return false
	}
	switch kind, plain := row.Key[0], len(row.Key) == numberKeySize; {
	case kind == textRow && plain:
		return a.text(graph.Symbol(keyNumber(row.Key)), string(row.Value))
	case kind == symbolRow:
		d := decoder{rest: row.Value}
		a.symbols -= mix(a.hash(row.Key), d.uint())
		return d.done()
	case kind == recordRow && plain:
		return a.endHub() && a.head(graph.Node(keyNumber(row.Key)), row.Value)
	case kind == recordRow && a.chunks != nil:
		a.chunks[string(row.Key)] = row.Value
		return true
	case kind == namedRow && plain:
		d := decoder{rest: row.Value}
		a.names -= mix(uint64(keyNumber(row.Key)), d.uint())
		return d.done()
	case kind == holdersRow && len(row.Key) > holdersPrefixSize:
		var ok bool
		a.nodes, ok = readNodes(a.nodes[:0], row.Value)
		hash := a.hash(row.Key)
		for _, n := range a.nodes {
			a.holders -= mix(hash, uint64(n))
		}
		return ok && slices.IsSorted(a.nodes)
	}
	return false
}

func (a *audit) text(symbol graph.Symbol, text string) bool {
	a.seen.Symbols++
	a.key = appendSymbolKey(a.key[:0], text)
	a.symbols += mix(a.hash(a.key), uint64(symbol))
	return int(symbol) == a.seen.Symbols && (a.builder == nil || a.builder.Symbol(text) == symbol)
}

func (a *audit) head(n graph.Node, value []byte) bool {
	r, long, ok := readHead(value)
	if a.seen.Last++; !ok || n != a.seen.Last {
		return false
	}
	if long.parts() != 0 {
		a.hub, a.long, a.chunks = r, long, map[string][]byte{}
		return true
	}
	return a.record(n, r)
}

func (a *audit) endHub() bool {
	if a.chunks == nil {
		return true
	}
	values, stored := a.long.keys(a.seen.Last, graph.AllParts), a.chunks
	for i, key := range values {
		values[i] = stored[string(key)]
	}
	a.chunks = nil
	return len(values) == len(stored) && readChunks(&a.hub, a.long, graph.AllParts, values) && a.record(a.seen.Last, a.hub)
}

func (a *audit) record(n graph.Node, r graph.Record) bool {
	if r.Exists {
		a.seen.Nodes++
	}
	if r.Name != 0 {
		a.names += mix(uint64(r.Name), uint64(n))
	}
	a.seen.Links += len(r.Out)
	for _, l := range r.Out {
		a.links += hashLink(n, l.Node, l)
	}
	for _, l := range r.In {
		a.links -= hashLink(l.Node, n, l)
	}
	a.sums = a.sums[:0]
	for key := range r.Keys() {
		a.key = appendHoldersKey(a.key[:0], key, n)
		a.sums = append(a.sums, a.hash(a.key))
	}
	slices.Sort(a.sums)
	for _, hash := range slices.Compact(a.sums) {
		a.holders += mix(hash, uint64(n))
	}
	return a.builder == nil || build(a.builder, n, r)
}

func hashLink(from, to graph.Node, l graph.Link) uint64 {
	return mix(mix(uint64(from)<<32|uint64(to), uint64(l.Relation)), math.Float64bits(l.Weight))
}

// build adds a record to a builder that has every symbol and every earlier node.
func build(b *graph.Builder, n graph.Node, r graph.Record) bool {
	if !r.Exists {
		b.Skip()
		return true
	}
	if b.Node(b.Text(r.Name)) != n {
		return false
	}
	for _, attr := range r.Attrs {
		switch attr.Kind {
		case graph.KindInt:
			b.Add(n, attr.Name, graph.Int(int64(attr.Bits)))
		case graph.KindFloat:
			b.Add(n, attr.Name, graph.Float(math.Float64frombits(attr.Bits)))
		default:
			b.Add(n, attr.Name, graph.String(b.Text(graph.Symbol(attr.Bits))))
		}
	}
	return !slices.ContainsFunc(r.Out, func(l graph.Link) bool { return b.LinkWeighted(n, l.Relation, l.Node, l.Weight) != nil })
}
