package graph

import "slices"

// Change is what one transaction did, for a store to make durable.
type Change struct {
	Version Version  // of the snapshot that it leads to
	Size    Size     // of that snapshot
	Symbols []string // the new symbols, of which the last is Size.Symbols
	Edits   []Edit   // in node order
}

// Edit is a node's record before and after a change.
type Edit struct {
	Node          Node
	Before, After Record
}

// Keys returns the keys of [Record.Keys] that the node gains and loses.
func (e Edit) Keys() (gained, lost []Attr) {
	before, after := e.Before, e.After
	if sameList(before.Out, after.Out) && sameList(before.Attrs, after.Attrs) {
		return nil, nil
	}
	const old, kept = 1, 2
	state := map[Attr]uint8{}
	for key := range before.Keys() {
		state[key] = old
	}
	for key := range after.Keys() {
		if state[key] == 0 {
			gained = append(gained, key)
		}
		state[key] = kept
	}
	for key := range before.Keys() {
		if state[key] == old {
			lost = append(lost, key)
			state[key] = kept
		}
	}
	return gained, lost
}

// Parts returns the lists that change.
func (e Edit) Parts() (changed Parts) {
	if !sameList(e.Before.Attrs, e.After.Attrs) {
		changed |= PartAttrs
	}
	if !sameList(e.Before.Out, e.After.Out) {
		changed |= PartOut
	}
	if !sameList(e.Before.In, e.After.In) {
		changed |= PartIn
	}
	return changed
}

func (e Edit) changesNothing() bool { return e.Before.Exists == e.After.Exists && e.Parts() == 0 }

func sameList[T comparable](a, b []T) bool {
	return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0] || slices.Equal(a, b))
}
