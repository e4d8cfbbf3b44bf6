package spread

import (
	"math"
	"math/bits"
)

// runQueue hands out runs in the order in which they came or, if bestFirst, the
// one with the highest amount; of equals, the earliest.
type runQueue struct {
	bestFirst bool
	entries   []queued // a binary heap if bestFirst
	head      int
}

// queued is ordered as one number of 128 bits: the bits of a float that is not
// negative are in the order of its value.
type queued struct{ amount, run uint64 }

// before returns 1 or 0, so that the heap can use it without a branch.
func (a queued) before(b queued) int {
	_, borrow := bits.Sub64(a.run, b.run, 0)
	_, borrow = bits.Sub64(b.amount, a.amount, borrow)
	return int(borrow)
}

func (q *runQueue) reset(bestFirst bool) { *q = runQueue{bestFirst, q.entries[:0], 0} }

func (q *runQueue) push(run int32, amount float64) {
	e := queued{math.Float64bits(amount), uint64(run)}
	q.entries = append(q.entries, e)
	if q.bestFirst {
		i := len(q.entries) - 1
		for ; i > 0 && e.before(q.entries[(i-1)/2]) == 1; i = (i - 1) / 2 {
			q.entries[i] = q.entries[(i-1)/2]
		}
		q.entries[i] = e
	}
}

func (q *runQueue) pop() (run int32, ok bool) {
	if q.head == len(q.entries) {
		return 0, false
	}
	run = int32(q.entries[q.head].run)
	if !q.bestFirst {
		q.head++
		return run, true
	}
	heap, last := q.entries, len(q.entries)-1
	i := 0
	for child := 1; child < last; child = 2*i + 1 {
		child += heap[child+1].before(heap[child]) // At worst that is the last, which ends the loop.
		if heap[child].before(heap[last]) == 0 {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], q.entries = heap[last], heap[:last]
	return run, true
}
