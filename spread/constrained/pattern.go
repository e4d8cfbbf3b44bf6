package constrained

import (
	"slices"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
	"github.com/evoke/evoke/spread/internal/vocabulary"
)

// Pattern is a way through an ontology. Patterns combine.
type Pattern uint8

// The patterns.
const (
	Ascending  Pattern = iota // to superclasses, and from an instance to its classes
	Descending                // to subclasses
	Nominal                   // from a class to its instances
	Crossing                  // along the relations in Settings.Crossing
)

var patterns = diag.Enum[Pattern]{What: "pattern", Names: []string{"ascending", "descending", "nominal", "crossing"}}

func (p Pattern) String() string { return patterns.Name(p) }

// MarshalText returns the pattern's name.
func (p Pattern) MarshalText() ([]byte, error) { return []byte(p.String()), nil }

// UnmarshalText sets the pattern from its name.
func (p *Pattern) UnmarshalText(name []byte) error { return patterns.Parse(name, p) }

// Hierarchy tells the patterns which relations make a taxonomy. The default
// knows those of RDF Schema, SKOS and WordNet, is-a and instance-of.
type Hierarchy struct {
	Subclass []string // from a class to a more general one
	Instance []string // from an instance to its class
	// Mirrors say the same from the other end, as hyponym does of hypernym. The
	// patterns leave them out, so that no step counts twice.
	Mirrors []string
}

func defaultHierarchy() Hierarchy {
	const rdf, rdfs, skos = vocabulary.RDF, vocabulary.RDFS, vocabulary.SKOS
	return Hierarchy{
		Subclass: []string{rdfs + "subClassOf", rdfs + "subPropertyOf", skos + "broader", "hypernym", "is-a", "isa", "subclass-of"},
		Instance: []string{rdf + "type", "instance-hypernym", "instance-of"},
		Mirrors:  []string{skos + "narrower", "hyponym", "instance-hyponym"},
	}
}

// ways holds a relation's weight along its links and against them.
type ways struct{ forward, backward float64 }

func (w ways) or(v ways) ways { return ways{max(w.forward, v.forward), max(w.backward, v.backward)} }

func (w ways) times(x float64) ways { return ways{w.forward * x, w.backward * x} }

// routes is what weights, direction and patterns together say of each relation.
type routes struct {
	named map[graph.Symbol]ways
	other ways
	any   ways // above 0 where some relation is followed
}

func newRoutes(g *graph.Snapshot, s *Settings) routes {
	r := routes{named: map[graph.Symbol]ways{}, other: s.open("").times(s.DefaultWeight)}
	r.any = r.other
	add := func(relation string) {
		symbol := g.Symbol(relation)
		if symbol == 0 {
			return
		}
		weight, listed := s.Weights[relation]
		if !listed {
			weight = s.DefaultWeight
		}
		r.named[symbol] = s.open(relation).times(weight)
		r.any = r.any.or(r.named[symbol])
	}
	for relation := range s.Weights {
		add(relation)
	}
	if len(s.Patterns) > 0 {
		for _, relation := range slices.Concat(s.Crossing, s.Hierarchy.Subclass, s.Hierarchy.Instance, s.Hierarchy.Mirrors) {
			add(relation)
		}
	}
	return r
}

func (r *routes) of(relation graph.Symbol) ways {
	if w, ok := r.named[relation]; ok {
		return w
	}
	return r.other
}

// open returns 1 for each way in which a relation may be followed.
func (s *Settings) open(relation string) (w ways) {
	directed := [...]ways{spread.Forward: {1, 0}, spread.Backward: {0, 1}, spread.Both: {1, 1}}[s.Direction]
	if len(s.Patterns) == 0 {
		return directed
	}
	subclass, instance := slices.Contains(s.Hierarchy.Subclass, relation), slices.Contains(s.Hierarchy.Instance, relation)
	crossed := slices.Contains(s.Crossing, relation) ||
		len(s.Crossing) == 0 && !subclass && !instance && !slices.Contains(s.Hierarchy.Mirrors, relation)
	for _, p := range s.Patterns {
		switch {
		case p == Ascending && (subclass || instance):
			w.forward = 1
		case p == Descending && subclass, p == Nominal && instance:
			w.backward = 1
		case p == Crossing && crossed:
			w = w.or(directed)
		}
	}
	return w
}
