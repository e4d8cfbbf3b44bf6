package vector

import "github.com/evoke/evoke/smem/graph"

// trails remember who sent each cell its first impulses: all those of the
// iteration in which the first one came. Which of them makes the best path is
// known only when all activation is in. With them, no path needs the links of a
// node that never fired, which a store would have to read.
type trails struct {
	on     bool
	latest []uint32 // by cell: the index in list of its latest trail, or 0
	list   []trail
	// legs holds, by cell, the best way back to the seed. It is filled on demand,
	// and only for nodes that fired, which have the lowest places.
	legs []leg
}

type trail struct {
	from     place
	earlier  uint32 // the cell's trail before this one, or 0
	relation graph.Symbol
	backward bool // the link points at the sender
}

// leg is the best way from a seed to a node.
type leg struct {
	sum   float64 // of the activation of the nodes before this one
	trail uint32  // the last step, or 0 at the seed
	links uint32
}

func (t *trails) reset(on bool) {
	*t = trails{on: on, latest: t.latest[:0], list: append(t.list[:0], trail{}), legs: t.legs[:0]}
}

func (w *wave) leaveTrails(links []graph.Link, seed int, from place, backward bool) {
	latest, list, arrival := w.trails.latest, w.trails.list, uint32(w.iterations+1)
	for i, p := range w.targets {
		if p == avoided {
			continue
		}
		at := int(p)*w.width + seed
		// Of several links between two nodes, the first stands for all.
		if earlier := latest[at]; w.cells[at].arrival == arrival && (earlier == 0 || list[earlier].from != from) {
			latest[at], list = uint32(len(list)), append(list, trail{from, earlier, links[i].Relation, backward})
		}
	}
	w.trails.list = list
}

// bestLeg returns the way from a seed to a node that it reached, with the highest
// sum of activation. Of equal senders, the one that was stored first wins.
func (w *wave) bestLeg(p place, seed int) (best leg) {
	for i := w.trails.latest[int(p)*w.width+seed]; i != 0; i = w.trails.list[i].earlier {
		from := w.trails.list[i].from
		before := w.senderLeg(from, seed)
		l := leg{before.sum + w.total(from), i, before.links + 1}
		if best.trail == 0 || l.sum > best.sum || l.sum == best.sum && w.nodes[from] < w.nodes[w.trails.list[best.trail].from] {
			best = l
		}
	}
	return best
}

// senderLeg is bestLeg, remembered.
func (w *wave) senderLeg(p place, seed int) leg {
	at := int(p)*w.width + seed
	if at >= len(w.trails.legs) {
		w.trails.legs = zeroExtended(w.trails.legs, at+1)
	}
	if w.trails.legs[at].trail == 0 {
		l := w.bestLeg(p, seed) // This may move the slice.
		w.trails.legs[at] = l
	}
	return w.trails.legs[at]
}
