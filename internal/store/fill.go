package store

import (
	"bytes"
	"iter"
	"slices"

	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

func (w writer) Fill(g *graph.Snapshot) (graph.Reader, error) {
	s := w.store
	state, err := w.commit(wholeGraph(g, kv.Version(g.Version()), s.options.Progress))
	if err != nil {
		return nil, err
	}
	if s.cache != nil {
		s.cache.forgetAll(state.Version)
	}
	return s.publish(state, g.Size()), nil
}

// wholeGraph returns the batch that fills a store with g.
func wholeGraph(g *graph.Snapshot, version kv.Version, progress Progress) kv.Batch {
	rows := func(yield func(kv.Row) bool) {
		_ = symbolRows(g, yield) && recordRows(g, yield) && namedRows(g, yield) && holdersRows(g, yield)
	}
	return kv.Batch{Version: version, Summary: appendSize(nil, g.Size()), Bulk: progress.over(infallible(rows), g.Size())}
}

func infallible(rows iter.Seq[kv.Row]) iter.Seq2[kv.Row, error] {
	return func(yield func(kv.Row, error) bool) {
		rows(func(row kv.Row) bool { return yield(row, nil) })
	}
}

func symbolRows(g *graph.Snapshot, yield func(kv.Row) bool) bool {
	rows := make([]kv.Row, g.Size().Symbols)
	var arena []byte
	text := []byte{}
	for i := range rows {
		symbol := graph.Symbol(i + 1)
		if text = append(text[:0], g.Text(symbol)...); !yield(kv.Row{Key: numberKey(textRow, symbol), Value: text}) {
			return false
		}
		if cap(arena) < 256 {
			arena = make([]byte, 0, 1<<16)
		}
		key := appendSymbolKey(arena, g.Text(symbol))
		value := appendUint(key[len(key):], symbol)
		rows[i], arena = kv.Row{Key: key, Value: value}, value[len(value):]
	}
	return yieldAll(sorted(rows), yield)
}

func yieldAll(rows []kv.Row, yield func(kv.Row) bool) bool {
	return !slices.ContainsFunc(rows, func(row kv.Row) bool { return !yield(row) })
}

func recordRows(g *graph.Snapshot, yield func(kv.Row) bool) bool {
	var rows []kv.Row
	for n := range g.Size().Last {
		rows = appendRecordRows(rows[:0], &graph.Edit{Node: n + 1, After: g.Record(n + 1)}, chunks{})
		if !yieldAll(rows, yield) {
			return false
		}
	}
	return true
}

func namedRows(g *graph.Snapshot, yield func(kv.Row) bool) bool {
	named := make([]graph.Node, g.Size().Symbols+1)
	for n := range g.Nodes() {
		named[g.Record(n).Name] = n
	}
	for name := 1; name < len(named); name++ {
		n := named[name]
		if n != graph.None && !yield(kv.Row{Key: numberKey(namedRow, graph.Symbol(name)), Value: appendUint(nil, n)}) {
			return false
		}
	}
	return true
}

func holdersRows(g *graph.Snapshot, yield func(kv.Row) bool) bool {
	type value struct {
		prefix [holdersPrefixSize]byte
		key    graph.Attr
	}
	var values []value
	seen := map[graph.Attr]bool{}
	for n := range g.Nodes() {
		for key := range g.Record(n).Keys() {
			if !seen[key] {
				seen[key], values = true, append(values, value{key: key})
				appendHoldersPrefix(values[len(values)-1].prefix[:0], key)
			}
		}
	}
	slices.SortFunc(values, func(a, b value) int { return bytes.Compare(a.prefix[:], b.prefix[:]) })
	var holders []graph.Node
	var row kv.Row
	for _, v := range values {
		holders = g.Holders(holders[:0], v.key)
		for rest := holders; len(rest) > 0; {
			end := 1
			for end < len(rest) && rest[end]/blockNodes == rest[0]/blockNodes {
				end++
			}
			row = kv.Row{Key: appendHoldersKey(row.Key[:0], v.key, rest[0]), Value: appendNodes(row.Value[:0], rest[:end])}
			if rest = rest[end:]; !yield(row) {
				return false
			}
		}
	}
	return true
}
