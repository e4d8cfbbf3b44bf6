package constrained

// place is a concept's index in the order of first activation.
type place int32

// nowhere is the place of a node that may not be activated, and a seed's parent.
const nowhere place = -1

// queue is the paper's set A: a heap of the concepts that wait to be spread, the
// most active first and, of equals, the one that was activated first.
type queue struct {
	heap []waiting
	at   []int32 // by place: the index in heap, or -1 once it has left
}

type waiting struct {
	activation float64
	place      place
}

func (a waiting) before(b waiting) bool {
	return a.activation > b.activation || a.activation == b.activation && a.place < b.place
}

// raise sets the activation of a concept that waits, or adds the next place.
// Activation never falls, so an entry only ever moves up.
func (q *queue) raise(p place, activation float64) {
	if int(p) == len(q.at) {
		q.at, q.heap = append(q.at, int32(len(q.heap))), append(q.heap, waiting{})
	}
	w, i := waiting{activation, p}, q.at[p]
	for ; i > 0 && w.before(q.heap[(i-1)/2]); i = (i - 1) / 2 {
		q.put(i, q.heap[(i-1)/2])
	}
	q.put(i, w)
}

func (q *queue) put(i int32, w waiting) { q.heap[i], q.at[w.place] = w, i }

// left reports whether a concept has been taken from the queue.
func (q *queue) left(p place) bool { return int(p) < len(q.at) && q.at[p] < 0 }

// pop removes the first concept.
func (q *queue) pop() {
	first, size := q.heap[0].place, int32(len(q.heap)-1)
	last, i := q.heap[size], int32(0)
	for child := int32(1); child < size; child = 2*i + 1 {
		if child+1 < size && q.heap[child+1].before(q.heap[child]) {
			child++
		}
		if !q.heap[child].before(last) {
			break
		}
		q.put(i, q.heap[child])
		i = child
	}
	q.put(i, last)
	q.heap, q.at[first] = q.heap[:size], -1
}
