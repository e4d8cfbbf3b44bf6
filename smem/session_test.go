package smem

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/rs/zerolog"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem/graph"
)

// The nodes of twoBanks.
const (
	moneyBank graph.Node = iota + 1
	riverBank
	river
	water
)

var bank = cue.Has("word", "bank")

func twoBanks(t *testing.T, set func(*Settings), opts ...Option) (*Memory, *Session) {
	mem, settings := New(opts...), DefaultSettings()
	if set != nil {
		set(&settings)
	}
	require.NoError(t, mem.Configure(settings))
	require.NoError(t, mem.Update(func(tx *Tx) error {
		tx.Add(tx.Node("money-bank"), "word", graph.String("bank"))
		tx.Add(tx.Node("river-bank"), "word", graph.String("bank"))
		tx.Add(tx.Node("river"), "word", graph.String("river"))
		tx.Link(river, "near", riverBank)
		tx.Link(riverBank, "holds", tx.Node("water"))
		return nil
	}))
	return mem, mem.NewSession()
}

func retrieve(t *testing.T, s *Session, terms ...cue.Term) Hit {
	t.Helper()
	hit, err := s.Retrieve(terms...)
	require.NoError(t, err)
	return hit
}

func TestAnEmptyMemoryAnswers(t *testing.T) {
	mem := New()
	s := mem.NewSession()
	s.ReleaseAll()
	s.Attend(graph.None, 7, math.MaxUint32)
	_, err := s.Retrieve(bank)
	assert.ErrorIs(t, err, ErrNoMatch)
	hits, err := s.Explain(3, bank)
	require.NoError(t, err)
	assert.Empty(t, hits)
	assert.Zero(t, s.Stats().Cache.Traversals)
	_, err = s.Retrieve()
	assert.ErrorIs(t, err, ErrInvalidCue)
	_, err = mem.Find("bank")
	assert.ErrorIs(t, err, ErrNoNode)
	_, err = mem.Fetch(1, 1)
	assert.ErrorIs(t, err, ErrNoNode)
	assert.ErrorIs(t, s.Access(1), ErrNoNode)
	assert.ErrorIs(t, s.Feedback(1), ErrNoNode)
	assert.ErrorIs(t, s.SetStrength(1, math.NaN()), ErrInvalidSetting)
	assert.ErrorIs(t, s.SetTime(-1), ErrInvalidSetting)
	assert.ErrorIs(t, s.Configure(Settings{}), ErrInvalidSetting)
}

func TestTheClockTicksOncePerRetrieval(t *testing.T) {
	mem, s := twoBanks(t, nil)
	assert.Equal(t, Hit{Node: moneyBank, Name: "money-bank"}, retrieve(t, s, bank), "a tie goes to the node stored first")
	_, err := s.Top(0, bank)
	require.NoError(t, err)
	assert.InDelta(t, math.Log(math.Pow(2, -0.5)), retrieve(t, s, bank, cue.Prohibit(moneyBank)).BaseLevel, 1e-15)
	history, err := mem.History(riverBank)
	require.NoError(t, err)
	assert.Equal(t, bla.History{Count: 1, First: 2, Latest: []bla.Time{2}}, history)
}

func TestSuppliedTimeRanksAndNeverDeletes(t *testing.T) {
	now := bla.Time(1.7e9)
	_, s := twoBanks(t, nil, WithClock(func() bla.Time { return now }))
	require.NoError(t, s.Access(riverBank))
	now += 4
	assert.InDelta(t, math.Log(0.5), retrieve(t, s, bank).BaseLevel, 1e-15)
	require.NoError(t, s.SetTime(1e15))
	hits, err := s.Top(0, bank)
	require.NoError(t, err)
	assert.Len(t, hits, 2)
}

func TestFetchGoesToADepth(t *testing.T) {
	mem, _ := twoBanks(t, nil)
	for depth, want := range []int{1, 1, 2, 3, 3} {
		entries, err := mem.Fetch(river, depth)
		require.NoError(t, err)
		require.Len(t, entries, want)
		assert.Equal(t, Entry{river, "river", []Fact{{"word", graph.String("river"), 0}, {"near", graph.To(riverBank), 1}}}, entries[0])
		assert.Equal(t, []graph.Value{graph.To(riverBank)}, entries[0].Values("near"))
	}
}

func TestConfigureKeepsTheContext(t *testing.T) {
	_, s := twoBanks(t, nil)
	require.NoError(t, s.SetStrength(river, 0.5))
	settings := s.Settings()
	settings.Traversal.Decay, settings.Strength = 0.5, StrengthAge
	require.NoError(t, s.Configure(settings))
	assert.Equal(t, []graph.Node{river}, s.Context())
	assert.InDelta(t, 0.25, retrieve(t, s, bank).Spread, 1e-12)
	assert.InDelta(t, 0.25/math.Sqrt2, retrieve(t, s, bank).Spread, 1e-12)
}

func TestFeedbackOverturnsAnAnswerInItsContextOnly(t *testing.T) {
	mem, s := twoBanks(t, func(s *Settings) { s.AccessOnQuery = false })
	before, err := mem.Fork()
	require.NoError(t, err)
	s.Attend(water)
	require.NoError(t, s.Feedback(riverBank, moneyBank))
	explained, err := s.Explain(1, bank)
	require.NoError(t, err)
	assert.Equal(t, riverBank, explained[0].Node)
	assert.InDelta(t, 0.1, explained[0].Sources[0].Learned, 1e-12)
	assert.Equal(t, moneyBank, retrieve(t, mem.NewSession(), bank).Node)

	after, err := mem.Fork()
	require.NoError(t, err)
	for fork, want := range map[*Memory]graph.Node{before: moneyBank, after: riverBank} {
		s := fork.NewSession()
		s.Attend(water)
		assert.Equal(t, want, retrieve(t, s, bank).Node)
	}
}

func TestANodeKeepsItsStrongestAssociations(t *testing.T) {
	_, s := twoBanks(t, func(s *Settings) { s.Learning.Limit, s.Traversal.Limit = 2, 0 })
	for n, strength := range map[graph.Node]float64{riverBank: 3, river: 1, water: 2} {
		require.NoError(t, s.SetStrength(n, strength))
	}
	require.NoError(t, s.Feedback(moneyBank))
	explained, err := s.Explain(1, bank)
	require.NoError(t, err)
	require.Len(t, explained[0].Sources, 2)
	assert.Equal(t, "river-bank water", explained[0].Sources[0].Name+" "+explained[0].Sources[1].Name)
}

func TestPartialMatchingThresholdAndLatency(t *testing.T) {
	_, s := twoBanks(t, func(s *Settings) {
		s.BaseLevel.Mode = bla.None
		s.ACTR.Mismatch, s.ACTR.Threshold, s.ACTR.LatencyFactor = 2, -1, 0.5
		s.ACTR.Similarities = []Similarity{{"river", "stream", -0.25}}
	})
	hit := retrieve(t, s, cue.Has("word", "stream"))
	assert.Equal(t, Hit{Node: river, Name: "river", Bias: -0.5, Mismatch: -0.5, Latency: 0.5 * math.Exp(0.5)}, hit)
	hit, err := s.Retrieve(cue.Has("word", "hill"))
	assert.ErrorIs(t, err, ErrNoMatch)
	assert.InDelta(t, 0.5*math.E, hit.Latency, 1e-15)
}

func TestNoiseIsLogisticAndSeeded(t *testing.T) {
	const draws = 40_000
	a, b := ACTR{Noise: 0.5, Seed: 1}, ACTR{Noise: 0.5, Seed: 2}
	var sum, squares, products, across float64
	for query := range int64(draws) {
		x := a.noise(query, 1)
		sum, squares = sum+x, squares+x*x
		products, across = products+x*a.noise(query, 2), across+x*b.noise(query, 1)
	}
	assert.InDelta(t, 0, sum/draws, 0.02)
	assert.InDelta(t, math.Pi*math.Pi*0.25/3, squares/draws, 0.03)
	assert.InDelta(t, 0, products/draws, 0.02, "nodes are independent")
	assert.InDelta(t, 0, across/draws, 0.02, "seeds are independent")
}

func TestRehearsalMovesSpreadToTheLinkThatWasUsed(t *testing.T) {
	mem, s := twoBanks(t, func(s *Settings) { s.Traversal.Weighted, s.Soar.LinkUpdateFactor = true, 0.5 })
	require.NoError(t, mem.Update(func(tx *Tx) error { tx.Link(river, "near", moneyBank); return nil }))
	s.Attend(river)
	require.NoError(t, s.Rehearse(river, map[graph.Node]int{riverBank: 1}))
	assert.InDelta(t, 0.9*0.75/1.25, retrieve(t, s, bank).Spread, 1e-12)
}

func TestAQueryAllocatesNothing(t *testing.T) {
	_, s := twoBanks(t, nil)
	query := func() {
		s.Attend(river, water)
		_, _ = s.Retrieve(cue.Has("word", "bank"), cue.Not(cue.Any("closed")), cue.Prohibit(river))
		s.Release(river)
		_, _ = s.Retrieve(cue.Has("word", "bank"))
	}
	query()
	assert.Zero(t, testing.AllocsPerRun(100, query))
	assert.EqualValues(t, 204, s.Stats().Queries)
}

func TestItLogsOnlyWhenGivenALogger(t *testing.T) {
	var log bytes.Buffer
	var b graph.Builder
	b.Node("a")
	g, err := b.Build()
	require.NoError(t, err)
	require.NoError(t, New(WithLogger(zerolog.New(&log))).Import(g))
	assert.Contains(t, log.String(), `"nodes":1`)
}

// Sessions that ran beside writers must end with the spread of a fresh one.
func TestSessionsStayExactBesideWriters(t *testing.T) {
	mem := New()
	sessions := make([]*Session, 4)
	var wg sync.WaitGroup
	for i := range sessions {
		s, r := mem.NewSession(), rand.New(rand.NewPCG(uint64(i), 5))
		sessions[i] = s
		wg.Go(func() {
			for range 400 {
				assert.NoError(t, mem.Update(func(tx *Tx) error { randomWrite(r, tx, 30); return nil }))
				if n, err := mem.Find(fmt.Sprint("n", r.IntN(30))); err == nil {
					s.Attend(n)
				}
				if _, err := s.Retrieve(cue.Any("kind")); err != nil {
					assert.ErrorIs(t, err, ErrNoMatch)
				}
			}
		})
	}
	wg.Wait()
	for _, s := range sessions {
		fork, err := mem.Fork()
		require.NoError(t, err)
		fresh := fork.NewSession()
		fresh.Attend(s.Context()...)
		want, err := fresh.Top(0, cue.Any("kind"))
		require.NoError(t, err)
		got, err := s.Top(0, cue.Any("kind"))
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
}
