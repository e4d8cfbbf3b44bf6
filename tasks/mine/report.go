package mine

import (
	"math"
	"slices"
)

const (
	// minLift is how much more frequent than chance the pattern of an implication
	// must be. Otherwise everything would imply what is nearly always so.
	minLift = 1.1
	// freeTries is the number of candidates among which nothing is put down to luck.
	freeTries = 64
	// minGain is how much confidence a longer condition must add.
	minGain = 0.05
	// reportBytes is about what a reported pattern takes, and each example.
	reportBytes = 1000
)

// report adds some patterns of a layer to the result, with their implications.
// Once the budget has run out, they come without implications or examples.
func (s *search) report(kept []*found) (err error) {
	for _, f := range kept {
		p := Pattern{
			Size: f.size, Support: int64(min(f.score.support, 1<<62)), Interest: f.score.interest, Estimated: !f.count.exact(),
			Examples: []Example{},
		}
		labels := s.speller.spell(&p, &f.pattern, -1)
		if err = s.budget.check(); err == nil {
			examples := s.examples(f)
			p.Examples = s.named(&f.pattern, examples, labels)
			s.imply(f, p, examples)
		}
		s.result.Patterns = append(s.result.Patterns, p)
		s.budget.hold(reportBytes * (1 + len(p.Examples)))
	}
	return err
}

// examples returns some embeddings of f that are not the same example.
func (s *search) examples(f *found) (rows [][]uint32) {
	if s.opts.Examples == 0 {
		return nil
	}
	e := s.embedders[0]
	t, seen := e.embed(&f.pattern, f.whole()), map[[maxSize]factID]bool{}
	for r := 0; r < t.rows() && len(rows) < s.opts.Examples; r++ {
		var facts [maxSize]factID
		row := t.row(r)
		copy(facts[:], row[f.vars:])
		for i := f.events; i < f.size; i++ {
			facts[i], _ = e.witness(&f.pattern, i, f.variablesOf(f.whole()), row)
		}
		if slices.Sort(facts[:]); !seen[facts] {
			seen[facts], rows = true, append(rows, slices.Clone(row))
		}
	}
	return rows
}

// witness returns a fact that fits atom i in a row.
func (w *world) witness(p *pattern, i int, bound variables, row []uint32) (factID, bool) {
	for _, f := range w.candidates(p, i, bound, row) {
		if w.bind(p.atoms[i], f, bound, row) {
			return f, true
		}
	}
	return 0, false
}

// named makes examples of rows. Labels gives each variable the name that it is shown by.
func (s *search) named(p *pattern, rows [][]uint32, labels renaming) []Example {
	examples := make([]Example, len(rows))
	for i, row := range rows {
		examples[i].Things = map[string]string{}
		for v, t := range row[:p.vars] {
			examples[i].Things[labels.to[v].String()] = nameOf(s.g, s.others, t)
		}
		for _, event := range row[p.vars:] {
			examples[i].Times = append(examples[i].Times, s.times[event])
		}
	}
	return examples
}

// imply adds the implications that can be read from a pattern.
func (s *search) imply(f *found, whole Pattern, examples [][]uint32) {
	// The more patterns are tried, the more surprising the luckiest of them looks.
	if f.lift < minLift || surprise(f.evidence, f.lift) < math.Log2(float64(s.tried)/freeTries) {
		return
	}
	seen := map[pattern]bool{}
	for i := range f.size {
		condition := f.whole() &^ (1 << i)
		marked := f.pattern // Atoms that a symmetry swaps give the same implication.
		marked.atoms[i].predicate = math.MaxUint32
		if marked, _ = marked.canonical(f.whole()); seen[marked] || !f.mayImply(condition, i) {
			continue
		}
		seen[marked] = true
		confidence, exact := s.confidence(&f.pattern, condition, i)
		if confidence < s.opts.MinConfidence || s.hasSimpler(&f.pattern, condition, i, confidence) {
			continue
		}
		m := Implication{whole, confidence, i < f.events}
		labels := s.speller.spell(&m.Pattern, &f.pattern, i)
		m.Examples, m.Estimated = s.named(&f.pattern, examples, labels), m.Estimated || !exact
		s.result.Implications = append(s.result.Implications, m)
	}
}

// mayImply reports whether a part of p can be the condition of atom i. Events
// predict the last of their sequence. Any other consequence must be about the
// condition's own things.
func (p *pattern) mayImply(condition part, i int) bool {
	switch {
	case condition == 0 || p.component(condition) != condition:
		return false
	case i < p.events:
		return i == p.events-1 && condition&p.sequence() != 0
	}
	return p.events < 2 && p.atoms[i].variables()&^p.variablesOf(condition) == 0
}

// confidence returns the share of a condition's examples in which atom i holds.
func (s *search) confidence(p *pattern, condition part, i int) (share float64, exact bool) {
	// Close the gaps that missing events leave, and keep the variables' numbers.
	closed := pattern{vars: p.vars}
	for j, a := range p.atoms[:p.size] {
		if condition.has(j) {
			closed, _ = closed.with(a, j < p.events)
		}
	}
	closed, at := closed.with(p.atoms[i], i < p.events)
	condition = closed.whole() &^ (1 << at)
	t, bound, hits := s.embedders[0].embed(&closed, condition), closed.variablesOf(condition), 0
	for r := range t.rows() {
		if _, ok := s.witness(&closed, at, bound, t.row(r)); ok {
			hits++
		}
	}
	return float64(hits) / float64(max(1, t.rows())), t.weight == 1
}

// hasSimpler reports whether less than the condition implies atom i about as surely.
func (s *search) hasSimpler(p *pattern, condition part, i int, confidence float64) bool {
	for event := range p.events {
		for _, general := range s.generalizations(*p, event) {
			if other, _ := s.confidence(&general, condition, i); event != i && other > confidence-minGain {
				return true
			}
		}
	}
	for less := (condition - 1) & condition; less != 0; less = (less - 1) & condition {
		if p.mayImply(less, i) {
			if other, _ := s.confidence(p, less, i); other > confidence-minGain {
				return true
			}
		}
	}
	return false
}
