package spread

// runQueue hands out runs in the order in which they came or, if bestFirst, the
// one with the highest amount; of equals, the earliest.
type runQueue struct {
	bestFirst bool
	entries   []queued // a binary heap if bestFirst
	head      int
}

type queued struct {
	amount float64
	run    int32
}

func (a queued) before(b queued) bool {
	return a.amount > b.amount || a.amount == b.amount && a.run < b.run
}

func (q *runQueue) reset(bestFirst bool) { *q = runQueue{bestFirst, q.entries[:0], 0} }

func (q *runQueue) push(run int32, amount float64) {
	e := queued{amount, run}
	q.entries = append(q.entries, e)
	if q.bestFirst {
		i := len(q.entries) - 1
		for ; i > 0 && e.before(q.entries[(i-1)/2]); i = (i - 1) / 2 {
			q.entries[i] = q.entries[(i-1)/2]
		}
		q.entries[i] = e
	}
}

func (q *runQueue) pop() (run int32, ok bool) {
	if q.head == len(q.entries) {
		return 0, false
	}
	run = q.entries[q.head].run
	if !q.bestFirst {
		q.head++
		return run, true
	}
	heap, last := q.entries, len(q.entries)-1
	i := 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && heap[child+1].before(heap[child]) {
			child++
		}
		if !heap[child].before(heap[last]) {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i], q.entries = heap[last], heap[:last]
	return run, true
}
