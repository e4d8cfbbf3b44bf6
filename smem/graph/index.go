package graph

import (
	"cmp"
	"slices"
)

// index finds the nodes of a compact base that hold a constant, any value of an
// attribute, or a number in a range. Links to a given node need no index: they
// are that node's incoming links.
type index struct {
	slots   []posting // open addressing; an empty slot has no name
	used    int
	holders []Node
	numbers []number // sorted
}

// posting says that holders[from:to] hold the key.
type posting struct {
	key      Attr
	from, to uint32
}

type number struct {
	name  Symbol
	node  Node
	value float64
}

func compareNumbers(a, b number) int {
	return cmp.Or(cmp.Compare(a.name, b.name), cmp.Compare(a.value, b.value), cmp.Compare(a.node, b.node))
}

func newIndex(c *compact) index {
	x := index{slots: make([]posting, 16)}
	x.count(c)
	total := uint32(0)
	for i := range x.slots {
		p := &x.slots[i]
		p.from, p.to, total = total, total, total+p.to
	}
	x.holders = make([]Node, total)
	x.fill(c)
	return x
}

// count leaves each key's number of holders in its posting's to, with from
// remembering the last node that was counted.
func (x *index) count(c *compact) {
	for n := range Node(len(c.names)) {
		for key := range c.record(n).Keys() {
			p := x.slot(key)
			if p.key.Name == 0 {
				p = x.insert(key)
			}
			if p.from != uint32(n) {
				p.from = uint32(n)
				p.to++
			}
		}
	}
}

func (x *index) fill(c *compact) {
	for n := range Node(len(c.names)) {
		for key := range c.record(n).Keys() {
			if p := x.slot(key); p.to == p.from || x.holders[p.to-1] != n {
				x.holders[p.to] = n
				p.to++
			}
			if value, ok := key.Number(); ok {
				x.numbers = append(x.numbers, number{key.Name, n, value})
			}
		}
	}
	slices.SortFunc(x.numbers, compareNumbers)
}

func (x *index) slot(key Attr) *posting {
	mask := uint64(len(x.slots) - 1)
	for i := key.hash() & mask; ; i = (i + 1) & mask {
		if p := &x.slots[i]; p.key == key || p.key.Name == 0 {
			return p
		}
	}
}

func (x *index) insert(key Attr) *posting {
	if x.used++; 3*x.used > 2*len(x.slots) {
		old := x.slots
		x.slots = make([]posting, 2*len(old))
		for _, p := range old {
			if p.key.Name != 0 {
				*x.slot(p.key) = p
			}
		}
	}
	p := x.slot(key)
	p.key = key
	return p
}

func (x *index) holdersOf(key Attr) []Node {
	if len(x.slots) == 0 {
		return nil
	}
	p := x.slot(key)
	return x.holders[p.from:p.to:p.to]
}

func (x *index) between(name Symbol, low, high float64) []number {
	from, _ := slices.BinarySearchFunc(x.numbers, number{name, None, low}, compareNumbers)
	to, _ := slices.BinarySearchFunc(x.numbers, number{name, ^None, high}, compareNumbers)
	return x.numbers[from:max(from, to)]
}
