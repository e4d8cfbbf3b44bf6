package vector

import (
	"errors"
	"fmt"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

var (
	// ErrInvalid means that a setting is out of range, or the seeds are too few,
	// too many or not distinct.
	ErrInvalid = errors.New("invalid query")
	// ErrTooManyNodes means that a query would touch more nodes than its cap.
	ErrTooManyNodes = errors.New("the query touches too many nodes")
)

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
	// MaxNodes caps the nodes that a query may activate. With many seeds, the cap
	// is at most 64 million divided by their number.
	MaxNodes int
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
		return fmt.Errorf("%w: the threshold must be from 0 to 1e12", ErrInvalid)
	case !(s.Decay >= 0 && s.Decay <= 1):
		return fmt.Errorf("%w: the decay must be from 0 to 1", ErrInvalid)
	case s.Iterations < 0 || s.Iterations > MaxIterations:
		return fmt.Errorf("%w: the iterations must be from 0 to %d", ErrInvalid, MaxIterations)
	case s.MaxNodes < 1:
		return fmt.Errorf("%w: max-nodes must be 1 or more", ErrInvalid)
	}
	return nil
}

func (s *Settings) check(g *graph.Snapshot, seeds []graph.Node, fewest int) error {
	if len(seeds) < fewest || len(seeds) > MaxSeeds {
		return fmt.Errorf("%w: it takes from %d to %d initial nodes, not %d", ErrInvalid, fewest, MaxSeeds, len(seeds))
	}
	g.Prefetch(seeds)
	for i, n := range seeds {
		if !g.Exists(n) {
			return fmt.Errorf("%w: %d", graph.ErrNoNode, n)
		}
		if slices.Contains(seeds[:i], n) {
			return fmt.Errorf("%w: the node %q is given twice", ErrInvalid, g.Name(n))
		}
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
	record := g.Record(n)
	if !f.incoming {
		record.In = nil
	}
	return [2][]graph.Link{record.Out, record.In}
}
