package store

import (
	"iter"
	"slices"
	"sync/atomic"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/assoc"
	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// Tables is what a memory has learned from being used, as it is held in RAM.
type Tables struct {
	Histories    bla.Table
	Associations assoc.Table

	// Every retrieval writes the clock, so it has a cache line to itself.
	_     [64]byte
	Clock atomic.Int64 // the time of the latest query
	_     [64]byte
}

// Advance moves the clock up to a time, and never back.
func (t *Tables) Advance(to int64) {
	for now := t.Clock.Load(); now < to && !t.Clock.CompareAndSwap(now, to); {
		now = t.Clock.Load()
	}
}

func (t *Tables) list(n graph.Node) (list assoc.List) {
	t.Associations.Read(n, func(l *assoc.List) { list = l.Clone() })
	return list
}

func (t *Tables) setList(n graph.Node, list assoc.List) {
	needed := len(list.Sources) > 0
	if t.Associations.Read(n, func(*assoc.List) { needed = true }); needed {
		t.Associations.Write(n, func(l *assoc.List) { *l = list })
	}
}

// rows yields the tables as rows, in key order.
func (t *Tables) rows() iter.Seq[kv.Row] {
	return func(yield func(kv.Row) bool) {
		for n, h := range t.Histories.All() {
			if !yield(historyOf(n, h)) {
				return
			}
		}
		for n, list := range t.Associations.All() {
			if !yield(associationsOf(n, list)) {
				return
			}
		}
	}
}

// usageSummary is the summary of the space of usage.
type usageSummary struct {
	clock      int64
	associated bool // whether any association was ever stored
}

func (s usageSummary) encode() []byte {
	b := appendUint(nil, s.clock)
	if s.associated {
		return append(b, 1)
	}
	return append(b, 0)
}

func readUsageSummary(summary []byte) (usageSummary, bool) {
	d := decoder{rest: summary}
	return usageSummary{int64(d.uint()), d.uint() != 0}, len(summary) == 0 || d.done()
}

func historyOf(n graph.Node, h bla.History) kv.Row {
	b := appendUint(appendFloat(appendUint(nil, h.Count), h.First), len(h.Latest))
	for _, at := range h.Latest {
		b = appendFloat(b, at)
	}
	return kv.Row{Key: numberKey(historyRow, n), Value: b}
}

func readHistory(value []byte) (bla.History, bool) {
	if value == nil {
		return bla.History{}, true
	}
	d := decoder{rest: value}
	h := bla.History{Count: int64(d.uint()), First: bla.Time(d.float()), Latest: make([]bla.Time, d.count())}
	for i := range h.Latest {
		h.Latest[i] = bla.Time(d.float())
	}
	return h, d.done() && h.Count >= int64(len(h.Latest))
}

func associationsOf(n graph.Node, list assoc.List) kv.Row {
	row := kv.Row{Key: numberKey(associationsRow, n)}
	if len(list.Sources) > 0 {
		row.Value = appendUint(nil, len(list.Sources))
		for _, strength := range list.Strengths {
			row.Value = appendUint(row.Value, zigzag(int64(strength)))
		}
		row.Value = appendNodes(row.Value, list.Sources)
	}
	return row
}

func readAssociations(value []byte) (list assoc.List, ok bool) {
	if value == nil {
		return list, true
	}
	d := decoder{rest: value}
	list.Strengths = make([]spread.Amount, d.count())
	for i := range list.Strengths {
		list.Strengths[i] = spread.Amount(d.int())
	}
	list.Sources, ok = readNodes(make([]graph.Node, 0, len(list.Strengths)), d.rest)
	return list, ok && !d.bad && len(list.Sources) == len(list.Strengths) && slices.IsSorted(list.Sources)
}
