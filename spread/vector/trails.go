package vector

import "github.com/evoke/evoke/smem/graph"

// trails remember who sent each cell its first impulses, so that no path needs
// the links of a node that never fired, which a store would have to read.
//
// A cell names the sender of its very first impulse. Any other sender of the same
// iteration is a rival, and which of them makes the best path is settled when all
// activation is in. Most cells have no rival, and so cost nothing.
type trails struct {
	// on is false if only distances are wanted. One sender then stands for all of
	// an iteration.
	on      bool
	senders []sender // in order of time
	rivals  []rival  // in order of time
	since   senderID // the first sender of the iteration in hand
}

// senderID is an index in trails.senders.
type senderID uint32

const (
	nobody senderID = iota // of a cell to which nothing has come
	origin                 // of a seed's own cell
)

// sender is a node that fires one seed's element along links of one relation.
type sender struct {
	from      place
	relation  graph.Symbol
	seed      uint8
	backward  bool // the links point at the sender
	iteration int16
	// Once settled, these describe the best way from the seed to a receiver: its
	// links, and the activation of its nodes but the last.
	links int32
	sum   float64
}

type rival struct {
	cell   uint32
	sender senderID
}

func (t *trails) reset(on bool) {
	*t = trails{on: on, senders: append(t.senders[:0], sender{iteration: -1}, sender{}), rivals: t.rivals[:0]}
}

func (t *trails) add(s sender) senderID {
	t.senders = append(t.senders, s)
	return senderID(len(t.senders) - 1)
}

// senderOf returns who brought a seed's activation to a node.
func (w *wave) senderOf(p place, seed int) *sender {
	return &w.trails.senders[w.cells[int(p)*w.width+seed].first]
}

// settle gives each cell the sender whose way from the seed has the highest sum
// of activation; of equals, the one that was stored first. A way runs back
// through earlier iterations only, so one pass in order of time is enough.
func (w *wave) settle() {
	senders, rivals := w.trails.senders, w.trails.rivals
	for id := origin + 1; int(id) < len(senders); id++ {
		s := &senders[id]
		before := w.senderOf(s.from, int(s.seed))
		s.links, s.sum = before.links+1, before.sum+w.total(s.from)
		for ; len(rivals) > 0 && rivals[0].sender == id; rivals = rivals[1:] {
			c := &w.cells[rivals[0].cell]
			if best := &senders[c.first]; s.sum > best.sum || s.sum == best.sum && w.nodes[s.from] < w.nodes[best.from] {
				c.first = id
			}
		}
	}
}
