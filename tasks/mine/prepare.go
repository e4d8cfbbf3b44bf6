package mine

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// preparer is the second step of preprocessing: it cuts numbers into ranges,
// turns readings into changes, and folds constants into predicates.
type preparer struct {
	*gatherer
	world        *world
	cuts         map[column][]float64
	predicateIDs map[string]predicateID
	constantIDs  map[constant]uint32
	fixed        []constant // of the entry at hand
	facts        []draft
}

// column is one of the constants of the shapes that have a name.
type column struct {
	name, role string
	place      int
}

// draft is a fact whose number is not settled yet.
type draft struct {
	predicate predicateID
	things    uint32 // its place in the gatherer's list
}

func prepare(r *gatherer) *world {
	p := &preparer{
		gatherer: r, world: &world{g: r.g, others: r.others, starts: []uint32{0}, variants: map[factID][]predicateID{}, broader: map[predicateID][]predicateID{}},
		predicateIDs: map[string]predicateID{}, constantIDs: map[constant]uint32{},
	}
	p.findCuts()
	var timed []entry
	for _, e := range r.entries {
		if math.IsNaN(e.time) {
			p.addFact(e)
		} else {
			timed = append(timed, e)
		}
	}
	slices.SortStableFunc(timed, func(a, b entry) int { return cmp.Compare(a.time, b.time) })
	p.addEvents(timed)
	p.numberFacts()
	p.world.index(len(r.listed))
	// A log of changes to working memory shows an operator's effects within a cycle.
	gaps := 3.0
	if slices.ContainsFunc(r.shapes, func(s shape) bool { return s.change != Happened }) {
		gaps = 1
	}
	p.world.setWindow(r.opts.Window, gaps)
	return p.world
}

// eachConstant calls visit with each constant of an entry.
func (p *preparer) eachConstant(e entry, visit func(column, graph.Value)) {
	s, _, constants := p.parts(e)
	for i, slot := range s.slots {
		if !slot.isThing {
			visit(column{s.name, slot.role, i}, constants[0])
			constants = constants[1:]
		}
	}
}

func numberOf(v graph.Value) (float64, bool) {
	return v.Float(), (v.Kind() == graph.KindInt || v.Kind() == graph.KindFloat) && !math.IsNaN(v.Float())
}

// findCuts finds, for each column with many numbers, the lowest of each range
// but the first.
func (p *preparer) findCuts() {
	p.cuts = map[column][]float64{}
	if p.opts.Ranges == 0 {
		return
	}
	numbers := map[column][]float64{}
	for _, e := range p.entries {
		p.eachConstant(e, func(c column, v graph.Value) {
			if x, ok := numberOf(v); ok {
				numbers[c] = append(numbers[c], x)
			}
		})
	}
	for c, all := range numbers {
		slices.Sort(all)
		cuts := []float64{}
		for i := 1; i < p.opts.Ranges; i++ {
			// A number that fills several ranges by itself gets one.
			at, previous := i*len(all)/p.opts.Ranges, all[0]
			if len(cuts) > 0 {
				previous = cuts[len(cuts)-1]
			}
			for at < len(all) && all[at] <= previous {
				at++
			}
			if at < len(all) {
				cuts = append(cuts, all[at])
			}
		}
		if len(slices.Compact(all)) > p.opts.Ranges {
			p.cuts[c] = cuts
		}
	}
}

// fix sets p.fixed to the constants of an entry, with ranges for numbers.
func (p *preparer) fix(e entry) []constant {
	p.fixed = p.fixed[:0]
	p.eachConstant(e, func(c column, v graph.Value) {
		x, isNumber := numberOf(v)
		if !isNumber || p.cuts[c] == nil {
			p.fixed = append(p.fixed, constant{value: v})
			return
		}
		span := constant{low: math.Inf(-1), high: math.Inf(1)}
		for _, cut := range p.cuts[c] {
			if cut > x {
				span.high = cut
				break
			}
			span.low = cut
		}
		p.fixed = append(p.fixed, span)
	})
	return p.fixed
}

// keyOf starts p.key with what tells predicates apart, but for their kind.
func (p *preparer) keyOf(s *shape, slots []slot, fixed []constant) {
	p.key = append(append(p.key[:0], s.name...), 0)
	for _, slot := range slots {
		if p.key = append(append(p.key, slot.role...), 0); slot.isThing {
			p.key = append(p.key, 0, 0, 0, 0)
			continue
		}
		id := p.constantIDs[fixed[0]]
		if id == 0 {
			id = uint32(len(p.constantIDs) + 1)
			p.constantIDs[fixed[0]] = id
		}
		p.key, fixed = binary.LittleEndian.AppendUint32(p.key, id), fixed[1:]
	}
}

// predicate interns a shape with its constants. A change of a number leaves out
// the number.
func (p *preparer) predicate(s *shape, k kind, fixed []constant) predicateID {
	slots := s.slots
	if k == increased || k == decreased {
		slots = slots[:len(slots)-1]
	}
	p.keyOf(s, slots, fixed)
	p.key = append(p.key, byte(k))
	id, known := p.predicateIDs[string(p.key)]
	if !known {
		slots = slices.Clone(slots)
		for i := range slots {
			if !slots[i].isThing {
				slots[i].constant, fixed = fixed[0], fixed[1:]
			}
		}
		id = predicateID(len(p.world.predicates))
		p.predicateIDs[string(p.key)] = id
		p.world.predicates = append(p.world.predicates, predicate{name: s.name, kind: k, slots: slots, arity: s.things, logged: s.logged})
		p.budget.hold(300 + slotBytes*len(slots))
	}
	return id
}

func (p *preparer) addFact(e entry) {
	if s := &p.shapes[e.shape]; s.things > 0 {
		p.facts = append(p.facts, draft{p.predicate(s, holds, p.fix(e)), e.things})
	}
}

func (p *preparer) addEvent(e entry, k kind) {
	s, things, _ := p.parts(e)
	p.world.add(p.predicate(s, k, p.fix(e)), things)
	p.world.times = append(p.world.times, e.time)
}

// addAction adds an event that happened. The constants that have roles are its
// details, which may or may not matter. So it has a general predicate that leaves
// them out, and variants that have one each, and all.
func (p *preparer) addAction(e entry) {
	s, things, _ := p.parts(e)
	fixed := p.fix(e)
	isDetail := func(s slot) bool { return !s.isThing && s.role != "" }
	with := func(wanted func(place int) bool) predicateID {
		variant, kept, rest := *s, []constant{}, fixed
		variant.slots = nil
		for i, slot := range s.slots {
			if !isDetail(slot) || wanted(i) {
				if variant.slots = append(variant.slots, slot); !slot.isThing {
					kept = append(kept, rest[0])
				}
			}
			if !slot.isThing {
				rest = rest[1:]
			}
		}
		return p.predicate(&variant, happened, kept)
	}
	var variants []predicateID
	general := with(func(int) bool { return false })
	for i, slot := range s.slots {
		if isDetail(slot) {
			id := with(func(place int) bool { return place == i })
			if variants = append(variants, id); p.world.broader[id] == nil {
				p.world.broader[id] = []predicateID{general}
			}
		}
	}
	if len(variants) > 1 {
		id := with(func(int) bool { return true })
		if p.world.broader[id] == nil {
			p.world.broader[id] = append(slices.Clone(variants), general)
		}
		variants = append(variants, id)
	}
	slices.Sort(variants)
	p.world.addVariants(slices.Compact(variants), general, things)
	p.world.times = append(p.world.times, e.time)
}

// reading is the latest that is known of one property of some things.
type reading struct {
	value   graph.Value
	fixed   constant
	removed bool
}

// read returns what was known of an entry's property before it and after it.
func (p *preparer) read(latest map[string]reading, e entry) (before, after reading) {
	s, things, constants := p.parts(e)
	fixed := p.fix(e)
	p.keyOf(s, s.slots[:len(s.slots)-1], fixed)
	for _, t := range things {
		p.key = binary.LittleEndian.AppendUint32(p.key, t)
	}
	before, after = latest[string(p.key)], reading{constants[len(constants)-1], fixed[len(fixed)-1], false}
	if s.change == Removed {
		// The removal of an old value may be logged after its successor.
		after = reading{before.value, before.fixed, before.removed || before.value == after.value}
	}
	latest[string(p.key)] = after
	return before, after
}

// addEvents adds entries that are in order of time.
func (p *preparer) addEvents(timed []entry) {
	varies, latest := map[string]bool{}, map[string]reading{}
	for _, e := range timed {
		if s := &p.shapes[e.shape]; s.reading && !varies[s.name] {
			before, after := p.read(latest, e)
			varies[s.name] = s.things == 0 || before != reading{} && before != after && !after.removed
		}
	}
	clear(latest)
	for _, e := range timed {
		switch s := &p.shapes[e.shape]; {
		case !s.reading && s.change == Happened:
			p.addAction(e)
		case !s.reading:
			p.addEvent(e, [...]kind{Added: added, Removed: removed}[s.change])
		case varies[s.name]:
			before, after := p.read(latest, e)
			p.addChange(e, before, after)
		case s.change != Removed:
			p.addFact(e)
		}
	}
}

func (p *preparer) addChange(e entry, before, after reading) {
	old, wasNumber := numberOf(before.value)
	x, isNumber := numberOf(after.value)
	if p.shapes[e.shape].change == Removed {
		if after.removed && !before.removed && !isNumber {
			p.addEvent(e, removed)
		}
		return
	}
	if wasNumber && isNumber && x > old {
		p.addEvent(e, increased)
	} else if wasNumber && isNumber && x < old {
		p.addEvent(e, decreased)
	}
	if before.fixed != after.fixed || before.removed && !isNumber {
		p.addEvent(e, became)
	}
}

// numberFacts adds the facts after the events, each once, by predicate.
func (p *preparer) numberFacts() {
	w := p.world
	thingsOf := func(d draft) []thing { return p.things[d.things:][:w.predicates[d.predicate].arity] }
	byPredicate := make([][]draft, len(w.predicates))
	for _, d := range p.facts {
		byPredicate[d.predicate] = append(byPredicate[d.predicate], d)
	}
	for _, drafts := range byPredicate {
		slices.SortFunc(drafts, func(a, b draft) int { return slices.Compare(thingsOf(a), thingsOf(b)) })
		for _, d := range slices.CompactFunc(drafts, func(a, b draft) bool { return slices.Equal(thingsOf(a), thingsOf(b)) }) {
			w.add(d.predicate, thingsOf(d))
		}
	}
}
