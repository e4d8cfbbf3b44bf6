package spread

import (
	"math/bits"

	"github.com/evoke/evoke/smem/graph"
)

// ledger holds each node's spread from the sources that have been posted.
//
// An array by node is the fastest form, but too large for every short session
// to have one. So a ledger starts as a hash table, and turns into an array once
// it has done about as much work as clearing the array takes.
type ledger struct {
	dense []Amount

	table  []account // open addressing
	used   int
	shift  int
	posted int // entries posted to the table, ever
}

type account struct {
	node graph.Node
	sum  Amount
}

// scatter hashes a node; the top bits are the good ones.
func scatter(n graph.Node) uint32 { return uint32(n) * 0x9e3779b1 }

// maxDense is where the array would be so far out of the processor's caches
// that the table is faster.
const maxDense = 1 << 21

// post adds a traversal's amounts, or with sign −1 takes them away.
func (l *ledger) post(t *Traversal, sign Amount, last graph.Node) {
	if l.dense == nil && l.posted > int(last)/16 && last < maxDense {
		l.dense = make([]Amount, last+1)
		for _, a := range l.table {
			l.addDense(a.node, a.sum)
		}
		l.table = nil
	}
	if l.dense == nil {
		l.reserve(len(t.steps))
	}
	from := uint32(0)
	for i, to := range t.runEnds {
		amount := sign * t.amounts[i]
		for _, n := range t.steps[from:to] {
			switch {
			case int(n) < len(l.dense):
				l.dense[n] += amount
			case l.dense != nil:
				l.addDense(n, amount)
			default:
				l.open(n).sum += amount
			}
		}
		from = to
	}
}

func (l *ledger) addDense(n graph.Node, amount Amount) {
	if more := int(n) + 1 - len(l.dense); more > 0 {
		l.dense = append(l.dense, make([]Amount, more)...)
	}
	l.dense[n] += amount
}

func (l *ledger) sum(n graph.Node) Amount {
	if int(n) < len(l.dense) {
		return l.dense[n]
	}
	if len(l.table) == 0 {
		return 0
	}
	return l.find(n).sum
}

func (l *ledger) find(n graph.Node) *account {
	for i := scatter(n) >> l.shift; ; i = (i + 1) & uint32(len(l.table)-1) {
		if a := &l.table[i]; a.node == n || a.node == graph.None {
			return a
		}
	}
}

func (l *ledger) open(n graph.Node) *account {
	a := l.find(n)
	if a.node == graph.None {
		a.node = n
		l.used++
	}
	return a
}

// reserve makes room for more accounts, and closes those that have come to 0.
func (l *ledger) reserve(more int) {
	l.posted += more
	if 2*(l.used+more) < len(l.table) {
		return
	}
	old, live := l.table, 0
	for _, a := range old {
		if a.sum != 0 {
			live++
		}
	}
	size := bits.Len(uint(4*(live+more) + 1))
	l.table, l.used, l.shift = make([]account, 1<<size), 0, 32-size
	for _, a := range old {
		if a.sum != 0 {
			l.open(a.node).sum = a.sum
		}
	}
}
