package graph

import (
	"errors"
	"sync"
	"sync/atomic"
)

var errUnknownSymbol = errors.New("an attribute or relation is not a symbol of this graph")

// Writer makes writes durable. If it fails, the write does not happen. Each
// method returns a Reader of the store after the write, which only a graph that
// is read on demand needs.
type Writer interface {
	// Commit stores one change.
	Commit(c *Change) (Reader, error)
	// Fill stores a whole graph, version included, in a store that is empty.
	Fill(g *Snapshot) (Reader, error)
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
	s := &Snapshot{base: new(compact), version: version, relinks: new(stamps).restart(version)}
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
	s.size, s.stored = size, r
	return db
}

// Follow moves a graph that is read on demand to a later version, which another
// process has written. moved has the nodes whose links have changed since; if it
// is nil, any may have.
func (db *DB) Follow(r Reader, size Size, version Version, moved map[Node]Parts) {
	db.writing.Lock()
	defer db.writing.Unlock()
	next := *db.Snapshot()
	next.stored, next.size, next.version = r, size, version
	if moved == nil {
		next.relinks = next.relinks.stamps.restart(version)
	}
	for n, parts := range moved {
		next.relinks.note(n, parts, version)
	}
	db.current.Store(&next)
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
// steps fails. w may be nil for a graph in RAM.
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
	next.adopt(g)
	if w != nil {
		r, err := w.Fill(&next)
		if err != nil {
			return err
		}
		if old.stored != nil {
			next.base, next.symbols, next.stored = old.base, symbols{}, r
		}
	}
	next.relinks = old.relinks.stamps.restart(next.version)
	db.current.Store(&next)
	return nil
}

// commit stores a change and publishes the snapshot after it.
func (db *DB) commit(w Writer, c *Change) error {
	old := db.Snapshot()
	next := *old
	next.version, next.size = c.Version, c.Size
	var err error
	if old.stored != nil {
		next.stored, err = w.Commit(c)
	} else {
		err = next.layOver(c, w)
	}
	if err != nil {
		return err
	}
	next.relinks = old.relinks.after(c)
	db.current.Store(&next)
	return nil
}

// layOver puts a change into s, which is not yet published, unless w fails.
func (s *Snapshot) layOver(c *Change, w Writer) (err error) {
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
	if w != nil {
		if _, err := w.Commit(c); err != nil {
			return err
		}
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
