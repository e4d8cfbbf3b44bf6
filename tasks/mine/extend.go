package mine

import (
	"maps"
	"slices"
)

const (
	// An extension looks at this many facts for each example of Options.Sample.
	// Single relations get far more, so that the counts of pairs are nearly always exact.
	effort, effortForPairs = 10, 400
	// The budget is checked after looking at this many.
	checkEvery = 1 << 14
	tallyBytes = 48
)

// extension is an atom that could join a pattern, and how often it would.
type extension struct {
	atom  atom
	count count
}

// tally counts atoms. Facts about a thing come in runs of one predicate, so it
// looks up only the first of a run.
type tally struct {
	counts map[atom]int
	last   atom
	run    int
}

func (t *tally) add(a atom) {
	if a != t.last {
		t.flush()
		t.last = a
	}
	t.run++
}

func (t *tally) flush() {
	if t.run > 0 {
		t.counts[t.last] += t.run
		t.run = 0
	}
}

// extensions looks at each example of p for the facts about its things, and the
// events soon after its last. Those give the patterns of the next layer. A pattern
// without events takes no predicate that has fewer than minSupport facts.
func (e *embedder) extensions(p *pattern, minSupport int) ([]extension, error) {
	counts, weight := tally{counts: map[atom]int{}}, 1.0
	if p.size == 0 {
		for f := range factID(len(e.kinds)) {
			e.tallyVariants(f, nil, &counts)
		}
	} else {
		var err error
		if weight, err = e.tallyExamples(p, minSupport, &counts); err != nil {
			return nil, err
		}
	}
	counts.flush()
	var found []extension
	for _, a := range slices.SortedFunc(maps.Keys(counts.counts), compareAtoms) {
		if seen := float64(counts.counts[a]); seen*weight >= float64(minSupport) && !slices.Contains(p.atoms[p.events:p.size], a) {
			found = append(found, extension{a, count{seen * weight, seen}})
		}
	}
	return found, nil
}

// tallyExamples returns the number of embeddings that each count stands for.
func (e *embedder) tallyExamples(p *pattern, minSupport int, counts *tally) (weight float64, err error) {
	t, work := e.embed(p, p.whole()), 0
	for r := range t.rows() {
		work += e.around(p, t.row(r))
	}
	limit := effort * e.sample
	if p.size == 1 {
		limit = effortForPairs * e.sample
	}
	picker, held := e.newPicker(work, limit), 0
	defer func() { e.budget.hold(-held) }()
	for unchecked := checkEvery; ; {
		r, ok := picker.next(t.rows())
		if !ok {
			return t.weight * picker.stride, nil
		}
		e.tallyExample(p, t.row(r), minSupport, counts)
		if unchecked += e.around(p, t.row(r)); unchecked >= checkEvery {
			e.budget.hold(tallyBytes*len(counts.counts) - held)
			held, unchecked = tallyBytes*len(counts.counts), 0
			if err := e.budget.check(); err != nil {
				return 0, err
			}
		}
	}
}

// around returns the number of facts and events that could extend a row.
func (w *world) around(p *pattern, row []uint32) int {
	first, end := w.following(p, row)
	count := int(end - first)
	for _, t := range row[:p.vars] {
		count += len(w.factsAbout(t))
	}
	return count
}

// following returns the events that may come next in a row.
func (w *world) following(p *pattern, row []uint32) (first, end factID) {
	if p.events == 0 {
		return 0, 0
	}
	last := row[len(row)-1]
	return last + 1, w.horizon[last]
}

func (w *world) tallyExample(p *pattern, row []uint32, minSupport int, counts *tally) {
	things := row[:p.vars]
	for v, t := range things {
		for _, f := range w.factsAbout(t) {
			// A fact about several of the things is counted at the first of them.
			if a, first, ok := w.atomFor(f, things); ok && first == v && (p.events > 0 || a == counts.last || w.uses(a) >= minSupport) {
				counts.add(a)
			}
		}
	}
	for f, end := w.following(p, row); f < end; f++ {
		w.tallyVariants(f, things, counts)
	}
}

func (w *world) tallyVariants(f factID, things []thing, counts *tally) {
	if a, _, ok := w.atomFor(f, things); ok {
		counts.add(a)
		for _, a.predicate = range w.variants[f] {
			counts.add(a)
		}
	}
}

// atomFor writes a fact with the variables that have its things, and new ones for
// the rest. It returns the lowest of them too, and false if they are too many.
func (w *world) atomFor(f factID, bound []thing) (a atom, lowest int, ok bool) {
	things, next := w.thingsOf(f), len(bound)
	a, lowest = atom{predicate: w.kinds[f], arity: uint32(len(things))}, next
	for i, t := range things {
		v := slices.Index(bound, t)
		if v >= 0 {
			lowest = min(lowest, v)
		} else if earlier := slices.Index(things[:i], t); earlier >= 0 {
			v = int(a.arg(earlier))
		} else {
			v, next = next, next+1
		}
		a.args |= uint64(v) << (4 * i)
	}
	return a, lowest, next <= maxVariables
}
