package smem

import (
	"math"
	"sync/atomic"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/assoc"
	"github.com/evoke/evoke/smem/graph"
)

// usage is what a memory learns from being used. It changes with each query, so
// it is kept apart from the graph and its transactions.
type usage struct {
	histories    bla.Table
	associations assoc.Table

	// Every retrieval writes the clock, so it has a cache line to itself.
	_     [64]byte
	clock atomic.Int64 // the time of the latest query
	_     [64]byte
}

func (u *usage) history(n graph.Node, mode bla.Mode, buffer []bla.Time) bla.History {
	return u.histories.Read(n, mode, buffer)
}

func (u *usage) access(n graph.Node, at bla.Time, mode bla.Mode) { u.histories.Access(n, at, mode) }

// advance moves the clock up to a time that a caller supplied, so that logical
// time goes on from there.
func (u *usage) advance(to bla.Time) {
	for next := int64(math.Ceil(float64(to))); ; {
		if now := u.clock.Load(); now >= next || u.clock.CompareAndSwap(now, next) {
			return
		}
	}
}

func (u *usage) hasAssociations() bool { return !u.associations.Empty() }

func (u *usage) readAssociations(target graph.Node, read func(*assoc.List)) {
	u.associations.Read(target, read)
}

func (u *usage) writeAssociations(target graph.Node, write func(*assoc.List)) {
	u.associations.Write(target, write)
}

func (u *usage) clone() *usage {
	c := new(usage)
	c.clock.Store(u.clock.Load())
	for n, h := range u.histories.All() {
		c.histories.Set(n, h)
	}
	for n, list := range u.associations.All() {
		c.associations.Write(n, func(l *assoc.List) { *l = list })
	}
	return c
}
