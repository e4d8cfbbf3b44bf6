package assoc

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

func TestListAgreesWithAMap(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 0))
		var list List
		plain, limit := map[graph.Node]spread.Amount{}, 1+r.IntN(120)
		for range 30 {
			var sources Sources
			var want spread.Amount
			for n := range graph.Node(200) {
				if r.IntN(1+int(seed%9)) == 0 {
					sources = append(sources, Source{n + 1, float64(r.IntN(3))})
					want += plain[n+1].Times(sources[len(sources)-1].Strength)
				}
			}
			require.Equal(t, want, list.From(sources))

			rate := []float64{1, -1, 0.5, 70}[r.IntN(4)]
			list.AddAll(sources, rate)
			list.Trim(limit)
			for _, s := range sources {
				plain[s.Node] = bounded(plain[s.Node] + spread.AmountOf(rate*s.Strength))
			}
			size := func(n graph.Node) spread.Amount { return max(plain[n], -plain[n]) }
			strongest := slices.SortedFunc(maps.Keys(plain), func(a, b graph.Node) int {
				return cmp.Or(cmp.Compare(size(b), size(a)), cmp.Compare(b, a))
			})
			for i, n := range strongest {
				if i >= limit || plain[n] == 0 {
					delete(plain, n)
				}
				require.True(t, plain[n] == list.Strength(n), "seed %d", seed)
			}
			require.Len(t, list.Sources, len(plain))
		}
	}
}
