package store

import (
	"slices"

	"github.com/evoke/evoke/internal/store/kv"
	"github.com/evoke/evoke/smem/graph"
)

// A node's head row holds its name and its three lists: constants, links out and
// links in, each link with its relation and weight. So one look-up gives all that
// spreading needs. A list longer than chunkItems is cut into chunks with rows of
// their own, and the head lists those instead. A deleted node's head is empty.
const chunkItems = 1024

type chunk struct {
	id    uint32
	items int
}

// chunks is the directory of each list that is cut up.
type chunks struct{ attrs, out, in []chunk }

func (c chunks) parts() (long graph.Parts) {
	if c.attrs != nil {
		long |= graph.PartAttrs
	}
	if c.out != nil {
		long |= graph.PartOut
	}
	if c.in != nil {
		long |= graph.PartIn
	}
	return long
}

// keys returns the keys of the chunks of some of the lists, in list order.
func (c chunks) keys(n graph.Node, parts graph.Parts) (keys [][]byte) {
	for i, list := range [...][]chunk{c.attrs, c.out, c.in} {
		for j := 0; parts&(graph.PartAttrs<<i) != 0 && j < len(list); j++ {
			keys = append(keys, chunkKey(n, list[j].id))
		}
	}
	return keys
}

// readHead returns a record without its long lists.
func readHead(value []byte) (r graph.Record, long chunks, ok bool) {
	if len(value) == 0 {
		return r, long, value != nil
	}
	d := &decoder{rest: value}
	r.Exists, r.Name = true, graph.Symbol(d.uint())
	if n := d.listHead(&long.attrs); n > 0 {
		r.Attrs = make([]graph.Attr, n)
		readAttrs(d, r.Attrs)
	}
	if n := d.listHead(&long.out); n > 0 {
		r.Out = make([]graph.Link, n)
		readLinks(d, r.Out)
	}
	if n := d.listHead(&long.in); n > 0 {
		r.In = make([]graph.Link, n)
		readLinks(d, r.In)
	}
	return r, long, d.done()
}

// listHead returns how many items follow, or else reads a directory.
func (d *decoder) listHead(directory *[]chunk) int {
	word := d.uint()
	if word/2 > uint64(len(d.rest)) {
		d.fail()
		return 0
	}
	if word%2 == 0 {
		return int(word / 2)
	}
	*directory = make([]chunk, word/2)
	for i := range *directory {
		(*directory)[i] = chunk{uint32(d.uint()), int(min(d.uint(), chunkItems))}
	}
	return 0
}

// readChunks fills in some long lists of r from the values of [chunks.keys].
func readChunks(r *graph.Record, long chunks, parts graph.Parts, values [][]byte) bool {
	ok := true
	if parts &= long.parts(); parts&graph.PartAttrs != 0 {
		r.Attrs = readList(long.attrs, &values, readAttrs, &ok)
	}
	if parts&graph.PartOut != 0 {
		r.Out = readList(long.out, &values, readLinks, &ok)
	}
	if parts&graph.PartIn != 0 {
		r.In = readList(long.in, &values, readLinks, &ok)
	}
	return ok
}

func readList[T any](directory []chunk, values *[][]byte, read func(*decoder, []T), ok *bool) []T {
	total := 0
	for _, c := range directory {
		total += c.items
	}
	list := make([]T, total)
	rest, d := list, new(decoder)
	for i, c := range directory {
		*d = decoder{rest: (*values)[i]}
		read(d, rest[:c.items])
		rest, *ok = rest[c.items:], *ok && d.done()
	}
	*values = (*values)[len(directory):]
	return list
}

// recordWriter gathers the rows that take a node from one record to the next.
type recordWriter struct {
	node   graph.Node
	nextID uint32
	head   []byte
	rows   []kv.Row
}

// appendRecordRows appends the rows of an edit, the head first. old is how the
// record before it was cut up. For a new node the rows are in key order.
func appendRecordRows(rows []kv.Row, e *graph.Edit, old chunks) []kv.Row {
	first := len(rows)
	w := &recordWriter{node: e.Node, rows: append(rows, kv.Row{Key: numberKey(recordRow, e.Node), Value: []byte{}})}
	for _, c := range slices.Concat(old.attrs, old.out, old.in) {
		w.nextID = max(w.nextID, c.id+1)
	}
	const usualBytes = 4
	items := min(len(e.After.Attrs)+len(e.After.Out)+len(e.After.In), chunkItems)
	w.head = appendUint(make([]byte, 0, usualBytes*(items+2)), e.After.Name)
	writeList(w, old.attrs, e.Before.Attrs, e.After.Attrs, appendAttrs)
	writeList(w, old.out, e.Before.Out, e.After.Out, appendLinks)
	writeList(w, old.in, e.Before.In, e.After.In, appendLinks)
	if e.After.Exists {
		w.rows[first].Value = w.head
	}
	return w.rows
}

func writeList[T comparable](w *recordWriter, old []chunk, before, after []T, encode func([]byte, []T) []byte) {
	var directory []chunk
	if len(after) <= chunkItems {
		w.head = encode(appendUint(w.head, 2*len(after)), after)
	} else {
		directory = recut(old, before, after, func(items []T) chunk {
			w.rows = append(w.rows, kv.Row{Key: chunkKey(w.node, w.nextID), Value: encode(nil, items)})
			w.nextID++
			return chunk{w.nextID - 1, len(items)}
		})
		w.head = appendUint(w.head, 2*len(directory)+1)
	}
	kept := make(map[uint32]bool, len(directory))
	for _, c := range directory {
		w.head, kept[c.id] = appendUint(appendUint(w.head, c.id), c.items), true
	}
	for _, c := range old {
		if !kept[c.id] {
			w.rows = append(w.rows, kv.Row{Key: chunkKey(w.node, c.id)})
		}
	}
}

// recut returns the directory of a list. It keeps each old chunk whose items are
// still together, wherever they are now, and has write make chunks of the rest.
func recut[T comparable](old []chunk, before, after []T, write func([]T) chunk) (directory []chunk) {
	type oldChunk struct {
		chunk
		start int
	}
	startingWith, start := make(map[T]oldChunk, len(old)), 0 // No item is in a list twice.
	for _, c := range old {
		startingWith[before[start]] = oldChunk{c, start}
		start += c.items
	}
	placed := 0
	placeUpTo := func(end int) {
		// A few loose items join the chunk before them, so that chunks stay large.
		if last := len(directory) - 1; placed < end && end-placed < chunkItems/4 && last >= 0 {
			placed, directory = placed-directory[last].items, directory[:last]
		}
		for pieces := (end - placed + chunkItems - 1) / chunkItems; pieces > 0; pieces-- {
			items := after[placed:][:(end-placed)/pieces]
			directory, placed = append(directory, write(items)), placed+len(items)
		}
	}
	for i := 0; i < len(after) && len(old) > 0; {
		c, found := startingWith[after[i]]
		if !found || i+c.items > len(after) || !sameItems(after[i:][:c.items], before[c.start:][:c.items]) {
			i++
			continue
		}
		if len(directory) == 0 && 0 < i && i < chunkItems/4 { // At the start, they join the one after.
			i += c.items
			continue
		}
		placeUpTo(i)
		i += c.items
		directory, placed = append(directory, c.chunk), i
	}
	placeUpTo(len(after))
	return directory
}

func sameItems[T comparable](a, b []T) bool { return &a[0] == &b[0] || slices.Equal(a, b) }
