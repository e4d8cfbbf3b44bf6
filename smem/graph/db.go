package graph

import (
	"errors"
	"sync"
	"sync/atomic"
)

var errUnknownSymbol = errors.New("an attribute or relation is not a symbol of this graph")

// Writer makes writes durable. If it fails, the write does not happen.
type Writer interface {
	// Commit stores one change.
	Commit(c *Change) error
	// Fill stores a whole graph, version included, in a store that is empty.
	Fill(g *Snapshot) error
}

// DB is a graph that changes: one writer at a time, and any number of readers
// who never wait.
type DB struct {
	current atomic.Pointer[Snapshot]
	writing sync.Mutex
}

// New returns a graph in RAM that starts as a copy of from, or empty if from is
// nil. The two share their bulk, and neither sees the other's later writes.
func New(from *Snapshot, version Version) *DB {
	s := &Snapshot{base: new(compact), version: version, relinks: relinks{stamps: new(stamps), since: version}}
	if from != nil {
		s.adopt(from)
	}
	db := new(DB)
	db.current.Store(s)
	return db
}

// OnDemand returns the graph that a store holds.
func OnDemand(r Reader, size Size, version Version) *DB {
	db := New(nil, version)
	s := db.Snapshot()
	s.size, s.stored = size, &stored{reader: r}
	return db
}

// adopt makes s hold what from holds, all in RAM.
func (s *Snapshot) adopt(from *Snapshot) {
	s.base, s.recent, s.stored, s.size, s.symbols = from.base, nil, nil, from.size, from.symbols
	s.symbols.borrowed = true
	if !from.allInBase() {
		s.base = fold(from)
	}
	for s.symbols.count() < s.size.Symbols {
		s.symbols.intern(from.Text(Symbol(s.symbols.count() + 1)))
	}
}

// Snapshot returns the graph as of the latest commit.
func (db *DB) Snapshot() *Snapshot { return db.current.Load() }

// Update runs a transaction, and commits it if neither write nor any of its
// steps fails. w may be nil.
func (db *DB) Update(w Writer, write func(*Tx) error) (err error) {
	db.writing.Lock()
	defer db.writing.Unlock()
	defer Catch(&err)
	return db.update(w, write)
}

func (db *DB) update(w Writer, write func(*Tx) error) error {
	tx := newTx(db.Snapshot())
	defer tx.close()
	if err := write(tx); err != nil {
		return err
	}
	if tx.err != nil {
		return tx.err
	}
	if c := tx.change(); len(c.Edits) > 0 {
		return db.commit(w, c)
	}
	return nil
}

// Import adds every fact of g, or none. A node of g is the node of the same name
// here, if there is one. w may be nil.
func (db *DB) Import(w Writer, g *Snapshot) (err error) {
	db.writing.Lock()
	defer db.writing.Unlock()
	defer Catch(&err)
	old := db.Snapshot()
	if old.size.Last != None || g.size.Last == None {
		return db.update(w, func(tx *Tx) error { tx.merge(g); return nil })
	}
	next := *old
	next.version++
	next.relinks = relinks{stamps: old.relinks.stamps, since: next.version}
	next.adopt(g)
	if w != nil {
		if err := w.Fill(&next); err != nil {
			return err
		}
	}
	if old.stored != nil {
		next.base, next.symbols, next.stored = old.base, symbols{}, &stored{reader: old.stored.reader}
	}
	db.current.Store(&next)
	return nil
}

// commit stores a change and publishes the snapshot after it.
func (db *DB) commit(w Writer, c *Change) error {
	persist := func() error {
		if w == nil {
			return nil
		}
		return w.Commit(c)
	}
	old := db.Snapshot()
	next := *old
	next.version, next.size = c.Version, c.Size
	if old.stored != nil {
		next.stored = old.stored.replace(c)
		if err := persist(); err != nil {
			old.stored.next.Store(nil)
			return err
		}
	} else if err := next.layOver(c, persist); err != nil {
		return err
	}
	next.relinks = old.relinks.after(c)
	db.current.Store(&next)
	return nil
}

// layOver puts a change into s, which is not yet published, if persist succeeds.
func (s *Snapshot) layOver(c *Change, persist func() error) (err error) {
	recent := s.recent
	if recent == nil {
		if recent, err = newOverlay(s.base); err != nil {
			return err
		}
	}
	rows, err := recent.stage(c)
	if err != nil {
		return err
	}
	if rows != nil {
		defer rows.txn.Abort()
	}
	if err := persist(); err != nil {
		return err
	}
	for _, text := range c.Symbols {
		s.symbols.intern(text)
	}
	if rows != nil {
		s.recent = rows.commit()
	} else {
		s.base, s.recent = fold(s, c.Edits...), nil
	}
	return nil
}
