package marker

import "slices"

// Condition is a combination of markers: a [*Marker], or what [And], [Or] and
// [Not] make. Its markers must belong to the network that is asked about it.
type Condition interface {
	// bounds tells, of the members of cluster i of a level, under which the
	// condition may hold for some node, and under which it must hold for all.
	bounds(level, i int) summary
	// belongs reports whether all its markers are net's.
	belongs(net *Network) bool
}

type (
	conjunction []Condition
	negation    struct{ Condition }
)

// And holds where all of the conditions do.
func And(conditions ...Condition) Condition { return conjunction(slices.Clone(conditions)) }

// Not holds for the nodes for which c does not.
func Not(c Condition) Condition { return negation{c} }

// Or holds where any of the conditions does.
func Or(conditions ...Condition) Condition {
	none := make(conjunction, len(conditions))
	for i, c := range conditions {
		none[i] = Not(c)
	}
	return Not(none)
}

func (m *Marker) bounds(level, i int) summary {
	if m.marks == nil {
		return summary{}
	}
	return m.marks.at(level, i)
}

func (m *Marker) belongs(net *Network) bool { return m.net == net }

func (c conjunction) bounds(level, i int) summary {
	s := summary{^uint64(0), ^uint64(0)}
	for _, part := range c {
		p := part.bounds(level, i)
		s.some, s.all = s.some&p.some, s.all&p.all
	}
	return s
}

func (c conjunction) belongs(net *Network) bool {
	return !slices.ContainsFunc(c, func(part Condition) bool { return !part.belongs(net) })
}

func (n negation) bounds(level, i int) summary {
	s := n.Condition.bounds(level, i)
	return summary{some: ^s.all, all: ^s.some}
}
