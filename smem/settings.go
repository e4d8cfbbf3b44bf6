package smem

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/spread"
)

// Settings say how matches are ranked. Start from [DefaultSettings], under which
// a node's bias is its base level plus its spread.
type Settings struct {
	BaseLevel bla.Settings
	// AccessOnQuery makes [Session.Retrieve] record an access of its answer.
	AccessOnQuery bool
	// PriorAttribute, if not empty, names an attribute that holds a count. A node's
	// base level then gains PriorGain × ln(1 + count).
	PriorAttribute string
	PriorGain      float64

	// Spreading turns the context's influence on.
	Spreading bool
	Traversal spread.Settings
	Algorithm spread.Algorithm
	// Strength says how strong each source is; StrengthDecay is for [StrengthAge].
	Strength      Strength
	StrengthDecay float64
	// ShareStrength divides the spread by the number of sources, as ACT-R does.
	ShareStrength bool
	// Combine, Gain and Baseline say what spread adds to the bias.
	Combine  Combine
	Gain     float64
	Baseline float64

	Learning  Learning
	Resonance Resonance
	ACTR      ACTR
	Soar      Soar
}

// Learning is how associations are learned. They add to the spread that a node
// gets from each source.
type Learning struct {
	// Cooccurrence is the rate at which a node that joins the context and each node
	// that is there become associated, both ways. 0 is off.
	Cooccurrence float64
	// Feedback is how far [Session.Feedback] moves an association.
	Feedback float64
	Rule     Rule
	// Classes, if not empty, names a relation. A node then shares the associations
	// of the nodes that it links to by that relation, as far as each link's weight
	// (1 at most), and feedback moves theirs too. So what is learned of one member
	// of a class holds for the others.
	Classes string
	// Limit is how many associations a node keeps; it loses the weakest.
	Limit int
	// Gain scales the associations when they are used.
	Gain float64
}

// ACTR is the parts of ACT-R's declarative equation beyond base level and
// spread, all off by default. Its Sji is [spread.Settings.Association].
type ACTR struct {
	// Noise is the scale s of logistic noise on each bias. Seed makes it repeatable.
	Noise float64
	Seed  uint64
	// Threshold is the least bias with which a node is retrieved.
	Threshold float64
	// A retrieval's latency is LatencyFactor × e^(−LatencyExponent × bias).
	LatencyFactor   float64
	LatencyExponent float64
	// Mismatch, if above 0, turns on partial matching: a node with another value
	// than the cue asks for still matches, and its bias gains Mismatch × the
	// similarity of the two values. That is −1, unless Similarities lists them.
	Mismatch     float64
	Similarities []Similarity
}

// Similarity says how alike two values are, either way round, from −1 to 0 (the
// same). A value is given by its text, or by the name of the node that it links to.
type Similarity struct {
	A, B  string
	Value float64
}

// Strength says where the strength of a source comes from. It multiplies what
// [Session.SetStrength] gave.
type Strength uint8

// The sources of strength.
const (
	// StrengthGiven is 1.
	StrengthGiven Strength = iota
	// StrengthBaseLevel is s/(1+s), where ln s is the source's base level.
	StrengthBaseLevel
	// StrengthAge is (1 + the time since the source was attended)^−StrengthDecay.
	StrengthAge
	// StrengthWorkingMemory is for an agent to set, from the activation of the
	// source's elements in working memory.
	StrengthWorkingMemory
)

var strengths = diag.Enum[Strength]{What: "strength", Names: []string{"given", "base-level", "age", "working-memory"}}

func (s Strength) String() string { return strengths.Name(s) }

// MarshalText returns the choice's name.
func (s Strength) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText sets the choice from its name.
func (s *Strength) UnmarshalText(name []byte) error { return strengths.Parse(name, s) }

// Combine says what spread adds to the base level.
type Combine uint8

// The ways to combine.
const (
	// CombineAdd adds Gain × spread.
	CombineAdd Combine = iota
	// CombineLog adds Gain × ln(1 + spread/Baseline), or takes as much away for
	// spread below 0. So spread multiplies a node's odds.
	CombineLog
)

var combines = diag.Enum[Combine]{What: "way to combine", Names: []string{"add", "log"}}

func (c Combine) String() string { return combines.Name(c) }

// MarshalText returns the choice's name.
func (c Combine) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// UnmarshalText sets the choice from its name.
func (c *Combine) UnmarshalText(name []byte) error { return combines.Parse(name, c) }

// DefaultSettings returns base level plus forward spreading, and nothing else.
func DefaultSettings() Settings {
	return Settings{
		BaseLevel: bla.DefaultSettings(), AccessOnQuery: true, PriorGain: 1,
		Spreading: true, Traversal: spread.DefaultSettings(), StrengthDecay: 0.5, Gain: 1, Baseline: 0.0001,
		Learning:  Learning{Feedback: 0.1, Limit: 256, Gain: 1},
		Resonance: Resonance{Gain: 1, Baseline: 0.01},
		ACTR:      ACTR{Threshold: math.Inf(-1), LatencyExponent: 1},
		Soar:      Soar{LinkUpdateFactor: 0.99},
	}
}

// Validate returns [ErrInvalidSetting] if a setting is out of range.
func (s *Settings) Validate() error {
	const large = 1e6
	_, algorithm := spread.NewContext(nil, s.Algorithm)
	errs := []error{
		s.BaseLevel.Validate(), s.Traversal.Validate(), algorithm,
		strengths.Check(s.Strength), combines.Check(s.Combine), refreshes.Check(s.Soar.Refresh),
		within("the prior's gain", s.PriorGain, -large, large),
		within("the decay of strength", s.StrengthDecay, 0, 10),
		within("the gain", s.Gain, -large, large),
		within("the baseline", s.Baseline, 1e-30, large),
		within("the rate of co-occurrence learning", s.Learning.Cooccurrence, 0, 1),
		within("the rate of feedback learning", s.Learning.Feedback, 0, 100),
		within("the limit on associations", float64(s.Learning.Limit), 1, large),
		within("the gain of associations", s.Learning.Gain, 0, 1000),
		rules.Check(s.Learning.Rule),
		within("the gain of resonance", s.Resonance.Gain, 0, 1000),
		within("the baseline of resonance", s.Resonance.Baseline, 1e-12, large),
		within("the noise", s.ACTR.Noise, 0, large),
		within("the retrieval threshold", s.ACTR.Threshold, math.Inf(-1), large),
		within("the latency factor", s.ACTR.LatencyFactor, 0, large),
		within("the latency exponent", s.ACTR.LatencyExponent, 0, 100),
		within("the mismatch penalty", s.ACTR.Mismatch, 0, large),
		within("the age of unused nodes", float64(s.Soar.UnusedAge), 0, 1e15),
		within("the link update factor", s.Soar.LinkUpdateFactor, 0, 1),
	}
	for _, pair := range s.ACTR.Similarities {
		errs = append(errs, within(fmt.Sprintf("the similarity of %q and %q", pair.A, pair.B), pair.Value, -1, 0))
	}
	if err := errors.Join(errs...); err != nil {
		return fmt.Errorf("%w: %w", ErrInvalidSetting, err)
	}
	return nil
}

func within(what string, x, low, high float64) error {
	if x >= low && x <= high {
		return nil
	}
	return fmt.Errorf("%s must be from %g to %g, not %g", what, low, high, x)
}

func (s Settings) clone() Settings {
	s.Traversal.Relations = maps.Clone(s.Traversal.Relations)
	s.ACTR.Similarities, s.Soar.RefreshAges = slices.Clone(s.ACTR.Similarities), slices.Clone(s.Soar.RefreshAges)
	return s
}
