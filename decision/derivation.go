package decision

import (
	"slices"

	"github.com/evoke/evoke/wm"
)

// derivation records what one firing in a substate tested. It is shared by the
// preferences that the firing made and by the derivations that tested those,
// and is counted so that it can be reused.
type derivation struct {
	references int32
	level      int32
	height     int32 // of the tree of its sources
	persistent bool
	examined   bool   // its state's dependencies include its own
	mark       uint64 // the last backtrace that passed
	premises   []premise
	// production, if not nil, implies the absences that the firing tested.
	production *production
	absences   []absence
}

// premise is an element that was tested. It may have gone since.
type premise struct {
	wm.Element
	level  int32 // of its object
	entry  *entry
	stamp  uint64
	source *derivation // nil if no firing in a substate made it
}

// absence is a negated condition that was tested, with the values that it used.
type absence struct {
	negation *negation
	values   []wm.Value
}

// negation is a negated condition of a rule, compiled to be tested on its own.
type negation struct {
	node *node
	uses []use
}

// use is an outer variable of a negation.
type use struct {
	binding
	premise int // in which the value is found, or -1 for the list of states
	isID    bool
}

func newNegation(st *step, n *node, premises []int32) negation {
	result := negation{node: n}
	st.outerBindings(st.depth, func(b binding, isID bool) {
		u := use{b, slices.Index(premises, int32(b.depth)), isID}
		if b.field >= anchorField {
			u.premise = -1
		}
		if !slices.Contains(result.uses, u) {
			result.uses = append(result.uses, u)
		}
	})
	return result
}

// maxHeight is the height at which a lasting element's derivation is replaced
// by its grounds, so that a substate can work for ever in bounded memory.
const maxHeight = 200

// newDerivation returns a derivation that lasts until the next assert, and then
// for as long as it has references.
func (e *Engine) newDerivation(level int) *derivation {
	var d *derivation
	if last := len(e.spareDerivations) - 1; last >= 0 {
		d, e.spareDerivations = e.spareDerivations[last], e.spareDerivations[:last]
	} else {
		d = new(derivation)
	}
	d.references, d.level = 1, int32(level)
	e.derived = append(e.derived, d)
	return d
}

func (e *Engine) releaseDerivation(d *derivation) {
	if d.references--; d.references > 0 {
		return
	}
	e.releaseSources(d)
	d.height, d.persistent, d.examined, d.production = 0, false, false, nil
	e.spareDerivations = append(e.spareDerivations, d)
}

func (e *Engine) releaseSources(d *derivation) {
	for i := range d.premises {
		if source := d.premises[i].source; source != nil {
			e.releaseDerivation(source)
		}
	}
	d.premises, d.absences = d.premises[:0], d.absences[:0]
}

// derive records the loaded elements as the premises of m.
func (e *Engine) derive(m *match) *derivation {
	d := e.newDerivation(m.state.level)
	d.production, d.persistent = m.production, m.persistent
	for _, depth := range m.production.premises {
		e.addPremise(d, e.frame[depth])
	}
	return d
}

func (e *Engine) addPremise(d *derivation, el *entry) {
	level := el.Object().Level()
	var source *derivation
	if level > 1 {
		if source = el.Data.cause; source == nil {
			if p := strongest(el); p != nil {
				source = p.derivation
			}
		}
	}
	if source != nil && source.height > maxHeight && source.persistent {
		e.flatten(source)
	}
	p := d.grow(source)
	p.Element, p.level, p.entry, p.stamp = el.Element, int32(level), el, el.Stamp()
}

// grow adds a premise with the given source, for the caller to fill in.
func (d *derivation) grow(source *derivation) *premise {
	if source != nil {
		source.references++
		d.height = max(d.height, source.height+1)
	}
	d.premises = slices.Grow(d.premises, 1)[:len(d.premises)+1]
	p := &d.premises[len(d.premises)-1]
	p.source = source
	return p
}

// current returns the element of p or its equal, if one is in working memory.
func (e *Engine) current(p *premise) *entry {
	if p.entry.Stamp() == p.stamp && p.entry.Present() {
		return p.entry
	}
	return e.find(&p.Element)
}

// backtrace collects the grounds of some derivations in a substate: the
// premises, theirs or their sources', that belong to a higher state.
type backtrace struct {
	level    int
	mark     uint64
	grounds  []*premise
	negating []*derivation // those passed that tested an absence
	stack    []*derivation
}

func (e *Engine) newBacktrace(level int) *backtrace {
	e.mark++
	b := &e.backtrace
	b.level, b.mark, b.grounds, b.negating = level, e.mark, b.grounds[:0], b.negating[:0]
	return b
}

func (e *Engine) trace(b *backtrace, from *derivation) {
	b.push(from)
	for len(b.stack) > 0 {
		d := b.stack[len(b.stack)-1]
		b.stack = b.stack[:len(b.stack)-1]
		if len(d.absences) > 0 || d.production != nil && len(d.production.negations) > 0 {
			b.negating = append(b.negating, d)
		}
		for i := range d.premises {
			p := &d.premises[i]
			level := int(p.level)
			if o := e.memory.Object(p.ID); o != nil {
				level = o.Level()
			}
			if level >= b.level {
				b.push(p.source)
			} else if el := e.current(p); el == nil || el.Data.scratch != e.tag() {
				if b.grounds = append(b.grounds, p); el != nil {
					el.Data.scratch = e.tag()
				}
			}
		}
	}
}

// tag marks entries for the current traversal. It is negative, unlike the place
// of a candidate.
func (e *Engine) tag() int32 { return int32(e.mark) | -1<<31 }

func (b *backtrace) push(d *derivation) {
	if d != nil && d.mark != b.mark {
		d.mark = b.mark
		b.stack = append(b.stack, d)
	}
}

// collectAbsences adds to d the absences that b passed whose objects all count.
func (e *Engine) collectAbsences(b *backtrace, d *derivation, counts func(*object) bool) {
	add := func(n *negation, values []wm.Value) {
		for i, u := range n.uses {
			if o := e.memory.Object(values[i]); u.isID && (o == nil || !counts(o)) {
				return
			}
		}
		if !slices.ContainsFunc(d.absences, func(a absence) bool { return a.negation == n && slices.Equal(a.values, values) }) {
			d.absences = append(d.absences, absence{n, slices.Clone(values)})
		}
	}
	for _, passed := range b.negating {
		for _, a := range passed.absences {
			add(a.negation, a.values)
		}
		if passed.production == nil {
			continue
		}
		for i := range passed.production.negations {
			n := &passed.production.negations[i]
			e.values = e.values[:0]
			for _, u := range n.uses {
				var v wm.Value
				if u.premise >= 0 {
					v = fieldOf(&passed.premises[u.premise].Element, u.field)
				}
				e.values = append(e.values, v)
			}
			add(n, e.values)
		}
	}
}

// flatten replaces the premises of d by its grounds.
func (e *Engine) flatten(d *derivation) {
	b := e.newBacktrace(int(d.level))
	e.trace(b, d)
	flat := e.newDerivation(b.level)
	lost := false
	for _, p := range b.grounds {
		if e.current(p) == nil {
			if lost { // one is enough to stop a justification from matching
				continue
			}
			lost = true
		}
		*flat.grow(p.source) = *p
	}
	e.collectAbsences(b, flat, func(o *object) bool { return o.Level() < b.level })
	d.premises, flat.premises = flat.premises, d.premises
	d.absences, flat.absences = flat.absences, d.absences
	d.production, d.height = nil, 0
}
