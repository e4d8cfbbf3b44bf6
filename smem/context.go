package smem

import (
	"fmt"
	"math"
	"slices"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/smem/graph"
)

// attention is what the caller said of a source.
type attention struct {
	strength float64
	since    bla.Time
}

// Attend puts nodes in the context, where they are sources of activation until
// they are released. No spreading is done until a query needs it. A node that
// does not exist gives nothing.
func (s *Session) Attend(nodes ...graph.Node) {
	for _, n := range nodes {
		if _, present := s.context.Strength(n); !present {
			s.enter(n, 1)
		} else if s.attention != nil {
			s.attention[n] = attention{s.attention[n].strength, s.nextTime(false)}
		}
	}
}

// SetStrength gives a source a strength from 0 to 1000, in place of 1, and
// attends it if need be. It does not redo the source's traversal.
func (s *Session) SetStrength(n graph.Node, strength float64) error {
	if err := within("a source's strength", strength, 0, 1000); err != nil {
		return fmt.Errorf("%w: %w", ErrInvalidSetting, err)
	}
	if strength == 0 {
		strength = s.soarUnusedStrength()
	}
	if _, present := s.context.Strength(n); !present {
		s.enter(n, strength)
	} else if s.attention != nil {
		s.attention[n] = attention{strength, s.attention[n].since}
	} else {
		s.context.Set(n, strength)
	}
	return nil
}

func (s *Session) enter(n graph.Node, strength float64) {
	if n == graph.None {
		return
	}
	if s.settings.Learning.Cooccurrence > 0 {
		s.memory.usage.attempt(func() { s.learnCooccurrence(n, strength) })
	}
	s.context.Set(n, strength)
	if s.attention != nil {
		s.attention[n] = attention{strength, s.nextTime(false)}
	}
}

// Release takes nodes out of the context.
func (s *Session) Release(nodes ...graph.Node) {
	for _, n := range nodes {
		s.context.Remove(n)
		delete(s.attention, n)
	}
}

// ReleaseAll empties the context.
func (s *Session) ReleaseAll() {
	s.context.Clear()
	clear(s.attention)
}

// Context returns the nodes in the context, in stored order.
func (s *Session) Context() []graph.Node {
	nodes := make([]graph.Node, 0, s.context.Len())
	for n := range s.context.Sources() {
		nodes = append(nodes, n)
	}
	slices.Sort(nodes)
	return nodes
}

// attentions returns what the caller said of each source.
func (s *Session) attentions() map[graph.Node]attention {
	if s.attention != nil {
		return s.attention
	}
	all := map[graph.Node]attention{}
	if s.context != nil {
		for n, strength := range s.context.Sources() {
			all[n] = attention{strength, s.nextTime(false)}
		}
	}
	return all
}

// refreshStrengths works out each source's strength for a time.
func (s *Session) refreshStrengths(now bla.Time) {
	for n, a := range s.attention {
		var factor float64
		if s.settings.Strength == StrengthAge {
			factor = math.Pow(1+float64(max(0, now-a.since)), -s.settings.StrengthDecay)
		} else {
			factor = probability(s.settings.BaseLevel.Odds(s.history(n), now))
		}
		s.context.Set(n, a.strength*factor)
	}
}

func probability(odds float64) float64 { return odds / (1 + odds) }
