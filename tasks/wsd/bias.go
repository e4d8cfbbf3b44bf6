package wsd

import (
	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem"
)

// Bias names one of the ways to rank that the task compares.
type Bias uint8

// The biases.
const (
	Spreading Bias = iota // base level plus spread
	BaseLevel
	Frequency
	Recency
	NoBias // so the lexicon's first sense
)

var biases = diag.Enum[Bias]{What: "bias", Names: []string{"spreading", "base-level", "frequency", "recency", "none"}}

func (b Bias) String() string { return biases.Name(b) }

// UnmarshalText sets the bias from its name.
func (b *Bias) UnmarshalText(name []byte) error { return biases.Parse(name, b) }

// Configure makes settings rank by this bias. It fits [Options.Configure].
func (b Bias) Configure(s *smem.Settings) error {
	s.Spreading = b == Spreading
	s.BaseLevel.Mode = map[Bias]bla.Mode{
		Spreading: bla.BaseLevel, BaseLevel: bla.BaseLevel, Frequency: bla.Frequency, Recency: bla.Recency, NoBias: bla.None,
	}[b]
	return biases.Check(b)
}
