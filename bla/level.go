// Package bla computes base-level activation: how likely a node is to be needed,
// judged by when and how often it has been accessed.
package bla

import (
	"errors"
	"math"

	"github.com/evoke/evoke/internal/diag"
)

// Mode says how a history becomes an activation.
type Mode uint8

// The modes.
const (
	// BaseLevel is ln Σ age^−d over the [Kept] latest accesses, with Petrov's
	// approximation for the older ones.
	BaseLevel Mode = iota
	// Exact is ln Σ age^−d over every access. Histories then grow without bound.
	Exact
	// Recency is the time of the latest access.
	Recency
	// Frequency is the number of accesses.
	Frequency
	// None is 0 for every node.
	None
)

var modes = diag.Enum[Mode]{What: "activation", Names: []string{"base-level", "exact", "recency", "frequency", "none"}}

func (m Mode) String() string { return modes.Name(m) }

// MarshalText returns the mode's name.
func (m Mode) MarshalText() ([]byte, error) { return []byte(m.String()), nil }

// UnmarshalText sets the mode from its name.
func (m *Mode) UnmarshalText(name []byte) error { return modes.Parse(name, m) }

// minAge keeps an access at the very time of a query from weighing infinitely.
const minAge = 0.05

// Settings choose the arithmetic. Start from [DefaultSettings].
type Settings struct {
	Mode  Mode
	Decay float64 // d
	// Inhibition lowers the base level just after an access, by
	// ln(1 + (age/InhibitionScale)^−InhibitionDecay).
	Inhibition      bool
	InhibitionScale float64
	InhibitionDecay float64
}

// DefaultSettings returns base level with d = 0.5 and no inhibition.
func DefaultSettings() Settings {
	return Settings{Mode: BaseLevel, Decay: 0.5, InhibitionScale: 10, InhibitionDecay: 1}
}

// Validate returns an error if a setting is out of range.
func (s *Settings) Validate() error {
	switch {
	case !(s.Decay >= 0 && s.Decay <= 10):
		return errors.New("the base level's decay must be from 0 to 10")
	case !(s.InhibitionScale > 0 && s.InhibitionScale <= 1e12):
		return errors.New("the scale of inhibition must be above 0 and at most 1e12")
	case !(s.InhibitionDecay > 0 && s.InhibitionDecay <= 10):
		return errors.New("the decay of inhibition must be above 0 and at most 10")
	}
	return modes.Check(s.Mode)
}

// Level returns the activation of a history at a time.
func (s *Settings) Level(h History, now Time) float64 {
	switch s.Mode {
	case Recency:
		return float64(h.Last())
	case Frequency:
		return float64(h.Count)
	case None:
		return 0
	}
	level := math.Log(s.Odds(h, now))
	if s.Inhibition && h.Count > 0 {
		level -= math.Log1p(math.Pow(age(h.Last(), now)/s.InhibitionScale, -s.InhibitionDecay))
	}
	return level
}

// Odds returns Σ age^−d, the sum whose logarithm is the base level. A node that
// was never accessed counts as accessed once, at time 0.
func (s *Settings) Odds(h History, now Time) float64 {
	if len(h.Latest) == 0 {
		return s.decayed(age(0, now))
	}
	latest := h.Latest
	if s.Mode != Exact {
		latest = latest[:min(len(latest), Kept)]
	}
	sum := 0.0
	for _, t := range latest {
		sum += s.decayed(age(t, now))
	}
	if older := h.Count - int64(len(latest)); older > 0 {
		// The conversion forbids a fused multiply-add, so all machines agree.
		sum += float64(float64(older) * s.meanDecayed(age(latest[len(latest)-1], now), age(h.First, now)))
	}
	return sum
}

func age(t, now Time) float64 {
	if a := float64(now - t); a > minAge {
		return a
	}
	return minAge
}

func (s *Settings) decayed(age float64) float64 {
	if s.Decay == 0.5 {
		return 1 / math.Sqrt(age)
	}
	return math.Pow(age, -s.Decay)
}

// meanDecayed is Petrov's approximation: the mean of age^−d over accesses that
// are spread evenly between two ages.
func (s *Settings) meanDecayed(young, old float64) float64 {
	switch d := s.Decay; {
	case d == 0.5:
		return 2 / (math.Sqrt(old) + math.Sqrt(young))
	case old-young < 1e-6*young: // The general form would lose its digits.
		return s.decayed(young)
	case d == 1:
		return math.Log(old/young) / (old - young)
	default:
		return (math.Pow(old, 1-d) - math.Pow(young, 1-d)) / ((1 - d) * (old - young))
	}
}
