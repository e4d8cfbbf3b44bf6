package smem

import (
	"reflect"
	"slices"

	"github.com/evoke/evoke/internal/assoc"
	"github.com/evoke/evoke/spread"
)

// Resonance lets candidates spread too, to meet the context half-way. A source
// that links, by Relation, to a candidate or to the recipients of the candidate's
// traversal gives it Gain × strength × ln(1 + x/Baseline), where x adds up
// amount × link weight, and the candidate's own amount is 1. An x below a quarter
// of Baseline gives nothing.
//
// The logarithm is taken source by source, so many weak clues outweigh one strong
// one. And a source may have any number of links without being cut short.
type Resonance struct {
	Relation string // empty is off
	Gain     float64
	Baseline float64
}

type sharedResonator struct {
	traversal spread.Settings
	resonance Resonance
	resonator *assoc.Resonator
}

// resonatorFor returns the resonator that sessions with these settings share, or
// nil if resonance is off.
func (m *Memory) resonatorFor(settings *Settings) *assoc.Resonator {
	const remembered = 4
	r := settings.Resonance
	if r.Relation == "" || r.Gain == 0 {
		return nil
	}
	r.Gain = 0 // It is applied later, so all gains share.
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, shared := range m.resonators {
		if shared.resonance == r && reflect.DeepEqual(shared.traversal, settings.Traversal) {
			return shared.resonator
		}
	}
	resonator := assoc.NewResonator(settings.Traversal, r.Relation, r.Baseline)
	m.resonators = slices.Delete(m.resonators, 0, max(0, len(m.resonators)+1-remembered))
	m.resonators = append(m.resonators, sharedResonator{settings.Traversal, r, resonator})
	return resonator
}
