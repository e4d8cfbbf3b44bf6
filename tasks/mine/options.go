package mine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// Ranking decides which patterns a layer keeps, and the order of the results.
type Ranking uint8

const (
	// BySurprise ranks by mutual information across the pattern's weakest split
	// into two parts, given nothing or any one other of its relations. It is 0 if
	// the pattern only joins things that are independent.
	BySurprise Ranking = iota
	// ByInteraction ranks by the size of the interaction information among all the
	// pattern's relations. For two relations, that is mutual information.
	ByInteraction
	// ByFrequency ranks by support. Interest is then as for BySurprise.
	ByFrequency
)

var rankings = diag.Enum[Ranking]{What: "ranking", Names: []string{"surprise", "interaction", "frequency"}}

func (r Ranking) String() string { return rankings.Name(r) }

// MarshalText returns what String does.
func (r Ranking) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// UnmarshalText reads what String writes.
func (r *Ranking) UnmarshalText(text []byte) error { return rankings.Parse(text, r) }

type score struct{ support, interest float64 }

// compare puts the better score first.
func (r Ranking) compare(a, b score) int {
	if r == ByFrequency {
		return cmp.Or(cmp.Compare(b.support, a.support), cmp.Compare(b.interest, a.interest))
	}
	return cmp.Or(cmp.Compare(b.interest, a.interest), cmp.Compare(b.support, a.support))
}

// Options steers a search. Start from [DefaultOptions].
//
// The lists hold names, in which * stands for any text. An IRI is also known by
// its local name.
type Options struct {
	// Only lists the relations, attributes and events to search; empty means all.
	// Ignore lists those to leave out, and also roles and things.
	Only, Ignore []string
	// Nodes and the things of a log become variables, and other values do not, but
	// for two lists. Constants has things that stay themselves, and relations or
	// roles whose values do. Variables has attributes or roles whose values become
	// variables, and wins over Constants.
	Constants, Variables []string
	// Relation is the attribute that makes a node one relation among all its other
	// values, as in {relation: between, left: a, middle: b, right: c}. No link may
	// lead to such a node.
	Relation string
	// Context, if it is not empty, limits the search to its focus: its nodes, and
	// those to which they spread activation under Traversal.
	Context   []graph.Node
	Traversal spread.Settings
	// Ranges is the number of equally full ranges into which an attribute's numbers
	// are cut, if it has more different numbers than that. 0 cuts none.
	Ranges int
	// Window is the longest time from one event of a sequence to the next. 0 means
	// three times the median gap between the log's times; or one gap, if the log has
	// additions or removals as a [Recorder]'s does.
	Window float64

	MinSupport int
	// MaxSize is the most relations in a pattern, from 1 to 6.
	MaxSize int
	// MaxPatterns caps each layer: it keeps this many with events and this many
	// without, and extends only those. Every single relation is extended.
	MaxPatterns int
	Ranking     Ranking
	// Sample is the most examples of one pattern that are held. Beyond it, counts
	// are estimated from a random sample. It is at most one for each KB of Memory.
	Sample int
	// Examples is the number to report for each pattern.
	Examples      int
	MinConfidence float64

	// Time and Memory are the budget. Memory is in bytes, and counts the miner's own
	// tables, not the graph.
	Time   time.Duration
	Memory int64
}

const minSample = 100

// inheritances are the usual names of the relation between a thing and its kind.
var inheritances = []string{"type", "is-a", "isa"}

// DefaultOptions returns the options that evoke mine starts from.
func DefaultOptions() Options {
	return Options{
		Constants: slices.Clone(inheritances), Relation: "relation", Traversal: spread.DefaultSettings(), Ranges: 4,
		MinSupport: 3, MaxSize: 4, MaxPatterns: 100, Sample: 50_000, Examples: 3, MinConfidence: 0.6,
		Time: time.Minute, Memory: 1 << 30,
	}
}

// Validate reports each option that is out of range.
func (o Options) Validate() error {
	within := func(what string, x, low, high float64) error {
		if x >= low && x <= high {
			return nil
		}
		if high >= math.MaxInt32 && !(x > high) {
			return fmt.Errorf("%s must be at least %v, not %v", what, low, x)
		}
		return fmt.Errorf("%s must be from %v to %v, not %v", what, low, high, x)
	}
	errs := []error{
		within("the number of ranges", float64(o.Ranges), 0, 1000),
		within("the window", o.Window, 0, maxTime),
		within("the minimum support", float64(o.MinSupport), 1, math.MaxInt64),
		within("the size of a pattern", float64(o.MaxSize), 1, maxSize),
		within("the cap of a layer", float64(o.MaxPatterns), 1, math.MaxInt32),
		within("the sample", float64(o.Sample), minSample, math.MaxInt32),
		within("the number of examples", float64(o.Examples), 0, math.MaxInt32),
		within("the minimum confidence", o.MinConfidence, 0, 1),
		rankings.Check(o.Ranking),
	}
	if o.Time <= 0 || o.Memory <= 0 {
		errs = append(errs, errors.New("the budgets of time and memory must be above 0"))
	}
	if len(o.Context) > 0 {
		errs = append(errs, o.Traversal.Validate())
	}
	return errors.Join(errs...)
}
