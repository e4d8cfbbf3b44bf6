package store

import (
	"cmp"
	"errors"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/assoc"
	"github.com/evoke/evoke/internal/paged"
	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

// Usage keeps [Tables] and a store in step. Changes go to the tables at once, and
// to the store in batches.
//
// A file has one writer, so a batch is just the entries that have changed. In a
// shared store it is what this process has added, merged with the stored rows
// under the writer's lock; the tables hold the stored rows plus what is unsent.
type Usage struct {
	store  *Store
	tables *Tables
	lazy   bool // whether a node's entries are read when they are first needed

	marks paged.Array[atomic.Uint32]
	state atomic.Pointer[usageState]
	// moving is held while state changes. In a shared store, loading holds it
	// too, so that no change counts both as stored and as unsent.
	moving sync.RWMutex

	mu      sync.Mutex
	changed []graph.Node           // the nodes with a change mark
	unsent  map[graph.Node]*unsent // only in a shared store
	lost    error                  // a loss that the next sync must report
}

type usageState struct {
	kv.State
	usageSummary
}

// A node's marks.
const (
	loaded uint32 = 1 << iota
	historyChanged
	associationsChanged
)

func (u *Usage) start(state kv.State) error {
	if err := u.adopt(state); err != nil || u.lazy {
		return err
	}
	return u.readAll(u.tables.Histories.Set, u.tables.setList)
}

func (u *Usage) adopt(state kv.State) error {
	summary, ok := readUsageSummary(state.Summary)
	if !ok {
		return u.store.damaged("its clock cannot be read")
	}
	u.tables.Advance(summary.clock)
	u.state.Store(&usageState{state, summary})
	return nil
}

// readAll passes on every stored entry.
func (u *Usage) readAll(history func(graph.Node, bla.History), list func(graph.Node, assoc.List)) error {
	for row, err := range kv.All(u.state.Load().View) {
		if err != nil {
			return err
		}
		ok := len(row.Key) == numberKeySize
		if ok && row.Key[0] == historyRow {
			var h bla.History
			if h, ok = readHistory(row.Value); ok {
				history(graph.Node(keyNumber(row.Key)), h)
			}
		} else if ok {
			var l assoc.List
			if l, ok = readAssociations(row.Value); ok {
				list(graph.Node(keyNumber(row.Key)), l)
			}
		}
		if !ok {
			return u.store.badRow(row.Key)
		}
	}
	return nil
}

// Associated reports whether the store has associations, loaded or not.
func (u *Usage) Associated() bool { return u.state.Load().associated }

func (u *Usage) has(n graph.Node, mark uint32) bool {
	marks := u.marks.Peek(uint32(n))
	return marks != nil && marks.Load()&mark == mark
}

// Load puts the nodes' entries in the tables, in one round trip. As a snapshot
// does, it panics with a [graph.ReadError] if the store cannot be read.
func (u *Usage) Load(nodes ...graph.Node) {
	if !u.lazy {
		return
	}
	var wanted []graph.Node
	for _, n := range nodes {
		if !u.has(n, loaded) {
			wanted = append(wanted, n)
		}
	}
	for batch := range slices.Chunk(wanted, kv.PageRows) {
		if err := u.load(batch); err != nil {
			panic(graph.ReadError{Err: err})
		}
	}
}

// LoadAll is [Usage.Load] for every node with a stored entry.
func (u *Usage) LoadAll() error {
	if !u.lazy {
		return nil
	}
	var nodes []graph.Node
	err := u.readAll(func(n graph.Node, _ bla.History) { nodes = append(nodes, n) },
		func(n graph.Node, _ assoc.List) { nodes = append(nodes, n) })
	u.Load(nodes...)
	return err
}

func (u *Usage) load(nodes []graph.Node) error {
	if u.store.shared {
		u.moving.RLock()
		defer u.moving.RUnlock()
	}
	entries, err := u.read(nodes)
	if err != nil {
		return err
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	for i, n := range nodes {
		if u.has(n, loaded) {
			continue
		}
		e := entries[i]
		if own := u.unsent[n]; own != nil {
			e = own.rebase(e, u.tables.list(n))
		}
		if e.history.Count > 0 {
			u.tables.Histories.Set(n, e.history)
		}
		u.tables.setList(n, e.list)
		u.marks.At(uint32(n)).Or(loaded)
	}
	return nil
}

// entry is one node's usage.
type entry struct {
	history bla.History
	list    assoc.List
}

func (u *Usage) read(nodes []graph.Node) ([]entry, error) {
	keys := make([][]byte, 0, 2*len(nodes))
	for _, n := range nodes {
		keys = append(keys, numberKey(historyRow, n), numberKey(associationsRow, n))
	}
	values, err := u.state.Load().Get(keys)
	if err != nil {
		return nil, err
	}
	entries := make([]entry, len(nodes))
	for i := range entries {
		history, historyOK := readHistory(values[2*i])
		list, listOK := readAssociations(values[2*i+1])
		if !historyOK || !listOK {
			return nil, u.store.badRow(keys[2*i])
		}
		entries[i] = entry{history, list}
	}
	return entries, nil
}

// Access adds an access to n's history. It may panic as [Usage.Load] does.
func (u *Usage) Access(n graph.Node, at bla.Time, mode bla.Mode) {
	if !u.store.shared {
		u.Load(n)
		u.tables.Histories.Access(n, at, mode)
		u.mark(n, historyChanged)
		return
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	u.tables.Histories.Access(n, at, mode)
	u.unsentOf(n).access(at, mode)
}

// Associate lets write change the associations to n. It may panic as
// [Usage.Load] does.
func (u *Usage) Associate(n graph.Node, write func(*assoc.List)) {
	if u.Load(n); !u.store.shared {
		u.tables.Associations.Write(n, write)
		u.mark(n, associationsChanged)
		return
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	if own := u.unsentOf(n); !own.associated {
		own.associated, own.before = true, u.tables.list(n)
	}
	u.tables.Associations.Write(n, write)
}

// mark must come after the change: a flush takes the marks and then reads.
func (u *Usage) mark(n graph.Node, change uint32) {
	if u.has(n, change) {
		return
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	if u.marks.At(uint32(n)).Or(change)&^loaded == 0 {
		u.changed = append(u.changed, n)
	}
}

// Lose notes that a change could not be made, for the next sync to report.
func (u *Usage) Lose(err error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.lost = cmp.Or(u.lost, err)
}

func (u *Usage) sync() (err error) {
	if !u.store.options.ReadOnly {
		err = u.flush()
	}
	u.mu.Lock()
	defer u.mu.Unlock()
	if !errors.Is(err, u.lost) {
		err = errors.Join(err, u.lost)
	}
	u.lost = nil
	return err
}

// flush writes what has changed. If it fails, the next one tries again.
func (u *Usage) flush() error {
	u.moving.Lock()
	defer u.moving.Unlock()
	if u.store.shared {
		return u.send()
	}
	u.mu.Lock()
	nodes := u.changed
	changes := make([]uint32, len(nodes))
	for i, n := range nodes {
		changes[i] = u.marks.At(uint32(n)).And(loaded) &^ loaded
	}
	u.changed = nil
	u.mu.Unlock()

	var rows []kv.Row
	for i, n := range nodes {
		if changes[i]&historyChanged != 0 {
			rows = append(rows, historyOf(n, u.tables.Histories.Read(n, bla.Exact, nil)))
		}
		if changes[i]&associationsChanged != 0 {
			rows = append(rows, associationsOf(n, u.tables.list(n)))
		}
	}
	err := u.write(len(rows) > 0, func() ([]kv.Row, []byte, error) { return rows, nil, nil })
	for i := 0; err != nil && i < len(nodes); i++ {
		u.mark(nodes[i], changes[i])
	}
	return err
}

// write commits the clock, with the rows and the entry for the change log that
// prepare gives once the state is up to date. It needs the moving lock.
func (u *Usage) write(anyRows bool, prepare func() (rows []kv.Row, changes []byte, err error)) error {
	if !anyRows && u.tables.Clock.Load() == u.state.Load().clock {
		return nil
	}
	return u.store.backend.Write(kv.Usage, u.state.Load().Version, func(news kv.News, commit kv.Commit) error {
		if err := u.catchUp(news); err != nil {
			return err
		}
		rows, changes, err := prepare()
		if err != nil {
			return err
		}
		summary := usageSummary{u.tables.Clock.Load(), u.Associated() || !u.tables.Associations.Empty()}
		state, err := commit(kv.Batch{Version: news.Version + 1, Summary: summary.encode(), Changes: changes, Rows: sorted(rows)})
		if err != nil {
			return err
		}
		return u.adopt(state)
	})
}
