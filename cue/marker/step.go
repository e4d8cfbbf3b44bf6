package marker

import (
	"strings"

	"github.com/evoke/evoke/smem/graph"
)

// Step is a relation that a marker may follow. To follow one both ways, give it
// once for each.
type Step struct {
	Relation string
	Backward bool // from a link's target to its source
}

// Via reads steps as they are written: "hypernym" follows links, and
// "^hypernym" goes against them.
func Via(relations ...string) []Step {
	steps := make([]Step, len(relations))
	for i, text := range relations {
		steps[i] = ParseStep(text)
	}
	return steps
}

// ParseStep is [Via] for one step.
func ParseStep(text string) Step {
	relation, backward := strings.CutPrefix(text, "^")
	return Step{relation, backward}
}

// String writes the step as [ParseStep] reads it.
func (s Step) String() string {
	if s.Backward {
		return "^" + s.Relation
	}
	return s.Relation
}

// route is steps, interned.
type route struct{ out, in []graph.Symbol }

// compile makes r the steps, or their reverse. It leaves out relations that g
// has never held.
func (r *route) compile(g *graph.Snapshot, via []Step, reversed bool) {
	r.out, r.in = r.out[:0], r.in[:0]
	for _, step := range via {
		switch relation := g.Symbol(step.Relation); {
		case relation == 0:
		case step.Backward == reversed:
			r.out = append(r.out, relation)
		default:
			r.in = append(r.in, relation)
		}
	}
}
