package spread

import (
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// tally adds up a traversal's steps by recipient. It remembers one recipient
// for each hash value, so now and then it lists a node twice; that costs a few
// bytes, and saves a branch that the processor could not predict.
type tally struct {
	nodes   []graph.Node
	amounts []Amount
	places  [1 << tallyBits]uint32 // by hash: a place in nodes, perhaps out of date
}

const tallyBits = 12

// add returns the recipients and their sums, valid until the next call.
func (t *tally) add(arrivals []graph.Node, given []Amount) (nodes []graph.Node, amounts []Amount) {
	t.nodes, t.amounts = slices.Grow(t.nodes[:0], len(arrivals)), slices.Grow(t.amounts[:0], len(arrivals))
	nodes, amounts, given = t.nodes[:len(arrivals)], t.amounts[:len(arrivals)], given[:len(arrivals)]
	count := uint32(0)
	for i, n := range arrivals {
		nodes[count], amounts[count] = n, 0
		slot := &t.places[scatter(n)>>(32-tallyBits)]
		// Both masks are all ones or all zeros.
		listed := uint32((int64(*slot) - int64(count)) >> 63)
		place := *slot & listed
		same := listed & uint32((int64(nodes[place]^n)-1)>>63)
		place = place&same | count&^same
		count += 1 &^ same
		*slot = place
		amounts[place] += given[i]
	}
	return nodes[:count], amounts[:count]
}
