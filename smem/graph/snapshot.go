package graph

import (
	"iter"
	"slices"

	"github.com/evoke/evoke/internal/cachehint"
)

// Size counts what a graph holds.
type Size struct {
	Nodes   int
	Links   int
	Symbols int
	Last    Node // the highest number that a node has been given
}

// Snapshot is a graph at one moment. It never changes, and any number of
// goroutines may read it. The slices that it returns must not be changed.
//
// If the graph is read on demand from a store, a method may panic with a
// [ReadError]; see [Catch].
type Snapshot struct {
	base    *compact // empty if the graph is read on demand
	recent  *overlay // writes that base lacks, or nil
	stored  Reader   // nil unless the graph is read on demand
	symbols symbols  // empty if the graph is read on demand
	size    Size
	version Version
	relinks relinks
}

// Size returns the numbers of nodes, links and symbols.
func (s *Snapshot) Size() Size { return s.size }

// Version returns the number of commits that led to s.
func (s *Snapshot) Version() Version { return s.version }

// Nodes yields every node, in stored order.
func (s *Snapshot) Nodes() iter.Seq[Node] {
	const batchSize = 512
	return func(yield func(Node) bool) {
		var batch []Node
		for first := 1; first <= int(s.size.Last); first += batchSize {
			batch = batch[:0]
			for n := first; n < first+batchSize && n <= int(s.size.Last); n++ {
				batch = append(batch, Node(n))
			}
			s.Prefetch(batch)
			for _, n := range batch {
				if s.Exists(n) && !yield(n) {
					return
				}
			}
		}
	}
}

// beyondBase returns n's record, or nil if the base has the truth about n.
func (s *Snapshot) beyondBase(n Node, wanted Parts) *Record {
	switch {
	case s.recent != nil:
		if row := s.recent.find(nodeKey(n), s.version); row != nil {
			return &row.record
		}
	case s.stored != nil:
		return must(s.stored.Record(n, wanted))
	}
	return nil
}

// allInBase is true on the fast path.
func (s *Snapshot) allInBase() bool { return s.recent == nil && s.stored == nil }

// Record returns all about n. For a node that does not exist, it is empty.
func (s *Snapshot) Record(n Node) Record { return s.record(n, AllParts) }

// record spares a store the reading of a hub's lists that are not wanted.
func (s *Snapshot) record(n Node, wanted Parts) Record {
	if r := s.beyondBase(n, wanted); r != nil {
		return Record{r.Exists, r.Name, slices.Clip(r.Attrs), slices.Clip(r.Out), slices.Clip(r.In)}
	}
	return s.base.record(n)
}

// Exists reports whether n has been stored and not deleted.
func (s *Snapshot) Exists(n Node) bool {
	if r := s.beyondBase(n, 0); r != nil {
		return r.Exists
	}
	return s.base.has(n)
}

// Out returns the links from n, in stored order.
func (s *Snapshot) Out(n Node) []Link {
	if !s.allInBase() {
		return s.record(n, PartOut).Out
	}
	return s.base.out.of(n)
}

// In returns the links to n, in the order of the nodes that they come from.
func (s *Snapshot) In(n Node) []Link {
	if !s.allInBase() {
		return s.record(n, PartIn).In
	}
	return s.base.in.of(n)
}

// Attrs returns n's constants, in stored order.
func (s *Snapshot) Attrs(n Node) []Attr {
	if !s.allInBase() {
		return s.record(n, PartAttrs).Attrs
	}
	return s.base.attrs.of(n)
}

// Name returns n's name, or "" if it has none.
func (s *Snapshot) Name(n Node) string {
	if s.allInBase() && s.base.has(n) {
		return s.Text(s.base.names[n])
	}
	return s.Text(s.record(n, 0).Name)
}

// Find returns the node with this name, or None.
func (s *Snapshot) Find(name string) Node {
	symbol := s.Symbol(name)
	if symbol == 0 {
		return None
	}
	if s.stored != nil {
		return must(s.stored.Named(symbol))
	}
	if s.recent != nil {
		if row := s.recent.find(nameKey(symbol), s.version); row != nil {
			return row.named
		}
	}
	return s.base.nodeNamed(symbol)
}

// Symbol returns the symbol of text, or zero if the graph has never held it.
func (s *Snapshot) Symbol(text string) Symbol {
	if s.stored != nil {
		return must(s.stored.Symbol(text))
	}
	return s.symbols.find(text)
}

// Text returns the string that a symbol stands for, or "" for the zero Symbol.
func (s *Snapshot) Text(symbol Symbol) string {
	if s.stored != nil && symbol != 0 {
		return must(s.stored.Text(symbol))
	}
	return s.symbols.text(symbol)
}

// Attr interns an attribute and its value; the zero Value stands for any value.
// It reports false if the graph has never held one of the strings.
func (s *Snapshot) Attr(attribute string, v Value) (Attr, bool) {
	a := interned(s.Symbol(attribute), v, s.Symbol)
	return a, a.Name != 0 && (a.Kind != KindString || a.Bits != 0)
}

// Value returns the value of a.
func (s *Snapshot) Value(a Attr) Value { return plain(a, s.Text) }

// Values returns n's values of an attribute: its constants, then its links.
func (s *Snapshot) Values(n Node, attribute string) []Value {
	return s.record(n, PartAttrs|PartOut).values(s.Symbol(attribute), s.Text)
}

func (r Record) values(name Symbol, text func(Symbol) string) []Value {
	var values []Value
	for _, a := range r.Attrs {
		if a.Name == name {
			values = append(values, plain(a, text))
		}
	}
	for _, l := range r.Out {
		if l.Relation == name {
			values = append(values, To(l.Node))
		}
	}
	return values
}

// OnDemand reports whether nodes are read from a store as they are needed.
func (s *Snapshot) OnDemand() bool { return s.stored != nil }

// Prefetch says that these nodes will be read soon, so that a distant store can
// fetch them in one round trip, or the processor while it does other work.
func (s *Snapshot) Prefetch(nodes []Node) {
	if s.stored != nil {
		check(s.stored.Prefetch(nodes))
	} else {
		cachehint.PrefetchAt(s.base.targets.cells, nodes)
	}
}
