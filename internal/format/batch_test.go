package format

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestBatchAgreesWithAMap(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var batch Batch[uint32]
	var added uint32
	oracle := map[string]uint32{}
	for range 200 {
		var want []uint32
		for len(want) == 0 || !batch.Full() && random.IntN(300) > 0 {
			name := strconv.Itoa(random.IntN(10_000))
			if batch.Queue(name); oracle[name] == 0 {
				oracle[name] = uint32(len(oracle) + 1)
			}
			want = append(want, oracle[name])
		}
		require.Equal(t, want, batch.Resolve(func(name string) uint32 {
			added++
			require.Equal(t, oracle[name], added)
			return added
		}))
	}
}
