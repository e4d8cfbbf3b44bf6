package constrained

import (
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// ErrInvalid means that a setting or a seed is out of range.
var ErrInvalid = errors.New("invalid request")

func invalidf(format string, args ...any) error { return diag.Marked(ErrInvalid, format, args...) }

// maxFactor bounds relation weights and initial values.
const maxFactor = 1e12

// Seed is a concept that is active from the start.
type Seed struct {
	Node       graph.Node
	Activation float64 // above 0; usually 1
}

// Settings say where activation may go, and when it stops. Start from
// [DefaultSettings]. Relations are given by their full names.
type Settings struct {
	// Weights weigh links by their relation, and DefaultWeight those of any other
	// relation. A link's own weight multiplies that. What weighs 0 is not followed.
	Weights       map[string]float64
	DefaultWeight float64
	// Direction is the way in which links are followed. If there are Patterns, it
	// holds for Crossing alone.
	Direction spread.Direction
	// Patterns, if any, allow only the links that one of them follows.
	Patterns []Pattern
	// Crossing holds the relations that the pattern [Crossing] follows. If it is
	// empty, they are all those outside the Hierarchy.
	Crossing  []string
	Hierarchy Hierarchy

	// MinActivation ends the run at the first concept that has less, once
	// MinSpread concepts have been spread.
	MinActivation float64
	MinSpread     int
	MaxSpread     int           // 0 is no limit
	TimeLimit     time.Duration // 0 is no limit
	// MaxNodes caps the nodes that a run may touch. It ends before the step that
	// would pass the cap.
	MaxNodes int

	// Namespaces, if any, are the prefixes of the names that may be activated.
	Namespaces []string
	// Avoid holds nodes that are never activated, unless they are seeds.
	Avoid []graph.Node
	// Vocabulary lets terms such as owl:Class and rdf:Property be activated. They
	// are linked to everything, and so are avoided by default.
	Vocabulary bool
	// MaxDistance is the most links between a concept and a seed; 0 is no limit.
	MaxDistance int
	// MaxFanOut silences a concept that has more links to follow, unless it is a
	// seed; 0 is no limit.
	MaxFanOut int
	// Share divides a concept's output by the number of links that it follows.
	Share       bool
	Degradation Degradation
	// Reward multiplies a concept's final activation by 1 + ln(1 + p), where p
	// counts the paths between two seeds that go through it.
	Reward bool

	Top       int  // the most concepts in a result; 0 is all
	HideSeeds bool // leaves the seeds out of a result

	// Degrade, if set, replaces Degradation. It returns the output of a concept
	// that is spread in the given beat, counted from 1: a number, 0 or more.
	//
	// Like Restrictions and Stop, it is called again when a [Player] steps back,
	// and must then give the same answers.
	Degrade func(c Concept, beat int) float64
	// Restrictions must all allow a link before activation goes along it.
	Restrictions []Restriction
	// Stop, if set, is asked before each beat whether the run should end.
	Stop func(next Concept, beat int) bool
}

// Restriction reports whether a concept may send activation along a link.
// Backward says that the link points at the concept.
type Restriction func(g *graph.Snapshot, from Concept, link graph.Link, backward bool) bool

// DefaultSettings returns settings that suit a graph of which nothing is known:
// 50 concepts, links followed both ways, output shared and degraded by distance.
func DefaultSettings() Settings {
	return Settings{
		DefaultWeight: 1, Direction: spread.Both, Hierarchy: defaultHierarchy(),
		MaxSpread: 50, MaxNodes: 1_000_000, Share: true, Degradation: H1,
	}
}

// Validate returns [ErrInvalid] if a setting is out of range.
func (s *Settings) Validate() error {
	for _, relation := range slices.Sorted(maps.Keys(s.Weights)) {
		if !isFactor(s.Weights[relation]) {
			return invalidf("the weight of %q must be from 0 to 1e12", relation)
		}
	}
	for _, p := range s.Patterns {
		if err := patterns.Check(p); err != nil {
			return invalidf("%v", err)
		}
	}
	switch {
	case !isFactor(s.DefaultWeight):
		return invalidf("default-weight must be from 0 to 1e12")
	case s.Direction > spread.Both:
		return invalidf("unknown direction %d", s.Direction)
	case len(s.Crossing) > 0 && !slices.Contains(s.Patterns, Crossing):
		return invalidf("crossing names relations, but the patterns do not include crossing")
	case !isFactor(s.MinActivation):
		return invalidf("min-activation must be from 0 to 1e12")
	case min(s.MinSpread, s.MaxSpread, s.MaxDistance, s.MaxFanOut, s.Top) < 0 || s.TimeLimit < 0:
		return invalidf("min-spread, max-spread, max-distance, max-fan-out, top and time-limit must be 0 or more")
	case s.MaxSpread > 0 && s.MinSpread > s.MaxSpread:
		return invalidf("min-spread (%d) is more than max-spread (%d)", s.MinSpread, s.MaxSpread)
	case s.MaxNodes < 1 || s.MaxNodes > 1e9:
		return invalidf("max-nodes must be from 1 to 1000000000")
	}
	if err := degradations.Check(s.Degradation); err != nil {
		return invalidf("%v", err)
	}
	return nil
}

func isFactor(x float64) bool { return x >= 0 && x <= maxFactor }
