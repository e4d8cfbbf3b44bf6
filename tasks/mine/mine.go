// Package mine finds frequent and interesting patterns in a memory's facts and
// in a log of events, after OpenCog's Fishgram (Jade O'Neill, 2012).
//
// A pattern is a conjunction of relations over variables, some of which may be a
// sequence of events. Different variables stand for different things. The search
// is breadth first: each layer has one relation more than the last, and comes
// from looking at what else is true of each example of the last layer's patterns.
package mine

import (
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/evoke/evoke/smem/graph"
)

// Result is what a search found.
type Result struct {
	Patterns     []Pattern     `json:"patterns"`     // best first
	Implications []Implication `json:"implications"` // best first
	// Stopped says which budget ran out, if one did.
	Stopped Stop `json:"stopped"`
	// Facts and Events count what was searched, after preprocessing.
	Facts  int `json:"facts"`
	Events int `json:"events"`
	// Window is the one that was used, or 0 if there were no events.
	Window float64 `json:"window"`
	// Notes tells of options that had no effect, and of input that was left out.
	Notes []string `json:"notes,omitempty"`
}

// Pattern is a conjunction that has at least the minimum support.
type Pattern struct {
	// Text is the pattern for people: type($a, battery); eat($a) then increased(energy).
	Text string `json:"text"`
	// Size is the number of its relations, events included.
	Size int `json:"size"`
	// Support is the number of its examples: of sets of facts that fit it.
	Support int64 `json:"support"`
	// Interest is in bits: see [BySurprise] and [ByInteraction].
	Interest float64 `json:"interest"`
	// Estimated says that Support comes from a sample; see [Options.Sample].
	Estimated bool      `json:"estimated"`
	Examples  []Example `json:"examples"`

	clauses []clause
}

// Example is one way in which a pattern holds.
type Example struct {
	Things map[string]string `json:"things"`          // by variable
	Times  []float64         `json:"times,omitempty"` // of the events
}

// Implication says that where all of a pattern but one relation holds, that one
// tends to hold too. Its Support, Interest and Examples are the whole pattern's.
type Implication struct {
	Pattern
	// Confidence is the share of the examples of the condition in which the
	// consequence holds.
	Confidence float64 `json:"confidence"`
	// Predictive says that the consequence is an event that follows.
	Predictive bool `json:"predictive"`
}

// Run mines a graph and a log, either of which may be nil. A thing in the log is
// the node that has its name, if there is one.
//
// When a budget runs out, Run returns what it has found, and no error. Otherwise
// the result depends on nothing but the arguments.
func Run(ctx context.Context, g *graph.Snapshot, events iter.Seq2[Event, error], opts Options) (result *Result, err error) {
	defer graph.Catch(&err)
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	if g == nil {
		g = graph.New(nil, 0).Snapshot()
	}
	opts.Sample = int(min(int64(opts.Sample), max(minSample, opts.Memory>>10)))
	b := newBudget(ctx, &opts)
	raw, err := gather(g, events, &opts, b)
	if err != nil {
		return nil, err
	}
	w := prepare(raw)
	s := newSearch(w, &opts, b)
	s.result = Result{
		Patterns: []Pattern{}, Implications: []Implication{}, Stopped: raw.stopped,
		Facts: len(w.kinds) - len(w.times), Events: len(w.times), Window: w.window, Notes: raw.notes(),
	}
	var spent exhausted
	if err := s.run(); errors.As(err, &spent) {
		s.result.Stopped = spent.Stop
	} else if err != nil {
		return nil, err
	}
	order := func(a, b Pattern) int {
		return opts.Ranking.compare(score{float64(a.Support), a.Interest}, score{float64(b.Support), b.Interest})
	}
	slices.SortStableFunc(s.result.Patterns, order)
	slices.SortStableFunc(s.result.Implications, func(a, b Implication) int { return order(a.Pattern, b.Pattern) })
	return &s.result, nil
}
