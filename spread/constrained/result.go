package constrained

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem/graph"
)

// Stop says why a run ended.
type Stop uint8

// The reasons.
const (
	NotStopped         Stop = iota // a player can go on
	Exhausted                      // no concept is queued
	AtMaxSpread                    // Settings.MaxSpread
	BelowMinActivation             // Settings.MinActivation
	OutOfTime                      // Settings.TimeLimit
	AtMaxNodes                     // Settings.MaxNodes
	ByCaller                       // Settings.Stop
)

var stops = diag.Enum[Stop]{What: "reason", Names: []string{
	"paused", "exhausted", "max-spread", "min-activation", "time-limit", "max-nodes", "caller",
}}

func (s Stop) String() string { return stops.Name(s) }

// MarshalText returns the reason's name.
func (s Stop) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText sets the reason from its name.
func (s *Stop) UnmarshalText(name []byte) error { return stops.Parse(name, s) }

// Ranked is a concept that was spread. Its activation includes any reward.
type Ranked struct {
	Concept
	Beat       int // in which it was spread, from 1
	Converging int // with Settings.Reward, the paths between seeds that go through it
}

// Stats are the figures of the paper's Table 1, and why the run ended.
type Stats struct {
	Activated int     `json:"activated"` // spread or queued
	Spread    int     `json:"spread"`
	Highest   float64 `json:"highest_activation"`
	Deepest   int     `json:"deepest_path"` // in links
	Seconds   float64 `json:"seconds"`
	Stop      Stop    `json:"stop"`
	// RewardLength is 0 if the reward counted every path. If there were too many,
	// it counted those of up to this many links.
	RewardLength int `json:"reward_length,omitempty"`
}

// Result holds the concepts that were spread.
type Result struct {
	Concepts []Ranked // the most active first; of equals, the one spread first
	Stats    Stats

	inOrder []Concept // by beat
	parents []int32   // by beat: the parent's index in inOrder, or -1
}

// Result ranks the concepts that have been spread so far.
func (p *Player) Result() *Result {
	began, r := time.Now(), &p.run
	size := len(r.spread)
	result := &Result{
		Concepts: make([]Ranked, size), inOrder: make([]Concept, size), parents: make([]int32, size),
		Stats: Stats{Activated: len(r.concepts), Spread: size, Stop: p.stop},
	}
	order := r.order()
	var converging []int
	if r.settings.Reward {
		converging, result.Stats.RewardLength = r.convergingPaths(order)
	}
	for i, at := range r.spread {
		c := Ranked{Concept: r.concepts[at], Beat: i + 1}
		if result.inOrder[i], result.parents[i] = c.Concept, -1; c.Parent != graph.None {
			result.parents[i] = order[r.places[c.Parent]]
			if converging != nil {
				c.Converging = converging[i]
				c.Activation *= 1 + math.Log1p(float64(c.Converging))
			}
		}
		result.Concepts[i] = c
		result.Stats.Highest, result.Stats.Deepest = max(result.Stats.Highest, c.Activation), max(result.Stats.Deepest, c.Distance)
	}
	slices.SortFunc(result.Concepts, func(a, b Ranked) int { return cmp.Or(cmp.Compare(b.Activation, a.Activation), a.Beat-b.Beat) })
	if r.settings.HideSeeds {
		result.Concepts = slices.DeleteFunc(result.Concepts, func(c Ranked) bool { return c.Distance == 0 })
	}
	if top := r.settings.Top; top > 0 && top < len(result.Concepts) {
		result.Concepts = result.Concepts[:top]
	}
	result.Stats.Seconds = (p.elapsed + time.Since(began)).Seconds()
	return result
}

// order returns each place's index in r.spread, or -1.
func (r *run) order() []int32 {
	order := slices.Repeat([]int32{-1}, len(r.concepts))
	for i, at := range r.spread {
		order[at] = int32(i)
	}
	return order
}

// Path returns the concepts by which activation came to one of r.Concepts, from
// a seed to that concept itself. Their activation is before any reward.
func (r *Result) Path(c Ranked) []Concept {
	path := make([]Concept, c.Distance+1)
	for i, at := c.Distance, int32(c.Beat-1); at >= 0; i, at = i-1, r.parents[at] {
		path[i] = r.inOrder[at]
	}
	return path
}
