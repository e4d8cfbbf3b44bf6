package constrained

import (
	"math"

	"github.com/evoke/evoke/internal/diag"
)

// Degradation is the function that gives a concept's output from its activation I.
type Degradation uint8

// The paper's functions.
const (
	// H0 is I itself.
	H0 Degradation = iota
	// H1 is I/d, for a concept d links from a seed. A seed gives I.
	H1
	// H2 is (1 + I/k)·exp(−I/k), for the concept that is spread in beat k.
	H2
)

var degradations = diag.Enum[Degradation]{What: "degradation", Names: []string{"h0", "h1", "h2"}}

func (d Degradation) String() string { return degradations.Name(d) }

// MarshalText returns the function's name.
func (d Degradation) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText sets the function from its name.
func (d *Degradation) UnmarshalText(name []byte) error { return degradations.Parse(name, d) }

func (d Degradation) output(c Concept, beat int) float64 {
	switch d {
	case H1:
		return c.Activation / float64(max(1, c.Distance))
	case H2:
		x := c.Activation / float64(beat)
		return (1 + x) * math.Exp(-x)
	default:
		return c.Activation
	}
}
