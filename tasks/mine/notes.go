package mine

import (
	"fmt"
	"math"
	"slices"
)

// notes tells of input that was left out, or may not mean what its author thinks.
func (r *gatherer) notes() []string {
	if r.stopped != Complete {
		return []string{fmt.Sprintf("reading took half the budget of %s, so only the first %d facts and events were searched", r.stopped, len(r.entries))}
	}
	notes := append(r.filter.unused(), r.mixedReadings()...)
	timed := slices.ContainsFunc(r.entries, func(e entry) bool { return !math.IsNaN(e.time) })
	if !timed && slices.ContainsFunc(r.shapes, func(s shape) bool { return s.logged }) {
		notes = append(notes, `no record of the log has a "time", so all were taken as facts`)
	}
	if r.tooWide != "" {
		notes = append(notes, fmt.Sprintf("%q was left out where it relates more than %d things; ignore some of its roles", r.tooWide, maxVariables))
	}
	return notes
}

// mixedReadings tells of each reading that is a number at some times and not at
// others, as when a spreadsheet has n/a or an empty cell.
func (r *gatherer) mixedReadings() (notes []string) {
	const number, other = 1, 2
	seen := map[string]int{}
	for _, e := range r.entries {
		s, _, constants := r.parts(e)
		if math.IsNaN(e.time) || seen[s.name] == number|other {
			continue
		}
		sort := other
		if s.reading {
			if _, ok := numberOf(constants[len(constants)-1]); ok {
				sort = number
			}
		}
		if seen[s.name] |= sort; seen[s.name] == number|other {
			notes = append(notes, fmt.Sprintf("the value of %q is not always a number (see time %v), so some of its changes may be missed", s.name, e.time))
		}
	}
	return notes
}
