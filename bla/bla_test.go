package bla

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// plainLevel follows the formula as it is printed, for accesses oldest first.
func plainLevel(times []Time, now Time, d float64, k int) float64 {
	n, sum := len(times), 0.0
	for _, t := range times[max(0, n-k):] {
		sum += math.Pow(float64(now-t), -d)
	}
	if n > k {
		tn, tk := float64(now-times[0]), float64(now-times[n-k])
		sum += float64(n-k) * (math.Pow(tn, 1-d) - math.Pow(tk, 1-d)) / ((1 - d) * (tn - tk))
	}
	return math.Log(sum)
}

func TestLevelsFollowTheFormulaInAnyOrderOfAccess(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for round := range 300 {
		s := DefaultSettings()
		s.Mode, s.Decay = Mode(r.IntN(2)), []float64{0.5, 0.3, 1.4}[r.IntN(3)]
		var times []Time
		for range 1 + r.IntN(30) {
			times = append(times, Time(r.Float64()*100))
		}
		if round%2 == 0 {
			slices.Sort(times)
		}
		var table Table
		for _, at := range times {
			table.Access(7, at, s.Mode)
		}
		slices.Sort(times)
		k := map[Mode]int{BaseLevel: Kept, Exact: len(times)}[s.Mode]
		require.InDelta(t, plainLevel(times, 101, s.Decay, k), s.Level(table.Read(7, s.Mode, nil), 101), 1e-12)
	}
}

func TestModes(t *testing.T) {
	h := History{Count: 2, First: 1, Latest: []Time{4, 1}}
	for mode, want := range map[Mode][2]float64{
		BaseLevel: {math.Log(1.5), math.Log(1 / math.Sqrt(5))},
		Recency:   {4, 0},
		Frequency: {2, 0},
		None:      {0, 0},
	} {
		s := DefaultSettings()
		s.Mode = mode
		assert.Equal(t, want, [2]float64{s.Level(h, 5), s.Level(History{}, 5)}, mode)
	}
	s := DefaultSettings()
	s.Inhibition = true
	assert.InDelta(t, math.Log(1.5)-math.Log(11), s.Level(h, 5), 1e-15)
}

func TestEdgesStayFinite(t *testing.T) {
	sameTime := History{Count: 30, First: 5, Latest: slices.Repeat([]Time{5}, Kept)}
	for _, d := range []float64{0, 0.5, 1, 2} {
		s := Settings{Decay: d}
		assert.InDelta(t, math.Log(30*math.Pow(minAge, -d)), s.Level(sameTime, 5), 1e-12)
	}
	s := Settings{Decay: 1}
	assert.InDelta(t, math.Log(10)/9, s.meanDecayed(1, 10), 1e-15)
}

func TestConcurrentAccessesAllCount(t *testing.T) {
	var table Table
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			for i := range 500 {
				table.Access(1, Time(i), BaseLevel)
				latest := table.Read(1, BaseLevel, nil).Latest
				slices.Reverse(latest)
				assert.True(t, slices.IsSorted(latest))
			}
		})
	}
	wg.Wait()
	assert.Equal(t, History{2000, 0, []Time{499, 499, 499, 499, 498, 498, 498, 498, 497, 497}}, table.Read(1, BaseLevel, nil))
}
