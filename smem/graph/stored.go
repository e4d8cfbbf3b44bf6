package graph

import "sync/atomic"

// Reader reads a graph on demand from a store, as of the store's latest commit.
// It is called from many goroutines, and is expected to keep a bounded cache.
//
// A transaction may append to the slices of a record, so any spare capacity
// that they have must be their own.
type Reader interface {
	// Record returns n's record, which is empty if n does not exist.
	Record(n Node) (*Record, error)
	// Prefetch says that these records will be read soon.
	Prefetch(nodes []Node) error
	// Named returns the node with this name, or None.
	Named(name Symbol) (Node, error)
	// Symbol returns the symbol of text, or zero.
	Symbol(text string) (Symbol, error)
	// Text returns the string that s stands for.
	Text(s Symbol) (string, error)
	// Count returns about how many nodes hold a key of [Record.Keys].
	Count(key Attr) (int, error)
	// Holders returns the nodes that hold a key of [Record.Keys].
	Holders(key Attr) ([]Node, error)
	// Between returns the holder of each number of the attribute from low to
	// high, and may stop when it has limit of them.
	Between(attribute Symbol, low, high float64, limit int) ([]Node, error)
}

// ReadError is what a [Snapshot] panics with when its store cannot be read.
// Package smem turns it into an error wherever it hands out a snapshot, which
// spares every step of every algorithm an error check.
type ReadError struct{ Err error }

func (e ReadError) Error() string { return e.Err.Error() }

func (e ReadError) Unwrap() error { return e.Err }

// Catch, when deferred, ends a panic with a [ReadError] and puts it in *err. A
// goroutine that is started to read a snapshot needs its own.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case ReadError:
		*err = r
	default:
		panic(r)
	}
}

func check(err error) {
	if err != nil {
		panic(ReadError{err})
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// stored is one snapshot's view of a store. The store moves on, so each commit
// first leaves behind the records that it will replace. The chain of those runs
// from old to new, and is collected with the last snapshot that needs it.
type stored struct {
	reader Reader
	next   atomic.Pointer[undo]
}

type undo struct {
	before map[Node]*Record
	then   *stored
}

// replace prepares for a change to the store, and returns the view after it.
func (s *stored) replace(c *Change) *stored {
	u := &undo{make(map[Node]*Record, len(c.Edits)), &stored{reader: s.reader}}
	for i := range c.Edits {
		u.before[c.Edits[i].Node] = &c.Edits[i].Before
	}
	s.next.Store(u)
	return u.then
}

// record reads the store first: any commit that it sees has left its undo.
func (s *stored) record(n Node) *Record {
	r := must(s.reader.Record(n))
	for u := s.next.Load(); u != nil; u = u.then.next.Load() {
		if before, ok := u.before[n]; ok {
			return before
		}
	}
	return r
}

func (s *stored) named(name Symbol) Node {
	n := must(s.reader.Named(name))
	if s.next.Load() == nil {
		return n
	}
	for _, n := range s.appendChanged([]Node{n}) {
		if n != None && s.record(n).Name == name {
			return n
		}
	}
	return None
}

// appendChanged appends the nodes that the store's indexes may have moved.
func (s *stored) appendChanged(dst []Node) []Node {
	for u := s.next.Load(); u != nil; u = u.then.next.Load() {
		for n := range u.before {
			dst = append(dst, n)
		}
	}
	return dst
}
