package vector

import (
	"errors"
	"fmt"
	"slices"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/internal/vocabulary"
)

var (
	// ErrInvalid means that a setting is out of range, or the seeds are too few,
	// too many or not distinct.
	ErrInvalid = errors.New("invalid query")
	// ErrTooManyNodes means that a query would touch more nodes than its cap.
	ErrTooManyNodes = errors.New("the query touches too many nodes")
)

func invalidf(format string, args ...any) error { return diag.Marked(ErrInvalid, format, args...) }

// The limits on a query.
const (
	MaxSeeds      = 64
	MaxIterations = 1000
	// maxCells bounds nodes × seeds, and so the memory of a query with many seeds.
	maxCells = 64_000_000
)

// Settings are the paper's SAProperties. Start from [DefaultSettings].
type Settings struct {
	// Threshold is the input at which a node fires. An input of 0 never does.
	Threshold float64
	// Decay scales the impulses from one iteration to the next; 1 is no decay.
	Decay float64
	// Types holds the full names of the relations to follow. If it is empty, all are.
	Types []string
	// Incoming also follows links against their direction.
	Incoming   bool
	Iterations int
	// Avoid holds nodes that are never activated, unless they are seeds.
	Avoid []graph.Node
	// Vocabulary lets terms such as owl:Class and rdf:Property be activated. They
	// are linked to everything, and so are avoided by default.
	Vocabulary bool
	// MaxNodes caps the nodes that a query may activate. With many seeds, the cap
	// is at most 64 million divided by their number.
	MaxNodes int
	// Top is the most nodes in a result, and the most paths for each pair of
	// seeds; 0 is all.
	Top int

	// Shortest makes [Connect] put paths of fewer links first. A sum of activation
	// favours long ones.
	Shortest bool
	// Deepen allows [Connect] so many more iterations, one at a time, while some
	// pair of seeds has no path and the cap on nodes holds.
	Deepen int
}

// DefaultSettings returns those of the paper's connection queries: a full
// expansion of two iterations, along links and against them.
func DefaultSettings() Settings {
	return Settings{Decay: 1, Incoming: true, Iterations: 2, MaxNodes: 5_000_000}
}

// Validate returns [ErrInvalid] if a setting is out of range.
func (s *Settings) Validate() error {
	switch {
	case !(s.Threshold >= 0 && s.Threshold <= 1e12):
		return invalidf("the threshold must be from 0 to 1e12")
	case !(s.Decay >= 0 && s.Decay <= 1):
		return invalidf("the decay must be from 0 to 1")
	case s.Iterations < 0 || s.Iterations > MaxIterations:
		return invalidf("the iterations must be from 0 to %d", MaxIterations)
	case s.Top < 0 || s.Deepen < 0:
		return invalidf("top and deepen must be 0 or more")
	case s.MaxNodes < 1:
		return invalidf("max-nodes must be 1 or more")
	}
	return nil
}

// prepare checks a query, and adds the vocabulary to the nodes that it avoids.
func (s *Settings) prepare(g *graph.Snapshot, seeds []graph.Node, fewest int) error {
	if len(seeds) < fewest || len(seeds) > MaxSeeds {
		return invalidf("it takes from %d to %d initial nodes, not %d", fewest, MaxSeeds, len(seeds))
	}
	g.Prefetch(seeds)
	for i, n := range seeds {
		if !g.Exists(n) {
			return fmt.Errorf("%w: %d", graph.ErrNoNode, n)
		}
		if slices.Contains(seeds[:i], n) {
			return invalidf("the node %q is given twice", g.Name(n))
		}
	}
	if !s.Vocabulary {
		s.Avoid = vocabulary.Append(slices.Clip(s.Avoid), g)
	}
	return s.Validate()
}

// filter says which links a query follows.
type filter struct {
	all      bool
	types    []graph.Symbol
	incoming bool
}

func newFilter(g *graph.Snapshot, s *Settings) filter {
	f := filter{all: len(s.Types) == 0, incoming: s.Incoming}
	for _, relation := range s.Types {
		f.types = append(f.types, g.Symbol(relation))
	}
	return f
}

func (f *filter) follows(l graph.Link) bool {
	return l.Weight > 0 && (f.all || slices.Contains(f.types, l.Relation))
}

// links returns a node's outgoing links and, if they are used, its incoming ones.
func (f *filter) links(g *graph.Snapshot, n graph.Node) [2][]graph.Link {
	if !f.incoming {
		return [2][]graph.Link{g.Out(n)} // which spares a store the reading of a hub's incoming links
	}
	record := g.Record(n)
	return [2][]graph.Link{record.Out, record.In}
}
