package store_test

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	_ "github.com/evoke/evoke/smem/postgres"
)

// subject is a memory of one kind, which a test can close and open again.
type subject struct {
	*smem.Memory
	t        *testing.T
	location string // empty in RAM
	options  []smem.Option
}

func (s *subject) reopen() {
	if s.location != "" {
		require.NoError(s.t, s.Close())
		s.Memory = open(s.t, s.location, s.options...)
	}
}

var conformance = map[string]func(*testing.T, *subject){
	"an empty memory answers":          emptyMemoryAnswers,
	"awkward values survive":           awkwardValuesSurvive,
	"random use agrees with RAM":       randomUseAgreesWithRAM,
	"hubs change anywhere":             hubsChangeAnywhere,
	"imports are whole and repeatable": importsAreWholeAndRepeatable,
	"goroutines lose nothing":          goroutinesLoseNothing,
	"a backup answers alike":           backupAnswersAlike,
	"saved traversals are never stale": savedTraversalsAreNeverStale,
}

func conform(t *testing.T, location func(*testing.T) string, options ...smem.Option) {
	for name, test := range conformance {
		t.Run(name, func(t *testing.T) {
			s := &subject{smem.New(), t, location(t), options}
			if s.location != "" {
				s.Memory = open(t, s.location, options...)
			}
			test(t, s)
			require.NoError(t, s.Verify(t.Context()))
		})
	}
}

func TestConformance(t *testing.T) {
	t.Run("RAM", func(t *testing.T) { conform(t, func(*testing.T) string { return "" }) })
	t.Run("file loaded", func(t *testing.T) { conform(t, newPath) })
	t.Run("file on demand", func(t *testing.T) { conform(t, newPath, smem.OnDemand()) })
	t.Run("file with a tiny cache", func(t *testing.T) { conform(t, newPath, smem.OnDemand(), smem.WithCacheSize(4096)) })
	t.Run("PostgreSQL", func(t *testing.T) {
		cluster := testenv.StartPostgres(t)
		conform(t, func(*testing.T) string { return cluster.NewURL() })
	})
}

func emptyMemoryAnswers(t *testing.T, s *subject) {
	for range 2 {
		_, err := s.NewSession().Retrieve(cue.Has("word", "bank"))
		assert.ErrorIs(t, err, smem.ErrNoMatch)
		_, err = s.Find("bank")
		assert.ErrorIs(t, err, smem.ErrNoNode)
		assert.ErrorIs(t, s.Update(func(tx *smem.Tx) error { tx.Clear(1); return nil }), smem.ErrNoNode)
		s.reopen()
	}
}

func awkwardValuesSurvive(t *testing.T, s *subject) {
	long := strings.Repeat("長", 30000)
	texts := []string{"@N1", "<x>", "r2", "007", "1e5", "no", "a|b", "", "1", "'; DROP TABLE evoke_rows; --", "\x00\xff", "река", long, long + "!"}
	values := []graph.Value{graph.Int(1), graph.Float(1), graph.Int(258285825825), graph.Int(math.MinInt64), graph.Int(math.MaxInt64),
		graph.Float(0.30000000000000004), graph.Float(0), graph.Float(math.Copysign(0, -1)), graph.Float(math.Inf(-1)), graph.Float(math.NaN())}
	for _, text := range texts {
		values = append(values, graph.String(text))
	}
	write := func(tx *smem.Tx) {
		for i, v := range values {
			n := tx.Node(fmt.Sprint("holder of ", v.Kind(), v))
			tx.Add(n, "v", v)
			tx.LinkWeighted(n, texts[i%len(texts)], tx.Node(texts[i%len(texts)]), 1/float64(i+3))
		}
	}
	twin := smem.New()
	update(t, twin, write)
	update(t, s.Memory, write)
	s.reopen()
	requireSameFacts(t, snapshot(twin), snapshot(s.Memory))
	for _, term := range []cue.Term{cue.GreaterOrEqual("v", 0), cue.LessOrEqual("v", 0.0), cue.Less("v", -1e300),
		cue.GreaterOrEqual("v", int64(math.MaxInt64)), cue.LessOrEqual("v", int64(math.MinInt64)), cue.Greater("v", 0.3)} {
		assert.Equal(t, top(t, twin.NewSession(), term), top(t, s.NewSession(), term))
	}
}

// The RAM memory is itself tested against plain oracles, in smem and smem/graph.
func randomUseAgreesWithRAM(t *testing.T, s *subject) {
	twin := smem.New()
	ours, theirs := newUser(1, s.Memory), newUser(1, twin)
	past := map[*graph.Snapshot]*graph.Snapshot{}
	for round := range 240 {
		require.Equal(t, theirs.step(t), ours.step(t), "round %d", round)
		if round%15 == 0 {
			past[snapshot(twin)] = snapshot(s.Memory)
		}
		if round%80 == 79 {
			for want, got := range past {
				requireSameFacts(t, want, got)
			}
			clear(past)
			s.reopen()
			ours.join(s.Memory)
			theirs.join(twin)
		}
	}
	fork, err := s.Fork()
	require.NoError(t, err)
	requireSameMemory(t, twin, fork)
	requireSameMemory(t, twin, s.Memory)
}

func hubsChangeAnywhere(t *testing.T, s *subject) {
	const spokes = 3500
	twin, r := smem.New(), rand.New(rand.NewPCG(2, 2))
	both := func(write func(tx *smem.Tx)) {
		update(t, twin, write)
		update(t, s.Memory, write)
	}
	both(func(tx *smem.Tx) {
		hub := tx.Node("hub")
		for i := range spokes {
			spoke := tx.NewNode()
			tx.Link(hub, "has", spoke)
			tx.Link(spoke, "of", hub)
			tx.Add(hub, "number", graph.Int(int64(i)))
		}
	})
	for round := range 24 {
		first, count := 2+r.IntN(spokes/2), []int{1, 1, 3, 1300}[round%4]
		stride, action := 1+r.IntN(max(1, spokes/2/count)), r.IntN(4)
		both(func(tx *smem.Tx) {
			for i := range count {
				switch spoke := graph.Node(first + i*stride); action {
				case 0:
					tx.Remove(1, "has", graph.To(spoke))
					tx.Remove(spoke, "of", graph.To(1))
				case 1:
					tx.LinkWeighted(spoke, "of", 1, float64(round))
				default:
					tx.Link(spoke, fmt.Sprint("r", round), 1)
					tx.Link(1, "has", spoke)
				}
			}
			tx.Remove(1, "number", graph.Int(int64(first)))
		})
		if round%6 == 0 {
			s.reopen()
			require.Equal(t, snapshot(twin).In(1), snapshot(s.Memory).In(1))
			require.Equal(t, snapshot(twin).Record(1), snapshot(s.Memory).Record(1))
		}
	}
	require.NoError(t, s.Verify(t.Context()))
	both(func(tx *smem.Tx) { tx.Clear(1) })
	require.NoError(t, s.Verify(t.Context()))
	both(func(tx *smem.Tx) { tx.Delete(1) })
	s.reopen()
	assert.Equal(t, snapshot(twin).Size(), snapshot(s.Memory).Size())
}

func importsAreWholeAndRepeatable(t *testing.T, s *subject) {
	g, more := ring(t, "a", 5000), ring(t, "b", 30)
	if s.location != "" {
		require.NoError(t, s.Close())
		stop := errors.New("stop")
		stopped := open(t, s.location, smem.WithProgress(func(done, total int64) error {
			if done > total/2 {
				return stop
			}
			return nil
		}))
		require.ErrorIs(t, stopped.Import(g), stop)
		require.NoError(t, stopped.Close())
		s.reopen()
	}
	empty, early := snapshot(s.Memory), s.NewSession()
	assert.Equal(t, graph.Size{}, empty.Size())
	early.Attend(1) // Its traversal, which is empty, must not outlive the import.
	twin := smem.New()
	for _, facts := range []*graph.Snapshot{g, more, g, more} {
		require.NoError(t, twin.Import(facts))
		require.NoError(t, s.Import(facts))
	}
	assert.False(t, empty.Exists(1))
	assert.Equal(t, graph.Node(2), top(t, early, cue.Has("kind", "a"))[0].Node)
	s.reopen()
	assert.Equal(t, 5030, snapshot(s.Memory).Size().Links)
	loaded, err := s.Fork()
	require.NoError(t, err)
	requireSameFacts(t, snapshot(twin), snapshot(loaded))
	assert.Len(t, top(t, s.NewSession(), cue.Has("kind", "a"), cue.Less("number", 4500)), 4500)
}

func goroutinesLoseNothing(t *testing.T, s *subject) {
	const workers, rounds = 4, 25
	update(t, s.Memory, func(tx *smem.Tx) { tx.Add(tx.Node("counter"), "count", graph.Int(0)) })
	var wg sync.WaitGroup
	for w := range workers {
		wg.Go(func() {
			session := s.NewSession()
			for i := range rounds {
				assert.NoError(t, count(s.Memory, fmt.Sprint(w, "-", i)))
				_, err := session.Retrieve(cue.Any("count"))
				assert.NoError(t, err)
				assert.NoError(t, checkCount(s.Memory))
				if i%8 == 0 {
					assert.NoError(t, s.Sync())
				}
			}
		})
	}
	wg.Wait()
	s.reopen()
	assert.Len(t, snapshot(s.Memory).In(1), workers*rounds)
	assert.Equal(t, int64(workers*rounds), history(t, s.Memory, 1).Count)
}

func backupAnswersAlike(t *testing.T, s *subject) {
	u := newUser(3, s.Memory)
	for range 60 {
		u.step(t)
	}
	path := newPath(t)
	require.NoError(t, s.Backup(t.Context(), path))
	assert.ErrorIs(t, s.Backup(t.Context(), path), fs.ErrExist)
	files, err := filepath.Glob(path + "*")
	require.NoError(t, err)
	assert.Equal(t, []string{path}, files)
	requireSameMemory(t, s.Memory, open(t, path))
}

func savedTraversalsAreNeverStale(t *testing.T, s *subject) {
	twin := smem.New()
	require.NoError(t, twin.Import(ring(t, "a", 40)))
	require.NoError(t, s.Import(ring(t, "a", 40)))
	settings := smem.DefaultSettings()
	settings.Traversal.Limit = 5
	require.NoError(t, s.Configure(settings))
	require.NoError(t, s.SaveTraversals(t.Context()))
	ask := func(source graph.Node, wantRestored bool) {
		t.Helper()
		sessions := []*smem.Session{twin.NewSession(), s.NewSession()}
		for _, session := range sessions {
			require.NoError(t, session.Configure(settings))
			session.Attend(source)
		}
		before := sessions[1].Stats().Cache.Restored
		assert.Equal(t, top(t, sessions[0], cue.Any("kind")), top(t, sessions[1], cue.Any("kind")))
		assert.Equal(t, wantRestored && s.location != "", sessions[1].Stats().Cache.Restored > before)
	}
	s.reopen()
	ask(1, true)
	settings.Traversal.Limit++
	ask(2, false)
	settings.Traversal.Limit--
	for _, mem := range []*smem.Memory{twin, s.Memory} {
		update(t, mem, func(tx *smem.Tx) { tx.Link(12, "shortcut", 30) })
	}
	ask(10, false)
	ask(20, true)
	s.reopen()
	ask(11, false)
	assert.True(t, slices.ContainsFunc(snapshot(s.Memory).Out(12), func(l graph.Link) bool { return l.Node == 30 }))
}
