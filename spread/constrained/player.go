package constrained

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/internal/vocabulary"
)

// ErrState means that a saved state came from other facts, seeds or settings.
var ErrState = errors.New("the saved state does not fit these facts, seeds and settings")

// Run spreads from the seeds until a constraint ends the run.
func Run(ctx context.Context, g *graph.Snapshot, seeds []Seed, settings Settings) (*Result, error) {
	p, err := NewPlayer(g, seeds, settings)
	if err != nil {
		return nil, err
	}
	defer p.run.release()
	if _, err := p.Forward(ctx, math.MaxInt); err != nil {
		return nil, err
	}
	return p.Result(), nil
}

// Player runs the algorithm beat by beat, forward and back. It is for one
// goroutine. After an error it stands at a whole beat, and can go on.
type Player struct {
	run     run
	seeds   []Seed
	elapsed time.Duration // spent in Forward, which is what the time limit bounds
	stop    Stop
}

// NewPlayer returns a player that stands before the first beat. The slices and
// the map in settings must not change while it is in use.
func NewPlayer(g *graph.Snapshot, seeds []Seed, settings Settings) (p *Player, err error) {
	defer graph.Catch(&err)
	if err := settings.Validate(); err != nil {
		return nil, err
	}
	began := time.Now()
	if !settings.Vocabulary {
		settings.Avoid = vocabulary.Append(slices.Clip(settings.Avoid), g)
	}
	r := run{g: g, settings: &settings, routes: newRoutes(g, &settings)}
	if err := r.checkSeeds(seeds); err != nil {
		return nil, err
	}
	if r.start(seeds); r.seeds > settings.MaxNodes {
		return nil, invalidf("there are more seeds than max-nodes (%d)", settings.MaxNodes)
	}
	return &Player{run: r, seeds: slices.Clone(seeds), elapsed: time.Since(began)}, nil
}

func (r *run) checkSeeds(seeds []Seed) error {
	if len(seeds) == 0 {
		return invalidf("there are no seeds")
	}
	for _, seed := range seeds {
		switch {
		case !r.g.Exists(seed.Node):
			return fmt.Errorf("%w: %d", graph.ErrNoNode, seed.Node)
		case seed.Activation == 0 || !isFactor(seed.Activation):
			return invalidf("the seed %q must have a value above 0, up to 1e12", r.g.Name(seed.Node))
		case !r.inContext(seed.Node):
			return invalidf("the seed %q is in none of the namespaces", r.g.Name(seed.Node))
		}
	}
	return nil
}

// Beat returns the number of concepts that have been spread.
func (p *Player) Beat() int { return len(p.run.spread) }

// Forward spreads up to n more concepts and returns how many it did, which is
// fewer than n if the run has ended.
func (p *Player) Forward(ctx context.Context, n int) (done int, err error) {
	defer graph.Catch(&err)
	began, limit := time.Now(), p.run.settings.TimeLimit
	defer func() { p.elapsed += time.Since(began) }()
	for ; ; done++ {
		p.stop = p.run.ending()
		// The first beat always runs, so that no result is empty.
		if p.stop == NotStopped && limit > 0 && p.Beat() > 0 && p.elapsed+time.Since(began) >= limit {
			p.stop = OutOfTime
		}
		if p.stop != NotStopped || done >= n {
			return done, nil
		}
		if err := ctx.Err(); err != nil {
			return done, err
		}
		if ok, err := p.run.beat(); err != nil {
			return done, err
		} else if !ok {
			p.stop = AtMaxNodes
			return done, nil
		}
	}
}

// Back undoes the last n beats, or all if there are fewer, and gives back their
// share of the time. It plays the earlier beats again, so a run keeps no history.
func (p *Player) Back(ctx context.Context, n int) error {
	beats := p.Beat()
	if n = min(n, beats); n <= 0 {
		return nil
	}
	r, err := p.replay(ctx, beats-n)
	if err == nil {
		p.run, p.stop, p.elapsed = r, NotStopped, p.elapsed/time.Duration(beats)*time.Duration(beats-n)
	}
	return err
}

// replay returns a new run after so many beats, or fewer if it ends first.
func (p *Player) replay(ctx context.Context, beats int) (r run, err error) {
	defer graph.Catch(&err)
	r = p.run
	r.start(p.seeds)
	for ok := true; ok && err == nil && len(r.spread) < beats && r.ending() == NotStopped; {
		if err = ctx.Err(); err == nil {
			ok, err = r.beat()
		}
	}
	return r, err
}

// State is where a player stands. It can be saved with encoding/json.
type State struct {
	Spread  []Concept     `json:"spread"` // in the order of their beats
	Queued  []Concept     `json:"queued"` // the next to be spread first
	Elapsed time.Duration `json:"elapsed_ns"`
}

// State returns a copy of the player's state. It is before any reward.
func (p *Player) State() State {
	s := p.run.state()
	s.Elapsed = p.elapsed
	return s
}

func (r *run) state() (s State) {
	for _, at := range r.spread {
		s.Spread = append(s.Spread, r.concepts[at])
	}
	for _, w := range slices.SortedFunc(slices.Values(r.queue.heap), func(a, b waiting) int {
		if a.before(b) {
			return -1
		}
		return 1
	}) {
		s.Queued = append(s.Queued, r.concepts[w.place])
	}
	return s
}

// Restore moves the player to a saved state. It plays up to that beat, and
// returns [ErrState] if it arrives anywhere else.
func (p *Player) Restore(ctx context.Context, s State) error {
	r, err := p.replay(ctx, len(s.Spread))
	if err != nil {
		return err
	}
	if got := r.state(); s.Elapsed < 0 || !slices.EqualFunc(got.Spread, s.Spread, alike) || !slices.EqualFunc(got.Queued, s.Queued, alike) {
		return ErrState
	}
	p.run, p.stop, p.elapsed = r, NotStopped, s.Elapsed
	return nil
}

// alike allows for another processor's exponential, and for a copy of the facts
// whose symbols are numbered another way.
func alike(a, b Concept) bool {
	return a.Node == b.Node && a.Parent == b.Parent && math.Abs(a.Activation-b.Activation) <= 1e-9*a.Activation
}
