package smem

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// Session is one caller's way into a memory: its context, its settings and its
// scratch space. It is for one goroutine at a time, and needs no closing.
type Session struct {
	memory   *Memory
	settings Settings
	cache    *spread.Cache
	context  *spread.Context
	// attention is what the caller said of each source. It is kept only if
	// strengths are worked out for each query.
	attention    map[graph.Node]attention
	similarities map[[2]string]float64
	soarFloor    float64
	refreshed    map[graph.Node]bla.Time // for Soar's arithmetic

	givenTime bla.Time
	timeGiven bool
	stats     SessionStats
	timed     bool

	matcher cue.Matcher
	sums    []spread.Amount
	hits    []Hit
	times   []bla.Time

	associator associator
}

// SessionStats counts a session's work.
type SessionStats struct {
	Queries    int64         // calls of Retrieve
	SpreadTime time.Duration // only after [Session.TimeSpreading]
	Cache      spread.CacheStats
}

// NewSession returns a session with an empty context and the memory's settings.
func (m *Memory) NewSession() *Session {
	s := &Session{memory: m, times: make([]bla.Time, 0, bla.Kept)}
	s.configure(m.Settings())
	return s
}

// Settings returns the session's settings.
func (s *Session) Settings() Settings { return s.settings.clone() }

// Configure changes the settings of this session alone. It keeps its context.
func (s *Session) Configure(settings Settings) error {
	if err := settings.Validate(); err != nil {
		return err
	}
	s.configure(settings.clone())
	return nil
}

func (s *Session) configure(settings Settings) {
	sources := s.attentions()
	s.settings, s.cache = settings, s.memory.cacheFor(settings.Traversal)
	s.context, _ = spread.NewContext(s.cache, settings.Algorithm) // Validate has checked the algorithm.
	s.associator = associator{resonator: s.memory.resonatorFor(&settings)}
	s.similarities = indexSimilarities(settings.ACTR.Similarities)
	s.attention, s.soarFloor = nil, settings.soarFloor()
	if settings.Strength == StrengthBaseLevel || settings.Strength == StrengthAge {
		s.attention = sources
	}
	for n, a := range sources {
		s.context.Set(n, a.strength)
	}
}

// Stats returns the session's counts, and those of the cache that it shares.
func (s *Session) Stats() SessionStats {
	stats := s.stats
	stats.Cache = s.cache.Stats()
	return stats
}

// TimeSpreading starts to add up the time that spreading takes. Reading the
// clock costs about as much as a small query, so it is not done unasked.
func (s *Session) TimeSpreading() { s.timed = true }

// Precalculate fills the traversal cache on all cores, as far as its budget goes.
func (s *Session) Precalculate(ctx context.Context) error {
	return s.cache.Precalculate(ctx, s.memory.db.Snapshot())
}

// Cycle tells the session that an agent's decision cycle has passed. Only the
// paper's eager algorithms, which are kept for comparison, do anything then.
func (s *Session) Cycle() (err error) {
	if a := s.settings.Algorithm; !s.settings.Spreading || a == spread.Tuned || a >= spread.QueryDeferred {
		return nil
	}
	defer graph.Catch(&err)
	start := s.startTimer()
	s.context.Cycle(s.memory.db.Snapshot())
	s.stopTimer(start)
	return nil
}

var processStart = time.Now()

func (s *Session) startTimer() time.Duration {
	if !s.timed {
		return 0
	}
	return time.Since(processStart)
}

func (s *Session) stopTimer(start time.Duration) {
	if s.timed {
		s.stats.SpreadTime += time.Since(processStart) - start
	}
}

// SetTime fixes the time of this session's queries and accesses, until it is
// called again. The time must be from 0 to 1e18.
func (s *Session) SetTime(t bla.Time) error {
	if err := within("the time", float64(t), 0, 1e18); err != nil {
		return fmt.Errorf("%w: %w", ErrInvalidSetting, err)
	}
	s.givenTime, s.timeGiven = t, true
	return nil
}

// suppliedTime returns the caller's time, unless time is logical.
func (s *Session) suppliedTime() (bla.Time, bool) {
	if !s.timeGiven && s.memory.now != nil {
		return s.memory.now(), true
	}
	return s.givenTime, s.timeGiven
}

// nextTime returns the time of the next query, and with tick begins that query.
func (s *Session) nextTime(tick bool) bla.Time {
	if t, ok := s.suppliedTime(); ok {
		return t
	}
	if tick && !s.settings.Soar.Arithmetic {
		return bla.Time(s.memory.usage.Clock.Add(1))
	}
	return bla.Time(s.memory.usage.Clock.Load() + 1)
}

// Access records a use of each node. In logical time, that is at the time of the
// memory's latest query.
func (s *Session) Access(nodes ...graph.Node) (err error) {
	defer graph.Catch(&err)
	if err := checkNodes(s.memory.db.Snapshot(), nodes...); err != nil {
		return err
	}
	for _, n := range nodes {
		at, supplied := s.suppliedTime()
		if !supplied {
			at = bla.Time(max(1, s.memory.usage.Clock.Load()))
		}
		s.access(n, at)
	}
	return nil
}

func (s *Session) access(n graph.Node, at bla.Time) {
	u := s.memory.usage
	if s.timeGiven || s.memory.now != nil {
		u.advance(at)
	} else if s.settings.Soar.Arithmetic {
		at = bla.Time(u.Clock.Add(1))
	}
	u.access(n, at, s.settings.BaseLevel.Mode)
}

func checkNodes(g *graph.Snapshot, nodes ...graph.Node) error {
	if i := slices.IndexFunc(nodes, func(n graph.Node) bool { return !g.Exists(n) }); i >= 0 {
		return fmt.Errorf("%w: %d", ErrNoNode, nodes[i])
	}
	return nil
}

func noNodeNamed(name string) error { return fmt.Errorf("%w: %q", ErrNoNode, name) }

// resized returns s with length n, and whatever contents.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
