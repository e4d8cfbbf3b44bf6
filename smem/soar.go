package smem

import (
	"math"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem/graph"
)

// Soar is the settings that exist to agree with Soar 9.6.3.
type Soar struct {
	// Arithmetic turns on Soar's departures from the papers. The clock ticks for
	// each access, not each query. A base level is ln(s/(1+s)) for the sum s, and
	// goes stale as Refresh says. Spread adds its logarithm over a baseline, and
	// sources weaken as the clock advances.
	Arithmetic bool
	Refresh    Refresh
	// RefreshAges are the ages of a node's latest access at which
	// [RefreshAtAges] brings its base level up to date.
	RefreshAges []int
	// UnusedAge is added to the age of nodes that were never accessed.
	UnusedAge int
	// LinkUpdating asks an agent to call [Session.Rehearse] for the links that its
	// rules use. The lower LinkUpdateFactor is, the faster their weights grow.
	LinkUpdating     bool
	LinkUpdateFactor float64
}

// Refresh says when a base level is worked out again, besides at each access.
type Refresh uint8

// Soar's three update policies.
const (
	RefreshOnAccess Refresh = iota // "stable": never
	RefreshOnQuery                 // "naive": whenever the node matches a cue
	RefreshAtAges                  // "incremental"
)

var refreshes = diag.Enum[Refresh]{What: "update policy", Names: []string{"stable", "naive", "incremental"}}

func (r Refresh) String() string { return refreshes.Name(r) }

// MarshalText returns Soar's name for the policy.
func (r Refresh) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText sets the policy from Soar's name for it.
func (r *Refresh) UnmarshalText(name []byte) error { return refreshes.Parse(name, r) }

// SoarSettings returns Soar's defaults: its arithmetic, recency, and no spreading.
func SoarSettings() Settings {
	s := DefaultSettings()
	s.Soar.Arithmetic, s.BaseLevel.Mode, s.Spreading = true, bla.Recency, false
	s.Traversal.Depth, s.Traversal.Threshold, s.Traversal.Normalize = 10, s.Baseline, true
	return s
}

// Stored tells the session that an agent has stored these nodes. That counts as
// an access, except in Soar's arithmetic, where it only refreshes their levels.
func (s *Session) Stored(nodes ...graph.Node) error {
	if !s.settings.Soar.Arithmetic {
		return s.Access(nodes...)
	}
	s.refresh(s.nextTime(false), nodes...)
	return nil
}

func (s *Session) refresh(now bla.Time, nodes ...graph.Node) {
	if s.refreshed == nil {
		s.refreshed = map[graph.Node]bla.Time{}
	}
	for _, n := range nodes {
		s.refreshed[n] = now
	}
}

// soarRank returns the base level by which a match is ranked. A node that has
// never had one ranks below all others, unless spread reaches it.
func (s *Session) soarRank(n graph.Node, h bla.History, now bla.Time, hasSpread bool) float64 {
	const lowest = -1e9
	mode := s.settings.BaseLevel.Mode
	if s.settings.Soar.Refresh == RefreshOnQuery && mode <= bla.Exact {
		return s.soarLevelAt(h, now)
	}
	level, known := s.soarLevel(n, h, now)
	switch {
	case hasSpread && h.Count == 0 && mode != bla.None:
		return math.Log(probability(s.soarUnusedOdds(now)))
	case known || mode == bla.None:
		return level
	default:
		return lowest
	}
}

// soarLevel returns n's base level as it was last worked out, if it ever was.
func (s *Session) soarLevel(n graph.Node, h bla.History, now bla.Time) (level float64, known bool) {
	refreshed := s.refreshed[n]
	if h.Count == 0 && refreshed == 0 {
		return 0, false
	}
	switch s.settings.BaseLevel.Mode {
	case bla.Recency:
		return float64(max(h.Last(), refreshed)), true
	case bla.Frequency, bla.None:
		return s.settings.BaseLevel.Level(h, now), true
	}
	at := max(refreshed, h.Last()+1)
	for _, age := range s.settings.Soar.RefreshAges {
		if due := h.Last() + bla.Time(age) + 1; s.settings.Soar.Refresh == RefreshAtAges && due <= now {
			at = max(at, due)
		}
	}
	return s.soarLevelAt(h, at), true
}

func (s *Session) soarLevelAt(h bla.History, at bla.Time) float64 {
	if h.Count == 0 {
		return math.Log(probability(s.soarUnusedOdds(at)))
	}
	set := &s.settings.BaseLevel
	level := math.Log(probability(set.Odds(h, at)))
	if age := float64(at - h.Last()); set.Inhibition && age > 0 {
		level += math.Log(probability(probability(math.Pow(age/set.InhibitionScale, set.InhibitionDecay))))
	}
	return level
}

func (s *Session) soarUnusedOdds(now bla.Time) float64 {
	return s.settings.BaseLevel.Odds(bla.History{}, now+bla.Time(s.settings.Soar.UnusedAge))
}

// soarUnusedStrength is the strength of a source without activation in working
// memory, which Soar treats like a node that was never accessed. Otherwise it is 0.
func (s *Session) soarUnusedStrength() float64 {
	if !s.settings.Soar.Arithmetic || s.settings.Strength != StrengthWorkingMemory {
		return 0
	}
	return probability(s.soarUnusedOdds(s.nextTime(false)))
}

// soarFloor is the spread over which Soar takes its logarithm: the baseline,
// divided by a bound on spread that grows with the depth limit.
func (s *Settings) soarFloor() float64 {
	const deepest = 100
	floor := s.Baseline / s.Traversal.Decay
	for range min(s.Traversal.Depth, deepest) {
		floor /= 1 + s.Traversal.Decay
	}
	return floor
}

// BaseLevel returns a node's base level, without any prior. In Soar's
// arithmetic it is the value that Soar prints, which may be stale.
func (s *Session) BaseLevel(n graph.Node) (level float64, err error) {
	defer graph.Catch(&err)
	if err := checkNodes(s.memory.db.Snapshot(), n); err != nil {
		return 0, err
	}
	if s.settings.Soar.Arithmetic {
		level, _ = s.soarLevel(n, s.history(n), s.nextTime(false))
		return level, nil
	}
	return s.settings.BaseLevel.Level(s.history(n), s.nextTime(false)), nil
}
