package mine

import (
	"cmp"
	"errors"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

const (
	candidateBytes = 128 // with its extension
	countBytes     = 300
	// worthRemembering is the count from which looking a pattern up beats counting it.
	worthRemembering = 100
)

// search is the breadth-first search.
type search struct {
	*world
	opts      *Options
	budget    *budget
	embedders []*embedder // one for each core; all but the first only extend
	counts    map[pattern]count
	domains   map[[2]position]float64
	tried     int // candidates so far
	speller   *speller
	result    Result
}

// candidate is an extension of a pattern, and the best that it could score.
type candidate struct {
	parent *found
	extension
	bound score
}

// found is a canonical pattern that has enough support.
type found struct {
	pattern
	count count
	score score
	// lift is how many times more frequent it is than its weakest split predicts.
	lift, evidence float64
}

func newSearch(w *world, opts *Options, b *budget) *search {
	s := &search{world: w, opts: opts, budget: b, counts: map[pattern]count{}, domains: map[[2]position]float64{}, speller: newSpeller(w)}
	for range runtime.GOMAXPROCS(0) {
		s.embedders = append(s.embedders, &embedder{world: w, budget: b, sample: opts.Sample})
	}
	return s
}

func (s *search) run() error {
	layer := []*found{{}}
	for size := 1; size <= s.opts.MaxSize && len(layer) > 0; size++ {
		// Sequences have a cap of their own, or a large memory would crowd them out.
		groups, err := s.extend(layer)
		layer = nil
		for _, candidates := range groups {
			limit := s.opts.MaxPatterns
			if size == 1 {
				limit = len(candidates) // A single relation has no interest to be judged by.
			}
			var kept []*found
			s.tried += len(candidates)
			if err == nil {
				kept, err = s.choose(candidates, limit)
			}
			err = cmp.Or(s.report(kept[:min(len(kept), s.opts.MaxPatterns)]), err)
			layer = append(layer, kept...)
			s.budget.hold(-candidateBytes * len(candidates))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// extend returns the candidates for the next layer: those with events, and those
// without.
func (s *search) extend(layer []*found) (groups [2][]candidate, err error) {
	extensions, errs := make([][]extension, len(layer)), make([]error, len(s.embedders))
	var next atomic.Int64
	var wg sync.WaitGroup
	for worker, e := range s.embedders {
		wg.Go(func() {
			for i := next.Add(1) - 1; i < int64(len(layer)) && errs[worker] == nil; i = next.Add(1) - 1 {
				extensions[i], errs[worker] = e.extensions(&layer[i].pattern, s.opts.MinSupport)
				s.budget.hold(candidateBytes * len(extensions[i]))
			}
		})
	}
	wg.Wait()
	for i, parent := range layer {
		if err := errors.Join(errs...); err != nil || parent.size > 0 && s.budget.check() != nil {
			return groups, cmp.Or(err, s.budget.check())
		}
		for _, x := range extensions[i] {
			p, at := parent.with(x.atom, s.predicates[x.atom.predicate].kind != holds)
			if x.count.total >= worthRemembering && p.size < s.opts.MaxSize {
				form, _ := p.canonical(p.whole())
				s.remember(form, x.count)
			}
			group := 1 - min(1, p.events)
			groups[group] = append(groups[group], candidate{parent, x, s.bound(&p, at, parent.count, x.count)})
		}
		extensions[i] = nil
	}
	return groups, nil
}

// remember keeps the better of two counts of a canonical pattern, and returns it.
func (s *search) remember(p pattern, c count) count {
	old, known := s.counts[p]
	if known && (old.exact() || !c.exact() && old.seen >= c.seen) {
		return old
	}
	if s.counts[p] = c; !known {
		s.budget.hold(countBytes)
	}
	return c
}

// choose returns the best of the candidates, best first. It scores them in order
// of their bounds, and stops when no other could get in. If the budget runs out, it
// returns the best so far.
func (s *search) choose(candidates []candidate, limit int) (kept []*found, err error) {
	ranking := s.opts.Ranking
	slices.SortStableFunc(candidates, func(a, b candidate) int { return ranking.compare(a.bound, b.bound) })
	seen, floor := map[pattern]bool{}, score{}
	defer func() { s.budget.hold(-countBytes * len(seen)) }()
	prune := func() {
		slices.SortStableFunc(kept, func(a, b *found) int { return ranking.compare(a.score, b.score) })
		if len(kept) >= limit && limit > 0 {
			kept, floor = kept[:limit], kept[limit-1].score
		}
	}
	for _, c := range candidates {
		if ranking.compare(c.bound, floor) >= 0 {
			break
		}
		if c.parent.size > 0 { // The first layer is as good as done.
			if err = s.budget.check(); err != nil {
				break
			}
		}
		p, _ := c.parent.with(c.atom, s.predicates[c.atom.predicate].kind != holds)
		form, symmetries := p.canonical(p.whole())
		if seen[form] {
			continue
		}
		seen[form] = true
		s.budget.hold(countBytes)
		if f := s.judge(form, symmetries, c.count, floor); f != nil {
			if kept = append(kept, f); len(kept) > limit+limit/16 {
				prune()
			}
		}
	}
	prune()
	return kept, err
}

// judge scores a pattern. It returns nil for one that lacks support, or that does
// not beat the floor.
func (s *search) judge(p pattern, symmetries int, c count, floor score) *found {
	if known, ok := s.counts[p]; ok && !c.exact() && (known.exact() || known.seen > c.seen) {
		c = known
	}
	f := &found{pattern: p, count: c}
	if !s.rate(f, symmetries, false, floor) {
		return nil
	}
	if !c.exact() && c.seen < float64(s.opts.Sample)/2 {
		// A join that is planned for this pattern may see more of it than its parent did.
		s.remember(p, c)
		f.count = s.remember(p, s.embedders[0].embed(&p, p.whole()).count())
	}
	if !s.rate(f, symmetries, true, floor) {
		return nil
	}
	return f
}

// rate sets the score of f, and reports whether it is good enough. Unless it is to
// be thorough, it counts no part of f, and so may score it too high.
func (s *search) rate(f *found, symmetries int, thorough bool, floor score) bool {
	f.score.support = math.Round(f.count.total / float64(symmetries))
	if f.score.support < float64(s.opts.MinSupport) {
		return false
	}
	o, evidence := s.newOdds(&f.pattern, f.count.total), s.evidence(&f.pattern, f.count.seen/float64(symmetries), f.count.total)
	f.evidence = evidence
	beatsFloor := func(lift float64) bool {
		f.lift, f.score.interest = lift, s.mostInterest(evidence, lift)
		return s.opts.Ranking.compare(f.score, floor) < 0
	}
	if !o.weakestSplit(thorough, beatsFloor) {
		return false
	}
	if thorough && s.opts.Ranking == ByInteraction && f.score.interest > 0 {
		f.score.interest = o.interaction(evidence)
	}
	return s.opts.Ranking.compare(f.score, floor) < 0
}
