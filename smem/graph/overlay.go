package graph

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"sync/atomic"

	"github.com/hashicorp/go-memdb"
)

// row is one recent write. It is never changed once it is in go-memdb. By its
// key it is a node's record, the bearer of a name, or an index entry.
type row struct {
	key     Attr
	version Version
	record  Record
	named   Node
	holders []Node // the nodes that have gained the key, in any order
}

// No attribute has the zero Symbol, so these keys meet no index entry's.
func nodeKey(n Node) Attr      { return Attr{Kind: KindLink, Bits: uint64(n)} }
func nameKey(name Symbol) Attr { return Attr{Kind: KindString, Bits: uint64(name)} }

const (
	rowTable = "rows"
	keyIndex = "id" // go-memdb insists on this name.
)

// keyIndexer indexes rows by key, without reflection.
type keyIndexer struct{}

func (keyIndexer) FromObject(object any) (bool, []byte, error) {
	return true, encodeKey(object.(*row).key), nil
}

func (keyIndexer) FromArgs(args ...any) ([]byte, error) { return encodeKey(args[0].(Attr)), nil }

func encodeKey(key Attr) []byte {
	b := binary.BigEndian.AppendUint32(make([]byte, 0, 13), uint32(key.Name))
	return binary.BigEndian.AppendUint64(append(b, byte(key.Kind)), key.Bits)
}

var schema = &memdb.DBSchema{Tables: map[string]*memdb.TableSchema{
	rowTable: {Name: rowTable, Indexes: map[string]*memdb.IndexSchema{
		keyIndex: {Name: keyIndex, Unique: true, Indexer: keyIndexer{}},
	}},
}}

// overlay is one snapshot's view of the writes made since the last fold.
//
// go-memdb keeps each snapshot's rows. A look-up there allocates, so a table of
// the newest row of each key stands in front of it, shared by all the snapshots
// of one base. Only a snapshot that is older than that row goes on to go-memdb.
type overlay struct {
	live   *memdb.MemDB // the writer's
	frozen *memdb.MemDB // this snapshot's
	newest []atomic.Pointer[row]
	room   int // how many more rows may be written before a fold
}

// newOverlay sizes an overlay so that folding costs a bounded amount per row.
func newOverlay(base *compact) (*overlay, error) {
	const fewestRows, baseItemsPerRow = 1000, 32
	live, err := memdb.NewMemDB(schema)
	if err != nil {
		return nil, fmt.Errorf("starting go-memdb: %w", err)
	}
	room := max(fewestRows, base.size()/baseItemsPerRow)
	newest := make([]atomic.Pointer[row], 1<<bits.Len(uint(2*room)))
	return &overlay{live: live, frozen: live.Snapshot(), newest: newest, room: room}, nil
}

func (o *overlay) slot(key Attr) (*atomic.Pointer[row], *row) {
	mask := uint64(len(o.newest) - 1)
	for i := key.hash() & mask; ; i = (i + 1) & mask {
		if r := o.newest[i].Load(); r == nil || r.key == key {
			return &o.newest[i], r
		}
	}
}

// find returns the key's row as of the given version, or nil.
func (o *overlay) find(key Attr, version Version) *row {
	if _, r := o.slot(key); r == nil || r.version <= version {
		return r
	}
	// First fails only for an unknown table or index.
	object, _ := o.frozen.Txn(false).First(rowTable, keyIndex, key)
	r, _ := object.(*row)
	return r
}

// staged is a go-memdb transaction that is ready to commit.
type staged struct {
	overlay overlay
	txn     *memdb.Txn
	rows    map[Attr]*row
}

// stage prepares the rows of a change. It returns nil if they do not fit.
func (o *overlay) stage(c *Change) (*staged, error) {
	s := &staged{overlay: *o, rows: map[Attr]*row{}}
	for _, e := range c.Edits {
		if s.addEdit(e, c.Version); s.overlay.room < 0 {
			return nil, nil
		}
	}
	s.txn = o.live.Txn(true)
	for _, r := range s.rows {
		if err := s.txn.Insert(rowTable, r); err != nil {
			s.txn.Abort()
			return nil, fmt.Errorf("writing to go-memdb: %w", err)
		}
	}
	return s, nil
}

func (s *staged) addEdit(e Edit, version Version) {
	write := func(key Attr) *row {
		r := s.rows[key]
		if r == nil {
			r = &row{key: key, version: version}
			if _, last := s.overlay.slot(key); last != nil {
				r.holders = last.holders // Older snapshots do not see what is appended.
			}
			s.rows[key] = r
		}
		s.overlay.room--
		return r
	}
	write(nodeKey(e.Node)).record = e.After
	if e.Before.Name != e.After.Name {
		// Edits come in node order, so a name is freed before a new node takes it.
		if e.After.Exists {
			write(nameKey(e.After.Name)).named = e.Node
		} else {
			write(nameKey(e.Before.Name)).named = None
		}
	}
	gained, _ := e.Keys()
	for _, key := range gained {
		r := write(key)
		r.holders = append(r.holders, e.Node)
	}
	// Between reads new numbers from the attribute's own entry.
	for _, key := range gained {
		if _, ok := key.Number(); ok {
			if r := write(Attr{Name: key.Name}); len(r.holders) == 0 || r.holders[len(r.holders)-1] != e.Node {
				r.holders = append(r.holders, e.Node)
			}
		}
	}
}

func (s *staged) commit() *overlay {
	s.txn.Commit()
	o := s.overlay
	o.frozen = o.live.Snapshot()
	for key, r := range s.rows {
		slot, _ := o.slot(key)
		slot.Store(r)
	}
	return &o
}
