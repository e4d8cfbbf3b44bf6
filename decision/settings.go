package decision

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/evoke/evoke/internal/diag"
)

// Settings tune the decision cycle. Start from DefaultSettings.
type Settings struct {
	// Seed starts the random numbers: equal seeds give equal runs.
	Seed uint64
	// Wait makes an agent that has no operator wait, where it would otherwise
	// enter a state no-change impasse.
	Wait bool

	// MaxElaborations bounds the waves of rule firings in one phase.
	MaxElaborations int
	// MaxDepth bounds the number of states.
	MaxDepth int
	// MaxElements bounds the size of working memory.
	MaxElements int
	// MaxMatches bounds the number of matches, partial ones included.
	MaxMatches int

	// Selection chooses among operators that are indifferent.
	Selection Selection
	// Epsilon is the chance that EpsilonGreedy chooses at random.
	Epsilon float64
	// Temperature flattens the choice of Boltzmann.
	Temperature float64
	// Average values an operator at the mean of its numeric preferences, in
	// place of their sum.
	Average bool

	// Activation makes elements decay.
	Activation Activation

	// Soar follows Soar 9.6.3 where that surprises: floats are written with six
	// decimals, values of unlike types are each less than the other, only the
	// first lasting element of a substate adds to its dependencies, and states
	// have ^epmem and ^reward-link.
	Soar bool
}

// Activation sets up working-memory activation. A lasting element gains a
// reference when it is made or tested, and its activation is ln Σ age^-Decay
// over its references, with ages counted in decisions.
type Activation struct {
	Enabled bool
	Decay   float64
	// Petrov approximates the references before an element's latest ten
	// decisions, which are otherwise dropped.
	Petrov bool
	// Forget says which elements go when their activation is below Threshold.
	Forget    Forget
	Threshold float64
}

// DefaultSettings returns the settings of an agent that states none.
func DefaultSettings() Settings {
	return Settings{
		MaxElaborations: 10_000,
		MaxDepth:        100,
		MaxElements:     1_000_000,
		MaxMatches:      4_000_000,
		Epsilon:         0.1,
		Temperature:     25,
		Activation:      Activation{Decay: 0.5, Threshold: -2},
	}
}

// Validate returns an error if a setting is out of range.
func (s Settings) Validate() error {
	const most = 8_000_000 // two generations of objects must fit in wm's numbering
	switch {
	case min(s.MaxElaborations, s.MaxDepth, s.MaxElements, s.MaxMatches) < 1:
		return errors.New("the limits on elaborations, depth, elements and matches must be at least 1")
	case s.MaxElements > most:
		return fmt.Errorf("the limit on elements must be at most %d", most)
	case !(s.Epsilon >= 0 && s.Epsilon <= 1):
		return fmt.Errorf("epsilon must be from 0 to 1, not %v", s.Epsilon)
	case !(s.Temperature > 0):
		return fmt.Errorf("the temperature must be above 0, not %v", s.Temperature)
	case !(s.Activation.Decay >= 0 && s.Activation.Decay <= 1):
		return fmt.Errorf("the decay of working memory must be from 0 to 1, not %v", s.Activation.Decay)
	}
	return cmp.Or(selections.Check(s.Selection), forgets.Check(s.Activation.Forget))
}

// Selection is a way to choose among indifferent operators.
type Selection uint8

// The ways to choose.
const (
	// Softmax chooses in proportion to the positive numeric preferences, or
	// evenly if there are none.
	Softmax Selection = iota
	// Boltzmann chooses in proportion to exp(value / Temperature).
	Boltzmann
	// EpsilonGreedy chooses the highest value, but for a chance of Epsilon.
	EpsilonGreedy
	// First chooses the operator proposed earliest, and Last the latest.
	First
	Last
)

var selections = diag.Enum[Selection]{What: "selection", Names: []string{
	"softmax", "boltzmann", "epsilon-greedy", "first", "last",
}}

// String returns the name of s, such as "epsilon-greedy".
func (s Selection) String() string { return selections.Name(s) }

// MarshalText returns the name of s.
func (s Selection) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText sets s from its name.
func (s *Selection) UnmarshalText(name []byte) error { return selections.Parse(name, s) }

// Forget says which elements working memory drops once they have decayed.
type Forget uint8

// The elements that may be forgotten.
const (
	ForgetNone Forget = iota
	ForgetAll
	// ForgetLongTerm forgets only the augmentations of an instance of a
	// long-term node, all of them together, since they can be retrieved again.
	ForgetLongTerm
)

var forgets = diag.Enum[Forget]{What: "kind of forgetting", Names: []string{"none", "all", "long-term"}}

// String returns the name of f, such as "long-term".
func (f Forget) String() string { return forgets.Name(f) }

// MarshalText returns the name of f.
func (f Forget) MarshalText() ([]byte, error) { return []byte(f.String()), nil }

// UnmarshalText sets f from its name.
func (f *Forget) UnmarshalText(name []byte) error { return forgets.Parse(name, f) }
