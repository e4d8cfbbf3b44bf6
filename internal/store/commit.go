package store

import (
	"bytes"
	"slices"

	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

// writer stores one write to the facts. It is a [graph.Writer].
type writer struct {
	store  *Store
	commit kv.Commit
}

func (w writer) Commit(c *graph.Change) (graph.Reader, error) {
	s := w.store
	d := newDelta(c)
	if err := d.addRewrites(s, s.facts.Load()); err != nil {
		return nil, err
	}
	batch := kv.Batch{Version: kv.Version(c.Version), Summary: appendSize(nil, c.Size), Rows: sorted(d.rows)}
	if s.shared {
		batch.Changes = d.stale.encode()
	}
	state, err := w.commit(batch)
	if err != nil {
		return nil, err
	}
	if s.cache != nil {
		s.cache.forget(d.stale.keys, state.Version)
		// What was just written is likely to be read, and a hub is slow to decode.
		for _, e := range c.Edits {
			s.cache.put(numberKey(recordRow, e.Node), state.Version, &item{record: e.After})
		}
	}
	return s.publish(state, c.Size), nil
}

func sorted(rows []kv.Row) []kv.Row {
	slices.SortFunc(rows, func(a, b kv.Row) int { return bytes.Compare(a.Key, b.Key) })
	return rows
}

// delta turns a change into rows.
type delta struct {
	rows  []kv.Row
	stale changes
	// These rows depend on the ones that they replace.
	hubs   []*graph.Edit
	blocks map[string]*blockEdit
}

// blockEdit is the nodes that join and leave one row of holders, in order.
type blockEdit struct{ gained, lost []graph.Node }

func newDelta(c *graph.Change) *delta {
	d := &delta{stale: changes{moved: map[graph.Node]graph.Parts{}}, blocks: map[string]*blockEdit{}}
	for i, text := range c.Symbols {
		symbol := graph.Symbol(c.Size.Symbols - len(c.Symbols) + i + 1)
		d.set(numberKey(textRow, symbol), append([]byte{}, text...))
		d.set(appendSymbolKey(nil, text), appendUint(nil, symbol))
	}
	names := map[graph.Symbol][]byte{}
	for i := range c.Edits {
		e := &c.Edits[i]
		d.addEdit(e)
		// Edits come in node order, so a name is freed before a new node takes it.
		if e.Before.Name != e.After.Name && e.After.Exists {
			names[e.After.Name] = appendUint(nil, e.Node)
		} else if e.Before.Name != e.After.Name {
			names[e.Before.Name] = nil
		}
	}
	for name, node := range names {
		d.set(numberKey(namedRow, name), node)
	}
	return d
}

func (d *delta) set(key, value []byte) {
	d.rows, d.stale.keys = append(d.rows, kv.Row{Key: key, Value: value}), append(d.stale.keys, key)
}

func (d *delta) addEdit(e *graph.Edit) {
	d.stale.keys, d.stale.moved[e.Node] = append(d.stale.keys, numberKey(recordRow, e.Node)), e.Parts()
	if max(len(e.Before.Attrs), len(e.Before.Out), len(e.Before.In)) > chunkItems {
		d.hubs = append(d.hubs, e)
	} else {
		d.rows = appendRecordRows(d.rows, e, chunks{})
	}
	block := func(key graph.Attr) *blockEdit {
		row := appendHoldersKey(make([]byte, 0, 32), key, e.Node)
		b := d.blocks[string(row)]
		if b == nil {
			b = new(blockEdit)
			d.blocks[string(row)] = b
		}
		return b
	}
	gained, lost := e.Keys()
	for _, key := range gained {
		b := block(key)
		b.gained = append(b.gained, e.Node)
	}
	for _, key := range lost {
		b := block(key)
		b.lost = append(b.lost, e.Node)
	}
}

// addRewrites reads the old heads of hubs and the old rows of holders, all in one
// round trip, and adds what replaces them.
func (d *delta) addRewrites(s *Store, old kv.View) error {
	keys := make([][]byte, 0, len(d.hubs)+len(d.blocks))
	for _, e := range d.hubs {
		keys = append(keys, numberKey(recordRow, e.Node))
	}
	for key := range d.blocks {
		keys = append(keys, []byte(key))
	}
	values, err := old.Get(keys)
	if err != nil {
		return err
	}
	for i, key := range keys {
		var ok bool
		if i < len(d.hubs) {
			var long chunks
			if _, long, ok = readHead(values[i]); ok {
				d.rows = appendRecordRows(d.rows, d.hubs[i], long)
			}
		} else {
			ok = d.addBlock(key, values[i])
		}
		if !ok {
			return s.badRow(key)
		}
	}
	return nil
}

func (d *delta) addBlock(key, old []byte) bool {
	edit := d.blocks[string(key)]
	holders, ok := readNodes(nil, old)
	holders = slices.DeleteFunc(holders, func(n graph.Node) bool {
		_, lost := slices.BinarySearch(edit.lost, n)
		return lost
	})
	holders = append(holders, edit.gained...)
	slices.Sort(holders)
	d.rows = append(d.rows, kv.Row{Key: key, Value: appendNodes(nil, holders)})
	d.stale.keys = append(d.stale.keys, key[:holdersPrefixSize])
	return ok
}
