package bla

import (
	"cmp"
	"slices"
)

// Time is a moment: a count of queries, or seconds, as the caller likes.
type Time float64

// Kept is how many of its latest accesses a history keeps, except in [Exact] mode.
const Kept = 10

// History is the accesses of one node. The zero History has none.
type History struct {
	Count  int64
	First  Time
	Latest []Time // newest first; fewer than Count once old ones are dropped
}

// Last returns the time of the latest access, or 0.
func (h History) Last() Time {
	if len(h.Latest) == 0 {
		return 0
	}
	return h.Latest[0]
}

// Merge returns the history of the accesses of both h and other. If either has
// dropped some, so does the result, as it lists only accesses with none missing
// between them.
func (h History) Merge(other History) History {
	if h.Count == 0 {
		h.First = other.First
	} else if other.Count > 0 {
		h.First = min(h.First, other.First)
	}
	latest := slices.Concat(h.Latest, other.Latest)
	slices.SortFunc(latest, func(a, b Time) int { return cmp.Compare(b, a) })
	for _, part := range []History{h, other} {
		if listed := len(part.Latest); int64(listed) < part.Count && listed > 0 {
			for len(latest) > Kept && latest[len(latest)-1] < part.Latest[listed-1] {
				latest = latest[:len(latest)-1]
			}
		}
	}
	return History{h.Count + other.Count, h.First, latest}
}
