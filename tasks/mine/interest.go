package mine

import (
	"math"
	"math/bits"
)

// odds gives the probability of each part of one pattern.
//
// The experiment is to pick a thing at random for each variable, an event of the
// log for the first event, and for each later one an event among those that may
// follow. An atom is true if what was picked fits it. Things are picked among all
// there are, except for a variable that two events share: with one robot, that it
// does both is no coincidence.
type odds struct {
	*search
	p          *pattern
	embeddings float64
	domains    [maxVariables]float64 // logarithms
	logs       [1 << maxSize]float64 // of the probabilities of joined parts
	known      uint64                // which of those have been worked out
	missing    uint64                // which were looked up in vain
}

// position is a place among the things of a predicate.
type position struct {
	predicate predicateID
	place     int
}

func (s *search) newOdds(p *pattern, embeddings float64) odds {
	o := odds{search: s, p: p, embeddings: embeddings}
	population := math.Log(float64(s.population))
	for v := range variable(p.vars) {
		var uses [2]position
		n := 0
		for _, a := range p.atoms[:p.events] {
			for j := 0; j < int(a.arity) && n < 2; j++ {
				if a.arg(j) == v {
					uses[n], n = position{a.predicate, j}, n+1
					break
				}
			}
		}
		if o.domains[v] = population; n == 2 {
			o.domains[v] = s.sharedDomain(uses)
		}
	}
	o.set(p.whole(), embeddings)
	return o
}

// evidence returns how many independent observations some examples are worth. It is
// no more than there are facts of the rarest relation, or of the rarest event of a
// sequence. It is less if each such fact is in many embeddings, or else every way
// to pick a few of a hub's links would look important.
func (w *world) evidence(p *pattern, examples, embeddings float64) float64 {
	rarest := math.Inf(1)
	for i, a := range p.atoms[:p.size] {
		if i < p.events || p.events < 2 {
			rarest = min(rarest, float64(w.uses(a)))
		}
	}
	if p.events >= 2 {
		return min(examples, rarest)
	}
	return min(examples, rarest) * min(1, rarest/embeddings)
}

// sharedDomain returns the logarithm of one over the chance that two events, taken
// at random, have the same thing in these places.
func (s *search) sharedDomain(uses [2]position) float64 {
	domain, known := s.domains[uses]
	if !known {
		first, second := s.predicates[uses[0].predicate].facts, s.predicates[uses[1].predicate].facts
		times, same := map[thing]int{}, 0
		for _, f := range first {
			times[s.thingsOf(f)[uses[0].place]]++
		}
		for _, f := range second {
			same += times[s.thingsOf(f)[uses[1].place]]
		}
		domain = math.Log(float64(len(first)) * float64(len(second)) / float64(max(1, same)))
		s.domains[uses] = domain
	}
	return domain
}

// set notes the number of embeddings of a joined part.
func (o *odds) set(s part, embeddings float64) {
	log := math.Log(max(1, embeddings))
	for set := o.p.variablesOf(s); set != 0; set &= set - 1 {
		log -= o.domains[bits.TrailingZeros16(uint16(set))]
	}
	if events := bits.OnesCount8(uint8(s & o.p.sequence())); events > 0 {
		log -= math.Log(float64(len(o.times))) + float64(events-1)*math.Log(o.followers)
	}
	o.logs[s], o.known = log, o.known|1<<s
}

// log returns the logarithm of the probability that a part holds. If that takes
// counting, it reports false unless it is to be thorough.
func (o *odds) log(s part, thorough bool) (sum float64, ok bool) {
	for s != 0 {
		joined := o.p.component(s)
		if o.known>>joined&1 == 0 && !o.find(joined, thorough) {
			return 0, false
		}
		sum, s = sum+o.logs[joined], s&^joined
	}
	return sum, true
}

func (o *odds) find(joined part, thorough bool) bool {
	if !thorough && o.missing>>joined&1 != 0 {
		return false
	}
	form, _ := o.p.canonical(joined)
	if _, known := o.counts[form]; !known && !thorough {
		o.missing |= 1 << joined
		return false
	}
	o.set(joined, o.countOf(form).total)
	return true
}

// weakestSplit finds the lift of the pattern: how many times more probable it is
// than if two parts of it were independent, given at most one other atom, for the
// parts that explain it best. It tells wanted of each lower lift that it finds, and
// gives up when that reports false.
func (o *odds) weakestSplit(thorough bool, wanted func(lift float64) bool) bool {
	whole, least := o.p.whole(), math.Inf(1)
	if o.p.size == 1 {
		return wanted(1)
	}
	for given := part(0); given < whole; given = max(1, given<<1) {
		rest := whole &^ given
		for one := (rest - 1) & rest; one > rest&^one; one = (one - 1) & rest {
			a, knowsA := o.log(one|given, thorough)
			b, knowsB := o.log(rest&^one|given, thorough)
			both, knowsBoth := o.log(given, thorough)
			if lift := o.logs[whole] + both - a - b; knowsA && knowsB && knowsBoth && lift < least {
				if least = lift; !wanted(math.Exp(least)) {
					return false
				}
			}
		}
	}
	for i := 0; thorough && i < o.p.events; i++ {
		least = min(least, o.liftOfDetails(i))
	}
	return wanted(math.Exp(min(least, math.MaxInt8)))
}

// liftOfDetails returns the logarithm of the least lift over the splits between some
// details of event i and the rest of the pattern.
func (o *odds) liftOfDetails(i int) float64 {
	least := math.Inf(1)
	for _, general := range o.generalizations(*o.p, i) {
		form, _ := general.canonical(general.whole())
		share := float64(o.uses(o.p.atoms[i])) / float64(o.uses(general.atoms[i]))
		least = min(least, o.embeddings/max(1, o.countOf(form).total)/share)
	}
	return math.Log(least)
}

// countOf looks up the count of a canonical pattern, or else counts it.
func (s *search) countOf(form pattern) count {
	if c, known := s.counts[form]; known {
		return c
	}
	return s.remember(form, s.embedders[0].embed(&form, form.whole()).count())
}

// mostInterest returns the interest of a pattern that has this lift; or for
// interaction information, which needs more, the most that it could have.
func (s *search) mostInterest(evidence, lift float64) float64 {
	bits := surprise(evidence, lift)
	if bits > 0 && s.opts.Ranking == ByInteraction {
		return math.Inf(1)
	}
	return bits
}

// surprise is the mutual information of two rare things that come together lift
// times more often than by chance, summed over the observations.
func surprise(evidence, lift float64) float64 {
	const roundoff = 1e-6
	if lift <= 1+roundoff {
		return 0
	}
	return evidence * (math.Log(lift) - 1 + 1/lift) / math.Ln2
}

// bound returns a score that p cannot beat, from the split between atom at and the
// rest. It looks nothing up, since most candidates go no further.
func (s *search) bound(p *pattern, at int, rest, whole count) score {
	if p.size == 1 {
		return score{support: whole.total}
	}
	o, last := s.newOdds(p, whole.total), part(1)<<at
	o.set(p.whole()&^last, rest.total)
	if a := p.atoms[at]; bits.OnesCount16(uint16(a.variables())) == int(a.arity) && !s.predicates[a.predicate].repeats {
		o.set(last, float64(s.uses(a)))
	} else {
		o.find(last, true)
	}
	lift := math.Exp(o.logs[p.whole()] - o.logs[last] - o.logs[p.whole()&^last])
	return score{whole.total, s.mostInterest(s.evidence(p, whole.total, whole.total), lift)}
}

// interaction returns the size of the interaction information among the atoms, in
// bits, summed over the experiments that it takes to see the evidence.
func (o *odds) interaction(evidence float64) float64 {
	whole := o.p.whole()
	var all [1 << maxSize]float64 // the probability that all the atoms of a part hold
	for s := range whole + 1 {
		log, _ := o.log(s, true)
		all[s] = math.Exp(min(0, log))
	}
	information := interactionInformation(all[:whole+1])
	const roundoff = 1e-14
	if math.Abs(information) < roundoff {
		return 0
	}
	return math.Abs(information) * evidence / all[whole]
}

// interactionInformation is the alternating sum of the entropies of each set of
// some binary variables, given for each set the probability that all are true.
func interactionInformation(all []float64) (sum float64) {
	for s := 1; s < len(all); s++ {
		var cells [1 << maxSize]float64
		copy(cells[:], all)
		for bit := 1; bit <= s; bit <<= 1 { // From "these are true" to "just these are".
			for t := range s {
				if s&bit != 0 && t&bit == 0 && t&^s == 0 {
					cells[t] -= cells[t|bit]
				}
			}
		}
		entropy := 0.0
		for t, p := range cells[:s+1] {
			if t&^s == 0 && p > 0 {
				entropy -= p * math.Log2(p)
			}
		}
		if bits.OnesCount(uint(s))%2 == 0 {
			entropy = -entropy
		}
		sum += entropy
	}
	return sum
}
