package smem

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

func oneOf[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// randomSettings keeps half of the worlds to the paper's model, and turns the
// other mechanisms on at random in the rest.
func randomSettings(r *rand.Rand) Settings {
	s := DefaultSettings()
	t := &s.Traversal
	t.Direction, t.Limit, t.Depth = spread.Direction(r.IntN(3)), oneOf(r, 0, 3, 17, 60, 300), oneOf(r, 0, 0, 1, 3)
	t.Decay, t.AvoidLoops, t.Threshold = oneOf(r, 0.9, 0.5, 1), r.IntN(3) == 0, oneOf(r, 0, 0, 0.01, 0.2)
	t.CacheBytes = oneOf[int64](r, 0, 1500, 1<<20)
	s.BaseLevel.Mode = bla.Mode(r.IntN(5))
	if r.IntN(2) == 0 {
		return s
	}
	t.Weighted, t.Normalize, t.Association = r.IntN(2) == 0, r.IntN(4) == 0, oneOf(r, 0, 0, 0, 2.5)
	t.Relations = oneOf(r, nil, map[string]float64{"r0": 3, "r1": 0})
	s.Strength, s.ShareStrength, s.Combine, s.Gain = Strength(r.IntN(3)), r.IntN(3) == 0, Combine(r.IntN(2)), oneOf(r, 1, 2.5)
	s.BaseLevel.Inhibition, s.PriorAttribute = r.IntN(3) == 0, oneOf(r, "", "kind")
	s.Learning.Cooccurrence, s.Learning.Gain = oneOf(r, 0, 0.2), oneOf(r, 1, 0.3)
	s.Resonance.Relation, s.Resonance.Gain, s.Resonance.Baseline = oneOf(r, "", "r1", "r2"), oneOf(r, 1, 0.4), oneOf(r, 0.01, 2)
	s.Learning.Classes = oneOf(r, "", "r0")
	s.ACTR.Noise, s.ACTR.Seed, s.ACTR.Mismatch = oneOf(r, 0, 0.3), r.Uint64(), oneOf(r, 0, 0, 1.5)
	s.ACTR.Threshold, s.ACTR.LatencyFactor = oneOf(r, math.Inf(-1), -0.5), oneOf(r, 0, 0.6)
	return s
}

// randomWrite favours a few nodes, which become hubs. It may link a node to itself.
func randomWrite(r *rand.Rand, tx *Tx, nodes int) {
	node := func() graph.Node { return tx.Node(fmt.Sprint("n", r.IntN(1+r.IntN(nodes)))) }
	relation := fmt.Sprint("r", r.IntN(3))
	switch r.IntN(20) {
	case 0:
		tx.Delete(node())
	case 1, 2:
		tx.Set(node(), relation)
	case 3, 4, 5, 6, 7, 8:
		tx.Set(node(), "kind", graph.Int(r.Int64N(4)))
	default:
		tx.LinkWeighted(node(), relation, node(), oneOf(r, 1, 1, 0, 0.3, 7))
	}
}

// world is one session beside the oracle.
type world struct {
	*testing.T
	r      *rand.Rand
	memory *Memory
	s      *Session
	oracle
	nodes int
}

// All eight algorithms meet the same worlds, so they agree with each other too.
func TestEveryAlgorithmAgreesWithTheOracleBitForBit(t *testing.T) {
	worlds := uint64(120)
	if testing.Short() {
		worlds = 20
	}
	for algorithm := range spread.CandidateOnly + 1 {
		t.Run(algorithm.String(), func(t *testing.T) {
			var work spread.CacheStats
			for seed := range worlds {
				stats := runWorld(t, seed, algorithm)
				work.Evicted += stats.Evicted
			}
			caches := algorithm == spread.Tuned || algorithm >= spread.Caching
			require.Equal(t, caches, work.Evicted > 0)
		})
	}
}

func runWorld(t *testing.T, seed uint64, algorithm spread.Algorithm) spread.CacheStats {
	r := rand.New(rand.NewPCG(seed, 0))
	w := &world{T: t, r: r, memory: New(), nodes: 3 + r.IntN(40), oracle: oracle{
		Settings: randomSettings(r), sources: map[graph.Node]attention{},
		accesses: map[graph.Node][]bla.Time{}, learned: map[[2]graph.Node]spread.Amount{},
	}}
	w.Algorithm = algorithm
	require.NoError(t, w.memory.Configure(w.Settings))
	w.s = w.memory.NewSession()
	w.write(4 * w.nodes)
	neighbour := w.memory.NewSession() // Shares the cache, and fills it at other moments.
	for step := range 120 {
		w.step(fmt.Sprintf("seed %d, step %d", seed, step))
		if w.Learning.Cooccurrence == 0 && r.IntN(8) == 0 {
			neighbour.Attend(w.node())
			_, err := neighbour.Top(1, cue.Any("kind"))
			require.NoError(t, err)
		}
	}
	return w.s.Stats().Cache
}

func (w *world) write(count int) {
	require.NoError(w, w.memory.Update(func(tx *Tx) error {
		for range count {
			randomWrite(w.r, tx, w.nodes)
		}
		tx.Node("n0")
		return nil
	}))
}

func (w *world) node() graph.Node {
	return oneOf(w.r, slices.Collect(w.memory.db.Snapshot().Nodes())...)
}

func (w *world) step(where string) {
	n := w.node()
	source, present := w.sources[n]
	switch w.r.IntN(16) {
	case 0, 1:
		w.write(oneOf(w.r, 1, 1, 2, 30))
	case 2, 3, 4:
		if w.s.Attend(n); present {
			w.sources[n] = attention{source.strength, w.clock + 1}
		} else {
			w.attend(n, 1)
		}
	case 5:
		strength := oneOf(w.r, 0, 0.37, 1, 2)
		if require.NoError(w, w.s.SetStrength(n, strength)); present {
			w.sources[n] = attention{strength, source.since}
		} else {
			w.attend(n, strength)
		}
	case 6, 7:
		w.s.Release(n)
		if delete(w.sources, n); w.r.IntN(10) == 0 {
			w.s.ReleaseAll()
			clear(w.sources)
		}
	case 8:
		require.NoError(w, w.s.Access(n))
		w.access(n)
	case 9:
		wrong := w.node()
		require.NoError(w, w.s.Feedback(n, wrong))
		w.feedback(w.memory.db.Snapshot(), n, wrong)
	case 10, 11:
		require.NoError(w, w.s.Cycle())
	case 12:
		w.checkExplain(where)
	default:
		w.checkRetrieve(where)
	}
}

func (w *world) checkRetrieve(where string) {
	kind := w.r.Int64N(4)
	want := w.rank(w.memory.db.Snapshot(), kind, w.ACTR.LatencyFactor > 0 || !math.IsInf(w.ACTR.Threshold, -1))
	got, err := w.s.Retrieve(cue.Has("kind", kind))
	w.clock++
	w.queries++
	require.Equal(w, len(want) == 0, errors.Is(err, ErrNoMatch), where)
	if len(want) > 0 {
		require.Equal(w, want[0], got, where)
		w.access(got.Node)
	}
}

func (w *world) checkExplain(where string) {
	kind, k := w.r.Int64N(4), 1+w.r.IntN(6)
	want := w.rank(w.memory.db.Snapshot(), kind, true)
	got, err := w.s.Explain(k, cue.Has("kind", kind))
	require.NoError(w, err)
	require.Len(w, got, min(k, len(want)), where)
	for i, c := range got {
		require.Equal(w, want[i], c.Hit, where)
		sum := 0.0
		for _, source := range c.Sources {
			sum += source.Spread
		}
		require.InDelta(w, c.Spread, sum, 1e-9, where)
	}
}
