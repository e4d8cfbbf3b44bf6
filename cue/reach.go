package cue

import (
	"fmt"
	"slices"
	"strings"

	"github.com/evoke/evoke/cue/marker"
	"github.com/evoke/evoke/smem/graph"
)

// relationEnd ends each relation of a Reaches term. They share one string, so
// that other terms do not pay for a slice.
const relationEnd = "\x00"

// Reaches asks for a node from which the target can be reached by any number of
// links of these relations, in any order. The target reaches itself. A relation
// written "^name" is followed against its links.
//
// In WordNet, the senses of a word that are kinds of animal are
//
//	cue.Has("word-string", "bass"), cue.Reaches(animal, "meaning", "hypernym")
func Reaches(target graph.Node, relations ...string) Term {
	var joined strings.Builder
	for _, relation := range relations {
		joined.WriteString(relation)
		joined.WriteString(relationEnd)
	}
	return Term{op: opReaches, attribute: joined.String(), value: graph.To(target)}
}

// reach is a Reaches term, as the propagation from its target that marks the
// nodes for which it holds.
type reach struct {
	marker.Propagation
	negated bool
}

// inheritance matches Reaches terms. It keeps its network from one cue to the
// next, and with it the recorded propagations.
type inheritance struct {
	terms []reach
	net   *marker.Network
	marks *marker.Marker
}

func (h *inheritance) add(t *Term) error {
	h.terms = slices.Grow(h.terms, 1)[:len(h.terms)+1]
	r := &h.terms[len(h.terms)-1]
	r.From, r.Via, r.negated = t.value.Node(), r.Via[:0], t.negated
	for rest := t.attribute; rest != ""; {
		var relation string
		relation, rest, _ = strings.Cut(rest, relationEnd)
		step := marker.ParseStep(relation)
		step.Backward = !step.Backward
		r.Via = append(r.Via, step)
	}
	if len(r.Via) == 0 {
		return fmt.Errorf("%w: a reaches term needs a relation to follow", ErrInvalid)
	}
	return nil
}

// firstWanted returns the place of a term that is not negated, or -1.
func (h *inheritance) firstWanted() int {
	return slices.IndexFunc(h.terms, func(r reach) bool { return !r.negated })
}

func (h *inheritance) network(g *graph.Snapshot) *marker.Network {
	if h.net == nil {
		h.net, _ = marker.New(g, marker.Layout{}) // The zero Layout is valid.
		h.marks = h.net.Temporary()
	}
	h.net.Advance(g)
	return h.net
}

// candidates appends the nodes for which the first wanted term holds.
func (h *inheritance) candidates(g *graph.Snapshot, dst []graph.Node) []graph.Node {
	net, r := h.network(g), &h.terms[h.firstWanted()]
	defer net.EndSequence()
	h.marks.Propagate(r.From, r.Via...)
	return net.Select(dst, h.marks)
}

// sift keeps the nodes for which every term holds.
func (h *inheritance) sift(g *graph.Snapshot, nodes []graph.Node) []graph.Node {
	net := h.network(g)
	for i := range h.terms {
		r := &h.terms[i]
		nodes = net.Sift(nodes, r.negated, r.From, r.Via...)
	}
	return nodes
}
