// Package kv is what package store asks of a back end: a few spaces of rows,
// sorted by key, each of which can be read as of one version while it moves on.
package kv

import "iter"

// Format is the version of the layout of rows, files and tables.
const Format = 1

// Space is a set of rows with its own sequence of versions and its own writer.
type Space uint8

// The spaces. Their numbers are stored.
const (
	Facts Space = iota
	Usage
	Traversals
	Spaces // how many there are
)

// Version counts the commits to a space. At 0 it is empty.
type Version uint64

// Row is a key and its value. In a [Batch], a nil Value deletes the row.
type Row struct{ Key, Value []byte }

// View reads a space as of one version, for many goroutines. The caller owns
// what it returns.
type View interface {
	// Get returns the value of each key, or nil where there is none.
	Get(keys [][]byte) ([][]byte, error)
	// Scan returns a page of the rows with from <= key < to, in order, and the key
	// at which to go on, which is nil after the last page.
	Scan(from, to []byte) (rows []Row, next []byte, err error)
}

// ReadAheader is a View that can start to read rows without waiting for them.
type ReadAheader interface{ ReadAhead(keys [][]byte) }

// PageRows is the most rows that a back end reads for one [View.Scan].
const PageRows = 4096

// State is a space at one version.
type State struct {
	View
	Version Version
	Summary []byte // as the latest Batch gave it
}

// News is the latest state of a space, and how it came from an earlier one.
type News struct {
	State
	// Changes has the Batch.Changes of each commit since, in order.
	Changes [][]byte
	// Gap means that Changes is not the whole story: anything may have changed.
	Gap bool
}

// Batch is one commit.
type Batch struct {
	Version Version // that it leads to
	Summary []byte
	// Changes tells other processes what to forget. Nil means everything.
	Changes []byte
	// Rows are in key order, without repeats.
	Rows []Row
	// Bulk, in place of Rows, fills a space that is empty. It yields in key order,
	// and may use a row's storage again for the next.
	Bulk iter.Seq2[Row, error]
}

// Commit makes a batch durable, whole or not at all.
type Commit func(Batch) (State, error)

// Backend keeps rows. Its errors name the store.
type Backend interface {
	// Shared reports whether other processes may write too.
	Shared() bool
	// Since returns what has happened to a space after a version.
	Since(space Space, known Version) (News, error)
	// Write calls write as the only writer of the space. write may commit once. If
	// that fails for a passing reason, Write may call it again.
	Write(space Space, known Version, write func(News, Commit) error) error
	// Check looks for damage that reading every row would not show.
	Check() error
	Close() error
}

// Access says how a back end is opened.
type Access struct {
	ReadOnly  bool
	MustExist bool
}

// Empty is the view of a space at version 0.
type Empty struct{}

// Get finds nothing.
func (Empty) Get(keys [][]byte) ([][]byte, error) { return make([][]byte, len(keys)), nil }

// Scan finds nothing.
func (Empty) Scan(_, _ []byte) ([]Row, []byte, error) { return nil, nil, nil }

// Range yields the rows with from <= key < to, in order. An error ends it.
func Range(v View, from, to []byte) iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		for at := from; at != nil; {
			rows, next, err := v.Scan(at, to)
			if err != nil {
				yield(Row{}, err)
				return
			}
			for _, row := range rows {
				if !yield(row, nil) {
					return
				}
			}
			at = next
		}
	}
}

// All yields every row. No key starts with the byte 0 or 255.
func All(v View) iter.Seq2[Row, error] { return Range(v, []byte{}, []byte{255}) }

// After returns the least key that is greater than key.
func After(key []byte) []byte { return append(key[:len(key):len(key)], 0) }
