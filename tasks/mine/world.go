package mine

import (
	"slices"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/smem/graph"
)

type (
	predicateID uint32
	// factID numbers the events from 0 in order of time, and then the other facts
	// in order of predicate.
	factID = uint32
)

// kind says what a predicate asserts. All but holds are events.
type kind uint8

const (
	holds kind = iota
	happened
	added
	removed
	became
	increased
	decreased
)

// constant is a value, or if that is zero the numbers from low to below high.
type constant struct {
	value     graph.Value
	low, high float64
}

func (c constant) isRange() bool { return c.value == graph.Value{} }

// slot is a place among a relation's arguments.
type slot struct {
	role     string
	isThing  bool
	constant constant // in a predicate, unless it is a thing
}

const slotBytes = 72

// predicate is a relation with its constants filled in, such as "X is red". So
// the search never has to choose between a variable and a constant.
type predicate struct {
	name    string
	kind    kind
	logged  bool // it came from the log
	repeats bool // one of its facts has a thing twice
	slots   []slot
	arity   int      // the slots that are things
	facts   []factID // in order
}

// world is the input, preprocessed and indexed. A search only reads it.
type world struct {
	g          *graph.Snapshot
	others     []graph.Value
	predicates []predicate

	kinds  []predicateID // by fact
	starts []uint32      // by fact: its place in args
	args   []thing

	// An event with details fits more predicates than its kind, which is their general one.
	variants map[factID][]predicateID
	broader  map[predicateID][]predicateID // by variant: those with fewer details

	// about lists the facts, but not the events, in which each thing has a part.
	about       []factID
	aboutStarts []uint32
	population  int // the things that have a part in anything

	times   []float64 // by event
	window  float64
	horizon []factID // by event: the first one that is too late to follow it
	// followers is how many events would follow one within the window, if events
	// were independent of each other.
	followers float64
}

func (w *world) add(id predicateID, things []thing) {
	p := &w.predicates[id]
	p.facts = append(p.facts, factID(len(w.kinds)))
	for i, t := range things {
		p.repeats = p.repeats || slices.Contains(things[:i], t)
	}
	w.kinds, w.args = append(w.kinds, id), append(w.args, things...)
	w.starts = append(w.starts, uint32(len(w.args)))
}

// addVariants adds an event that fits several predicates.
func (w *world) addVariants(variants []predicateID, general predicateID, things []thing) {
	f := factID(len(w.kinds))
	w.add(general, things)
	for _, id := range variants {
		p := &w.predicates[id]
		p.facts, p.repeats = append(p.facts, f), p.repeats || w.predicates[general].repeats
		w.variants[f] = variants
	}
}

// generalizations returns the patterns that are p with fewer details of its event i.
func (w *world) generalizations(p pattern, i int) (all []pattern) {
	for _, id := range w.broader[p.atoms[i].predicate] {
		p.atoms[i].predicate = id
		all = append(all, p)
	}
	return all
}

// uses returns the number of facts of an atom's predicate.
func (w *world) uses(a atom) int { return len(w.predicates[a.predicate].facts) }

func (w *world) thingsOf(f factID) []thing { return w.args[w.starts[f]:w.starts[f+1]] }

func (w *world) factsAbout(t thing) []factID { return w.about[w.aboutStarts[t]:w.aboutStarts[t+1]] }

func (w *world) index(things int) {
	each := func(visit func(factID, thing)) {
		for f := factID(len(w.times)); int(f) < len(w.kinds); f++ {
			args := w.thingsOf(f)
			for i, t := range args {
				if !slices.Contains(args[:i], t) {
					visit(f, t)
				}
			}
		}
	}
	// Counts go two places on, so that filling leaves each start where it belongs.
	starts := make([]uint32, things+2)
	each(func(_ factID, t thing) { starts[t+2]++ })
	for t := range things {
		starts[t+2] += starts[t+1]
	}
	w.about, w.aboutStarts = make([]factID, starts[things+1]), starts
	each(func(f factID, t thing) {
		w.about[starts[t+1]] = f
		starts[t+1]++
	})
	seen := make([]bool, things)
	for _, t := range w.args {
		if !seen[t] {
			seen[t] = true
			w.population++
		}
	}
}

// setWindow takes, for a window of 0, a multiple of the median gap between times.
func (w *world) setWindow(window, multiple float64) {
	if len(w.times) == 0 {
		return
	}
	var gaps []float64
	for i, t := range w.times[1:] {
		if t > w.times[i] {
			gaps = append(gaps, t-w.times[i])
		}
	}
	if slices.Sort(gaps); len(gaps) == 0 {
		gaps = []float64{1}
	}
	if w.window = window; window == 0 {
		w.window = multiple * gaps[len(gaps)/2]
	}
	w.horizon = make([]factID, len(w.times))
	end, reach := 0, w.window*(1+1e-9) // 0.3 is within 0.1 of 0.2, whatever rounding says.
	for i, t := range w.times {
		for end < len(w.times) && w.times[end]-t <= reach {
			end++
		}
		w.horizon[i] = factID(end)
	}
	w.followers = w.expectedFollowers(gaps)
}

// expectedFollowers is the rate of events times the window. It errs high, so that
// neither the order within a tick nor a pause in the log looks like a pattern.
func (w *world) expectedFollowers(gaps []float64) float64 {
	reach := w.window
	if len(gaps) < len(w.times)-1 { // Times are shared, so a whole tick may follow.
		reach += gaps[0]
	}
	const longestPause = 4 // in windows
	span := gaps[0]
	for _, gap := range gaps {
		span += min(gap, longestPause*reach)
	}
	return float64(len(w.times)) * min(1, reach/span)
}

// nameOf returns the name of a thing.
func nameOf(g *graph.Snapshot, others []graph.Value, t thing) string {
	if last := thing(g.Size().Last); t > last {
		return others[t-last-1].String()
	}
	return format.Label(g, graph.Node(t))
}
