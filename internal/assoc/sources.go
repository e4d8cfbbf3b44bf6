package assoc

import (
	"cmp"
	"slices"

	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// Source is a node of the context, with its strength.
type Source struct {
	Node     graph.Node
	Strength float64
}

// Sources is a context in stored order, so that a [List] can be walked beside it.
type Sources []Source

// Gather replaces the sources with those of a context.
func (s *Sources) Gather(context *spread.Context) {
	*s = (*s)[:0]
	for n, strength := range context.Sources() {
		*s = append(*s, Source{n, strength})
	}
	slices.SortFunc(*s, func(a, b Source) int { return cmp.Compare(a.Node, b.Node) })
}

// from drops the sources before n.
func (s Sources) from(n graph.Node) Sources {
	if len(s) == 0 || s[0].Node >= n {
		return s
	}
	i, _ := slices.BinarySearchFunc(s, n, func(a Source, n graph.Node) int { return cmp.Compare(a.Node, n) })
	return s[i:]
}

// place returns how many of the nodes, which are sorted, come before n. It has
// no branch that the processor could mispredict.
func place(nodes []graph.Node, n graph.Node) int {
	if len(nodes) == 0 {
		return 0
	}
	at := 0
	for size := len(nodes); size > 1; size -= size / 2 {
		at += size / 2 & int((int64(nodes[at+size/2-1])-int64(n))>>63)
	}
	return at - int((int64(nodes[at])-int64(n))>>63)
}

// From returns what the target receives from the sources.
func (l *List) From(sources Sources) (sum spread.Amount) {
	if len(l.Sources) == 0 {
		return 0
	}
	// Each search takes the whole list, so that none waits for the one before.
	for _, s := range sources.from(l.Sources[0]) {
		i := place(l.Sources, s.Node)
		if i == len(l.Sources) {
			break
		}
		if l.Sources[i] == s.Node {
			sum += l.Strengths[i].Times(s.Strength)
		}
	}
	return sum
}

// AddAll is [List.Add] for each source, with a change of rate × its strength.
// It moves each entry of the list once at most.
func (l *List) AddAll(sources Sources, rate float64) {
	type addition struct {
		at       int
		source   graph.Node
		strength spread.Amount
	}
	additions, emptied := make([]addition, 0, 64), false
	for _, s := range sources {
		change := spread.AmountOf(rate * s.Strength)
		if i := place(l.Sources, s.Node); i < len(l.Sources) && l.Sources[i] == s.Node {
			l.Strengths[i] = bounded(l.Strengths[i] + change)
			emptied = emptied || l.Strengths[i] == 0
		} else if change != 0 {
			additions = append(additions, addition{i, s.Node, bounded(change)})
		}
	}
	end := len(l.Sources)
	l.Sources, l.Strengths = extended(l.Sources, len(additions)), extended(l.Strengths, len(additions))
	for shift, a := range slices.Backward(additions) {
		copy(l.Sources[a.at+shift+1:], l.Sources[a.at:end])
		copy(l.Strengths[a.at+shift+1:], l.Strengths[a.at:end])
		l.Sources[a.at+shift], l.Strengths[a.at+shift], end = a.source, a.strength, a.at
	}
	if emptied {
		l.dropWeakest(0, len(l.Sources))
	}
}

// extended lengthens s. It leaves less spare room than append does, since a
// memory may have a hundred thousand lists.
func extended[T any](s []T, more int) []T {
	length := len(s) + more
	if length > cap(s) {
		s = append(slices.Grow([]T(nil), length+len(s)/4), s...)
	}
	return s[:length]
}
