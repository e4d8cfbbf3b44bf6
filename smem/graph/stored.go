package graph

// Parts is a set of the lists of a [Record].
type Parts uint8

// The parts.
const (
	PartAttrs Parts = 1 << iota
	PartOut
	PartIn
	AllParts = PartAttrs | PartOut | PartIn
)

// Reader reads a graph on demand from a store, as of one version.
// It is called from many goroutines, and is expected to keep a bounded cache.
//
// A transaction may append to the slices of a record, so any spare capacity
// that they have must be their own.
type Reader interface {
	// Record returns n's record, which is empty if n does not exist. It may lack
	// the lists that are not wanted.
	Record(n Node, wanted Parts) (*Record, error)
	// Prefetch says that these records will be read soon.
	Prefetch(nodes []Node) error
	// PrefetchTexts says that these strings, and any nodes that they name, will be
	// looked up soon.
	PrefetchTexts(texts []string) error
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

// Catch is deferred to end a panic with a [ReadError] and put it in *err. A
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
