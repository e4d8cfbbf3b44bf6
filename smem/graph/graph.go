// Package graph is the vocabulary that the rest of Evoke shares: nodes,
// values, links, and snapshots of them.
//
// A [Snapshot] is an unchanging view. A [Builder] makes one in bulk, as a
// compact read-only base. A [DB] lays recent writes over such a base in
// go-memdb, and folds them in as they grow; each [Tx] yields the next snapshot.
//
// Most programs reach all this through package smem.
package graph

import (
	"errors"
	"fmt"
	"iter"
	"math"
)

// Node identifies a node. Nodes are numbered from 1 in the order in which they
// were stored, and a number is never used again.
type Node uint32

// None is the absence of a node.
const None Node = 0

// Symbol is an interned string. It keeps its meaning in every later snapshot
// of the same graph. No string has the zero Symbol.
type Symbol uint32

// Version counts the commits that led to a snapshot.
type Version uint64

// Link is one link, seen from one of its ends.
type Link struct {
	Node     Node // the other end
	Relation Symbol
	Weight   float64
}

// Record is all that a graph holds about one node. Its slices are shared, and
// must not be changed.
type Record struct {
	Exists bool
	Name   Symbol // zero if the node has no name
	Attrs  []Attr // the constants, in stored order
	Out    []Link // in stored order
	In     []Link // in the order of the nodes that they come from
}

// Keys yields the keys under which the record's node is indexed for
// [Snapshot.Holders]. A key may come more than once.
func (r Record) Keys() iter.Seq[Attr] {
	return func(yield func(Attr) bool) {
		for _, a := range r.Attrs {
			if !yield(a) || !yield(Attr{Name: a.Name}) {
				return
			}
		}
		for i, l := range r.Out {
			if (i == 0 || l.Relation != r.Out[i-1].Relation) && !yield(Attr{Name: l.Relation}) {
				return
			}
		}
	}
}

var (
	// ErrNoNode means that a node was never stored, or has been deleted.
	ErrNoNode = errors.New("no such node")
	// ErrWeight means that a weight is negative, infinite or not a number.
	ErrWeight = errors.New("a link's weight must be a finite number, 0 or more")
	// ErrNoValue means that the zero Value was given as a value.
	ErrNoValue = errors.New("no value given")
	// ErrTooLarge means that a graph would pass 4,294,967,294 nodes, links or constants.
	ErrTooLarge = errors.New("the graph is too large")
)

const maxCount = math.MaxUint32 - 1

func checkWeight(weight float64) error {
	if weight >= 0 && weight <= math.MaxFloat64 {
		return nil
	}
	return fmt.Errorf("%w, not %v", ErrWeight, weight)
}

func missing(n Node) error { return fmt.Errorf("%w: %d", ErrNoNode, n) }
