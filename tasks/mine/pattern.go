package mine

import (
	"cmp"
	"math/bits"
	"slices"
)

const (
	maxSize      = 6
	maxVariables = 16
)

type (
	variable uint8
	// variables is a set of them.
	variables uint16
	// part is a set of a pattern's atoms.
	part uint8
)

func (s variables) has(v variable) bool { return s>>v&1 != 0 }

func (s part) has(i int) bool { return s>>i&1 != 0 }

// atom is a predicate over variables.
type atom struct {
	args      uint64 // four bits for each variable
	predicate predicateID
	arity     uint32
}

func (a atom) arg(i int) variable { return variable(a.args >> (4 * i) & 15) }

func (a atom) variables() (set variables) {
	for i := range int(a.arity) {
		set |= 1 << a.arg(i)
	}
	return set
}

func compareAtoms(a, b atom) int {
	return cmp.Or(cmp.Compare(a.predicate, b.predicate), cmp.Compare(a.args, b.args))
}

// pattern is a conjunction: its events in their order, and then its other atoms.
// Its variables are numbered from 0.
type pattern struct {
	atoms              [maxSize]atom
	size, events, vars int
}

func comparePatterns(a, b *pattern) int {
	return slices.CompareFunc(a.atoms[:], b.atoms[:], compareAtoms)
}

func (p *pattern) whole() part { return 1<<p.size - 1 }

func (p *pattern) sequence() part { return 1<<p.events - 1 }

// with returns p and one more atom, and the place of that.
func (p pattern) with(a atom, isEvent bool) (pattern, int) {
	at := p.size
	if isEvent {
		at = p.events
		p.events++
	}
	copy(p.atoms[at+1:], p.atoms[at:p.size])
	p.atoms[at], p.size, p.vars = a, p.size+1, max(p.vars, bits.Len16(uint16(a.variables())))
	return p, at
}

func (p *pattern) variablesOf(s part) (set variables) {
	for i := range p.size {
		if s.has(i) {
			set |= p.atoms[i].variables()
		}
	}
	return set
}

// component returns the atoms of s that are joined to its first. Atoms are joined
// by a variable, and events also by time.
func (p *pattern) component(s part) part {
	joined := s & -s
	if joined&p.sequence() != 0 {
		joined = s & p.sequence()
	}
	for before := part(0); joined != before; {
		set := p.variablesOf(joined)
		before = joined
		for i := range p.size {
			if s.has(i) && p.atoms[i].variables()&set != 0 {
				joined |= 1 << i
			}
		}
	}
	return joined
}

// renaming numbers variables in order of first use.
type renaming struct {
	to    [maxVariables]variable
	known variables
}

func (r *renaming) apply(a atom) atom {
	renamed := atom{predicate: a.predicate, arity: a.arity}
	for i := range int(a.arity) {
		v := a.arg(i)
		if !r.known.has(v) {
			r.to[v] = variable(bits.OnesCount16(uint16(r.known)))
			r.known |= 1 << v
		}
		renamed.args |= uint64(r.to[v]) << (4 * i)
	}
	return renamed
}

// canonical returns the one form of all the patterns that differ from a part of p
// only in the names of variables and the order of atoms other than events. It also
// returns the number of ways in which that maps onto itself, which is how many
// bindings each of its examples has.
func (p *pattern) canonical(s part) (form pattern, symmetries int) {
	var names renaming
	var rest [maxSize]atom
	others := rest[:0]
	for i, a := range p.atoms[:p.size] {
		if s.has(i) && i < p.events {
			form.atoms[form.events] = names.apply(a)
			form.events++
		} else if s.has(i) {
			others = append(others, a)
		}
	}
	form.size, form.vars = form.events+len(others), bits.OnesCount16(uint16(p.variablesOf(s)))
	slices.SortFunc(others, compareAtoms)
	least := leastOrder{draft: form}
	least.try(others, names)
	return least.best, least.ties
}

// leastOrder tries each order of the atoms that share a predicate.
type leastOrder struct {
	draft, best pattern
	ties        int
}

// try completes the draft with the atoms that are left, which are in order of predicate.
func (l *leastOrder) try(left []atom, names renaming) {
	if len(left) == 0 {
		if order := comparePatterns(&l.draft, &l.best); l.ties == 0 || order < 0 {
			l.best, l.ties = l.draft, 1
		} else if order == 0 {
			l.ties++
		}
		return
	}
	for i := 0; i < len(left) && left[i].predicate == left[0].predicate; i++ {
		left[0], left[i] = left[i], left[0]
		next := names
		l.draft.atoms[l.draft.size-len(left)] = next.apply(left[0])
		l.try(left[1:], next)
		left[0], left[i] = left[i], left[0]
	}
}
