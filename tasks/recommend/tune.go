package recommend

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/constrained"
)

// Search says how [Tune] works. Start from [DefaultSearch].
type Search struct {
	// HoldOut is the share of the examples that the search never sees. At least
	// one is held out, and one is not.
	HoldOut float64
	Trials  int    // the most settings that are tried
	Seed    uint64 // chooses the held-out examples and the search's jumps
	// Progress, if set, is told after each trial.
	Progress func(done, total int64)
}

// DefaultSearch returns a search of 400 trials that holds out 30% of the examples.
func DefaultSearch() Search { return Search{HoldOut: 0.3, Trials: 400, Seed: 1} }

// Validate returns an error if a field is out of range.
func (s Search) Validate() error {
	if !(s.HoldOut > 0 && s.HoldOut < 1) {
		return errors.New("the share that is held out must be above 0 and below 1")
	}
	if s.Trials < 1 {
		return errors.New("the trials must be 1 or more")
	}
	return nil
}

// Tuning is what [Tune] found.
type Tuning struct {
	Request  Request    `json:"-"`   // the caller's, with the best settings
	Top      int        `json:"top"` // how many results of each example were scored
	Trials   int        `json:"trials"`
	Training Comparison `json:"training"`
	HeldOut  Comparison `json:"held_out"`
	Outcomes []Outcome  `json:"held_out_examples"`
}

// Comparison holds mean scores with the caller's settings and with the best.
type Comparison struct {
	Examples int   `json:"examples"`
	Before   Score `json:"before"`
	After    Score `json:"after"`
}

// Outcome is how one held-out example fared.
type Outcome struct {
	Seeds  []string `json:"seeds"`
	Before Score    `json:"before"`
	After  Score    `json:"after"`
	Missed []string `json:"missed"` // wanted, but not in the top with the best settings
}

// Tune searches for the settings that put the wanted concepts first, starting
// from those of a request, whose seeds it ignores. It scores the first
// Settings.Top results of each example, or 10 if that is 0.
//
// It changes one setting at a time while that helps, then jumps to other values
// of a few and climbs again. At the end it undoes each change that gains nothing.
// The time limit is set aside, so that one Search always gives the same result.
func Tune(ctx context.Context, mem *smem.Memory, start Request, examples []Example, search Search) (tuning Tuning, err error) {
	if err := errors.Join(search.Validate(), start.Settings.Validate()); err != nil {
		return tuning, err
	}
	if len(examples) < 2 {
		return tuning, errors.New("tuning needs two examples or more, since some are held out")
	}
	err = mem.View(func(g *graph.Snapshot) error {
		t, err := newTuner(g, start, examples, search)
		if err != nil {
			return err
		}
		best, err := t.search(ctx)
		if err != nil {
			return err
		}
		tuning, err = t.report(ctx, settingsAt(t.space, best, t.base))
		tuning.Request.Seeds, tuning.Request.Avoid, tuning.Request.Settings.Avoid = start.Seeds, start.Avoid, start.Settings.Avoid
		return err
	})
	return tuning, err
}

type tuner struct {
	Search
	g                 *graph.Snapshot
	base              constrained.Settings
	top               int
	training, heldOut []example
	space             []dimension
	random            *rand.Rand
	tried             map[string]float64 // by point: the mean NDCG in training
}

func newTuner(g *graph.Snapshot, start Request, named []Example, search Search) (*tuner, error) {
	names := newNames(g)
	base, baseErr := names.settings(start)
	examples, err := names.examples(named)
	if err := errors.Join(baseErr, err); err != nil {
		return nil, err
	}
	t := &tuner{Search: search, g: g, base: base, top: cmp.Or(base.Top, 10), tried: map[string]float64{}}
	t.random = rand.New(rand.NewPCG(search.Seed, 0))
	t.random.Shuffle(len(examples), func(i, j int) { examples[i], examples[j] = examples[j], examples[i] })
	held := min(max(int(math.Round(search.HoldOut*float64(len(examples)))), 1), len(examples)-1)
	t.heldOut, t.training = examples[:held], examples[held:]
	t.space = newSpace(g, t.training)
	return t, nil
}

func (t *tuner) search(ctx context.Context) (best point, err error) {
	best = make(point, len(t.space))
	// Some trials are kept for undoing, and a space that is used up ends the jumps.
	budget := t.Trials - t.Trials/20
	for from, jumps := best, 0; len(t.tried) < budget && jumps < budget && t.tried[string(best)] < 1; jumps++ {
		peak, err := t.climb(ctx, from, budget)
		if err != nil {
			return nil, err
		}
		if t.tried[string(peak)] > t.tried[string(best)] {
			best = peak
		}
		from = slices.Clone(best)
		for range 3 {
			d := t.random.IntN(len(t.space))
			from[d] = byte(t.random.IntN(len(t.space[d])))
		}
	}
	for d := 0; d < len(best) && len(t.tried) < t.Trials; d++ {
		plain := best.with(d, 0)
		if score, err := t.try(ctx, plain); err != nil {
			return nil, err
		} else if score >= t.tried[string(best)] {
			best = plain
		}
	}
	return best, nil
}

func (p point) with(dimension, value int) point {
	p = slices.Clone(p)
	p[dimension] = byte(value)
	return p
}

// climb returns a point that no change of one setting betters, unless the budget ends first.
func (t *tuner) climb(ctx context.Context, at point, budget int) (point, error) {
	height, err := t.try(ctx, at)
	for d, calm := 0, 0; calm < len(t.space) && err == nil; d, calm = (d+1)%len(t.space), calm+1 {
		for value := 0; value < len(t.space[d]) && len(t.tried) < budget && err == nil; value++ {
			var score float64
			if score, err = t.try(ctx, at.with(d, value)); score > height {
				at, height, calm = at.with(d, value), score, 0
			}
		}
	}
	return at, err
}

// try returns a point's score, which is below 0 if its settings contradict each other.
func (t *tuner) try(ctx context.Context, p point) (float64, error) {
	if score, known := t.tried[string(p)]; known {
		return score, nil
	}
	s := settingsAt(t.space, p, t.base)
	if s.Validate() != nil {
		return -1, nil
	}
	mean, err := t.mean(ctx, t.training, s)
	if t.tried[string(p)] = mean.NDCG; t.Progress != nil {
		t.Progress(int64(len(t.tried)), int64(t.Trials))
	}
	return mean.NDCG, err
}

func (t *tuner) rank(ctx context.Context, e *example, s constrained.Settings) ([]constrained.Ranked, error) {
	s.Top, s.HideSeeds, s.TimeLimit = t.top, true, 0
	result, err := constrained.Run(ctx, t.g, e.seeds, s)
	if errors.Is(err, constrained.ErrInvalid) {
		return nil, fmt.Errorf("the example for %q: %w", e.Seeds[0].Name, err)
	} else if err != nil {
		return nil, err
	}
	return result.Concepts, nil
}

func (t *tuner) mean(ctx context.Context, examples []example, s constrained.Settings) (sum Score, err error) {
	for i := range examples {
		ranked, err := t.rank(ctx, &examples[i], s)
		if err != nil {
			return Score{}, err
		}
		score := examples[i].score(ranked, t.top)
		sum = Score{sum.NDCG + score.NDCG, sum.Precision + score.Precision, sum.Recall + score.Recall}
	}
	n := float64(len(examples))
	return Score{sum.NDCG / n, sum.Precision / n, sum.Recall / n}, nil
}

func (t *tuner) compare(ctx context.Context, examples []example, best constrained.Settings) (Comparison, error) {
	before, beforeErr := t.mean(ctx, examples, t.base)
	after, err := t.mean(ctx, examples, best)
	return Comparison{len(examples), before, after}, cmp.Or(beforeErr, err)
}

func (t *tuner) report(ctx context.Context, best constrained.Settings) (r Tuning, err error) {
	r = Tuning{Request: Request{Settings: best}, Top: t.top, Trials: len(t.tried)}
	if r.Training, err = t.compare(ctx, t.training, best); err != nil {
		return r, err
	}
	if r.HeldOut, err = t.compare(ctx, t.heldOut, best); err != nil {
		return r, err
	}
	for i := range t.heldOut {
		outcome, err := t.outcome(ctx, &t.heldOut[i], best)
		if err != nil {
			return r, err
		}
		r.Outcomes = append(r.Outcomes, outcome)
	}
	return r, nil
}

func (t *tuner) outcome(ctx context.Context, e *example, best constrained.Settings) (Outcome, error) {
	before, beforeErr := t.rank(ctx, e, t.base)
	after, err := t.rank(ctx, e, best)
	o := Outcome{Before: e.score(before, t.top), After: e.score(after, t.top), Missed: []string{}}
	for _, s := range e.Seeds {
		o.Seeds = append(o.Seeds, s.Name)
	}
	for _, n := range e.wanted {
		if !slices.ContainsFunc(after, func(c constrained.Ranked) bool { return c.Node == n }) {
			o.Missed = append(o.Missed, format.Label(t.g, n))
		}
	}
	return o, cmp.Or(beforeErr, err)
}
