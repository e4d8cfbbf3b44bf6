package mine

import (
	"math/bits"
	"math/rand/v2"
	"slices"
)

// table holds the embeddings of a pattern, or a fair sample of them. A row has
// the thing of each variable, and then the number of each event.
type table struct {
	cells  []uint32
	width  int
	weight float64 // the embeddings that a row stands for
}

func (t *table) rows() int { return len(t.cells) / t.width }

func (t *table) row(i int) []uint32 { return t.cells[i*t.width:][:t.width] }

// count is a number of embeddings, of which seen were looked at.
type count struct{ total, seen float64 }

func (c count) exact() bool { return c.total == c.seen }

func (t *table) count() count { return count{float64(t.rows()) * t.weight, float64(t.rows())} }

// embedder finds embeddings. It is for one goroutine.
type embedder struct {
	*world
	budget  *budget
	sample  int
	random  rand.PCG
	table   table
	spare   []uint32
	choices [][]factID // by row
	held    int        // bytes
}

// embed returns the embeddings of a joined part of p, which has p's first events
// or none. The table is good until the next call.
func (e *embedder) embed(p *pattern, s part) *table {
	e.random.Seed(1, 2) // A pattern's sample must not depend on what was done before.
	t := &e.table
	t.width, t.weight = p.vars+p.events, 1
	t.cells = slices.Grow(t.cells[:0], t.width)[:t.width]
	limit := e.sample
	if bits.OnesCount8(uint8(s)) == 1 {
		limit = len(e.kinds) // The world holds as much already.
	}
	for done := part(0); done != s; {
		i := e.nextAtom(p, s&^done, p.variablesOf(done))
		e.join(p, i, p.variablesOf(done), limit)
		done |= 1 << i
	}
	held := 4*(cap(t.cells)+cap(e.spare)) + 24*cap(e.choices)
	e.budget.hold(held - e.held)
	e.held = held
	return t
}

// nextAtom plans a join, to keep tables small: first an atom that only drops rows,
// then the next event, and then the rarest atom that is joined to the rest.
func (e *embedder) nextAtom(p *pattern, left part, bound variables) int {
	best, least := 0, 0
	for i := p.size - 1; i >= 0; i-- {
		set, cost := p.atoms[i].variables(), e.uses(p.atoms[i])
		switch {
		case !left.has(i), i >= p.events && bound != 0 && set&bound == 0:
			continue
		case i < p.events:
			cost = len(e.kinds) + 1
		case set&^bound != 0:
			cost += len(e.kinds) + 1
		}
		if least == 0 || cost <= least {
			best, least = i, cost
		}
	}
	return best
}

// join extends each row by the facts that fit atom i. If it would look at more
// than limit, it takes one at random from each of that many equal stretches.
func (e *embedder) join(p *pattern, i int, bound variables, limit int) {
	t, total := &e.table, 0
	e.choices = e.choices[:0]
	for r := range t.rows() {
		facts := e.candidates(p, i, bound, t.row(r))
		e.choices, total = append(e.choices, facts), total+len(facts)
	}
	picker := e.newPicker(total, limit)
	joined := e.spare[:0]
	for r, facts := range e.choices {
		row := t.row(r)
		for at, ok := picker.next(len(facts)); ok; at, ok = picker.next(len(facts)) {
			if e.bind(p.atoms[i], facts[at], bound, row) {
				if i < p.events {
					row[p.vars+i] = facts[at]
				}
				joined = append(joined, row...)
			}
		}
	}
	t.cells, e.spare, t.weight = joined, t.cells, t.weight*picker.stride
}

// candidates returns facts among which are all that fit atom i in a row.
func (w *world) candidates(p *pattern, i int, bound variables, row []uint32) []factID {
	a := p.atoms[i]
	all := w.predicates[a.predicate].facts
	if i > 0 && i < p.events {
		last := row[p.vars+i-1]
		return between(all, last+1, w.horizon[last])
	}
	fewest := all
	for j := 0; j < int(a.arity) && len(fewest) > 1; j++ {
		if v := a.arg(j); bound.has(v) {
			if facts := between(w.factsAbout(row[v]), all[0], all[len(all)-1]+1); len(facts) < len(fewest) {
				fewest = facts
			}
		}
	}
	return fewest
}

// between returns the facts, of some in order, from low to below high.
func between(facts []factID, low, high factID) []factID {
	start, _ := slices.BinarySearch(facts, low)
	facts = facts[start:]
	const usual = 8 // Most runs are short, so look close by first.
	if len(facts) > usual && facts[usual] >= high {
		facts = facts[:usual]
	}
	end, _ := slices.BinarySearch(facts, high)
	return facts[:end]
}

// bind reports whether a fact fits an atom in a row, and if so has given the atom's
// other variables their things. No two variables share a thing.
func (w *world) bind(a atom, f factID, bound variables, row []uint32) bool {
	for j, t := range w.thingsOf(f) {
		v := a.arg(j)
		if bound.has(v) {
			if row[v] != t {
				return false
			}
			continue
		}
		for others := bound; others != 0; others &= others - 1 {
			if row[bits.TrailingZeros16(uint16(others))] == t {
				return false
			}
		}
		row[v], bound = t, bound|1<<v
	}
	return true
}

// picker picks places in a series of lists: all of them, or one in each stride.
type picker struct {
	random  *rand.PCG
	stride  float64
	stretch int // the one in which the next pick lies
	pick    int
	passed  int // the places in the lists that are done
}

func (e *embedder) newPicker(total, limit int) picker {
	p := picker{random: &e.random, stride: max(1, float64(total)/float64(limit)), stretch: -1}
	p.advance()
	return p
}

func (p *picker) advance() {
	if p.stretch++; p.stride == 1 {
		p.pick = p.stretch
		return
	}
	jitter := float64(p.random.Uint64()>>11) / (1 << 53)
	p.pick = int((float64(p.stretch) + jitter) * p.stride)
}

// next returns the next pick in the current list, which has this length. When it
// reports false, the next list is the current one.
func (p *picker) next(length int) (int, bool) {
	at := p.pick - p.passed
	if at >= length {
		p.passed += length
		return 0, false
	}
	p.advance()
	return at, true
}
