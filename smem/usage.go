package smem

import (
	"math"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/assoc"
	"github.com/evoke/evoke/internal/store"
	"github.com/evoke/evoke/smem/graph"
)

// usage is what a memory learns from being used. It changes with each query, so
// it is kept apart from the graph and its transactions.
//
// Only the methods here may touch the histories and associations. With a store,
// they can panic with a [graph.ReadError], as a snapshot does.
type usage struct {
	store.Tables
	kept *store.Usage // nil in RAM
}

// prefetch says that these nodes' histories and associations will be read soon.
func (u *usage) prefetch(nodes ...graph.Node) {
	if u.kept != nil {
		u.kept.Load(nodes...)
	}
}

func (u *usage) history(n graph.Node, mode bla.Mode, buffer []bla.Time) bla.History {
	u.prefetch(n)
	return u.Histories.Read(n, mode, buffer)
}

func (u *usage) access(n graph.Node, at bla.Time, mode bla.Mode) {
	if u.kept != nil {
		u.kept.Access(n, at, mode)
	} else {
		u.Histories.Access(n, at, mode)
	}
}

// advance moves the clock up to a time that a caller supplied, so that logical
// time goes on from there.
func (u *usage) advance(to bla.Time) { u.Advance(int64(math.Ceil(float64(to)))) }

func (u *usage) hasAssociations() bool {
	return !u.Associations.Empty() || u.kept != nil && u.kept.Associated()
}

func (u *usage) readAssociations(target graph.Node, read func(*assoc.List)) {
	u.prefetch(target)
	u.Associations.Read(target, read)
}

func (u *usage) writeAssociations(target graph.Node, write func(*assoc.List)) {
	if u.kept != nil {
		u.kept.Associate(target, write)
	} else {
		u.Associations.Write(target, write)
	}
}

// attempt is for learning in calls that return no error. If the store cannot be
// read, the next [Memory.Sync] says so.
func (u *usage) attempt(learn func()) {
	var err error
	func() {
		defer graph.Catch(&err)
		learn()
	}()
	if err != nil && u.kept != nil {
		u.kept.Lose(err)
	}
}

// clone returns a copy in RAM.
func (u *usage) clone() (*usage, error) {
	if u.kept != nil {
		if err := u.kept.LoadAll(); err != nil {
			return nil, err
		}
	}
	c := new(usage)
	c.Clock.Store(u.Clock.Load())
	for n, h := range u.Histories.All() {
		c.Histories.Set(n, h)
	}
	for n, list := range u.Associations.All() {
		c.Associations.Write(n, func(l *assoc.List) { *l = list })
	}
	return c, nil
}
