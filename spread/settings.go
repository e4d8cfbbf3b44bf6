package spread

import (
	"errors"
	"fmt"

	"github.com/evoke/evoke/internal/diag"
)

// Direction says which links activation follows.
type Direction uint8

// The directions. Both takes a node's outgoing links first.
const (
	Forward Direction = iota
	Backward
	Both
)

var directions = diag.Enum[Direction]{What: "direction", Names: []string{"forward", "backward", "both"}}

func (d Direction) String() string { return directions.Name(d) }

// MarshalText returns the direction's name.
func (d Direction) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText sets the direction from its name.
func (d *Direction) UnmarshalText(name []byte) error { return directions.Parse(name, d) }

// Algorithm says how much work is saved. All give the same spread, bit for bit.
type Algorithm uint8

// The algorithms. From Naive on they are the paper's, and each includes the
// savings of those before it.
const (
	Tuned Algorithm = iota
	Naive
	ChangeOnly
	Caching
	Precalculation
	QueryDeferred
	AmbiguityOnly
	CandidateOnly
)

var algorithms = diag.Enum[Algorithm]{What: "algorithm", Names: []string{
	"tuned", "naive", "change-only", "caching", "precalculation", "query-deferred", "ambiguity-only", "candidate-only",
}}

func (a Algorithm) String() string { return algorithms.Name(a) }

// MarshalText returns the algorithm's name.
func (a Algorithm) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText sets the algorithm from its name.
func (a *Algorithm) UnmarshalText(name []byte) error { return algorithms.Parse(name, a) }

// switches are the savings that an algorithm makes.
type switches struct {
	changeOnly, caching, precalculation, queryDeferred, ambiguityOnly, candidateOnly bool
	// adaptive stops searching a source that has stayed long in the context, and
	// remembers the last query's sums.
	adaptive bool
}

func (a Algorithm) switches() switches {
	if a == Tuned {
		s := CandidateOnly.switches()
		s.precalculation, s.adaptive = false, true // A walk is too quick to make before it is needed.
		return s
	}
	return switches{a >= ChangeOnly, a >= Caching, a >= Precalculation, a >= QueryDeferred, a >= AmbiguityOnly, a >= CandidateOnly, false}
}

// MaxLimit is the highest size limit.
const MaxLimit = 10_000_000

// Settings define the traversal from a source. Start from [DefaultSettings].
type Settings struct {
	Direction Direction
	Limit     int     // the most steps, a step being one amount given over one link
	Depth     int     // the most links between source and recipient; 0 is no limit
	Decay     float64 // the part of its amount that a node passes on
	// AvoidLoops skips a target that is already on the arrival's own path.
	AvoidLoops bool
	// Threshold, if above 0, is the least amount that is given. The arrival with
	// the most to give then goes first.
	Threshold float64
	// Weighted shares a node's amount by the weights of its links, not evenly.
	Weighted bool
	// Relations weigh links by their relation; one that is not listed weighs 1.
	// A link that weighs 0 is not followed.
	Relations map[string]float64
	// Normalize scales a source's amounts so that they add up to 1.
	Normalize bool
	// Association, if above 0, is ACT-R's S, and replaces the traversal: a source
	// gives S − ln(fan), but not less than 0, to itself and to each node that
	// links to it. Its fan is one more than the number of those links.
	Association float64
	// CacheBytes bounds the memory of cached traversals.
	CacheBytes int64
}

// DefaultSettings returns the paper's: forward, 300 steps, decay 0.9.
func DefaultSettings() Settings { return Settings{Limit: 300, Decay: 0.9, CacheBytes: 1 << 30} }

// Validate returns an error if a setting is out of range.
func (s *Settings) Validate() error {
	for relation, weight := range s.Relations {
		if !(weight >= 0 && weight <= 1e12) {
			return fmt.Errorf("the weight of the relation %q must be from 0 to 1e12", relation)
		}
	}
	switch {
	case s.Limit < 0 || s.Limit > MaxLimit:
		return fmt.Errorf("the spreading limit must be from 0 to %d", MaxLimit)
	case s.Depth < 0:
		return errors.New("the spreading depth must be 0 (no limit) or more")
	case !(s.Decay >= 0 && s.Decay <= 1):
		return errors.New("the spreading decay must be from 0 to 1")
	case !(s.Threshold >= 0 && s.Threshold <= 1):
		return errors.New("the spreading threshold must be from 0 to 1")
	case !(s.Association >= 0 && s.Association <= 100):
		return errors.New("the maximum associative strength must be from 0 to 100")
	case s.CacheBytes < 0:
		return errors.New("the cache's size must be 0 or more")
	}
	return directions.Check(s.Direction)
}
