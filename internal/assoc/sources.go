package assoc

import (
	"cmp"
	"runtime"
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

// batch is how many sources are searched for at once.
const batch = 64

// locate sets each of places to how many of the list's sources come before the
// source at the same index. The searches advance together and without branches,
// so that their cache misses overlap: this is several times faster than one by one.
func (l *List) locate(sources Sources, places []int) {
	nodes := l.Sources
	sources = sources[:len(places)]
	clear(places)
	const perLine = 16
	if len(nodes) < 4*perLine*len(places) {
		// The searches would read most of so short a list, a few lines at a time.
		// To ask for all its cache lines at once is quicker.
		var all graph.Node
		for i := 0; i < len(nodes); i += perLine {
			all |= nodes[i]
		}
		runtime.KeepAlive(all)
	}
	for size := len(nodes); size > 0; size /= 2 {
		half := (size + 1) / 2
		for i, at := range places {
			places[i] = at + half&int((int64(nodes[at+half-1])-int64(sources[i].Node))>>63)
		}
	}
}

// From returns what the target receives from the sources.
func (l *List) From(sources Sources) (sum spread.Amount) {
	if len(l.Sources) == 0 {
		return 0
	}
	var places [batch]int
	var strengths [batch]spread.Amount
	last := len(l.Sources) - 1
	for rest := sources.from(l.Sources[0]); len(rest) > 0 && rest[0].Node <= l.Sources[last]; {
		some := rest[:min(len(rest), batch)]
		l.locate(some, places[:len(some)])
		found := 0
		for i, s := range some {
			places[found] = min(places[i], last)*batch + i
			if l.Sources[places[found]/batch] == s.Node {
				found++
			}
		}
		for i, at := range places[:found] {
			strengths[i] = l.Strengths[at/batch]
		}
		for i, at := range places[:found] {
			sum += strengths[i].Times(some[at%batch].Strength)
		}
		rest = rest[len(some):]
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
	additions, emptied := make([]addition, 0, batch), false
	places := append(make([]int, 0, batch), make([]int, len(sources))...)
	l.locate(sources, places)
	for j, s := range sources {
		change := spread.AmountOf(rate * s.Strength)
		if i := places[j]; i < len(l.Sources) && l.Sources[i] == s.Node {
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
