package cachehint

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestHintsChangeNothing(t *testing.T) {
	for _, size := range []int{0, 3, 1 << 20} {
		s := make([]uint32, size)
		for i := range s {
			s[i] = uint32(i)
		}
		want := slices.Clone(s)
		Prefetch(s)
		PrefetchAt(s, []uint32{0, 2, math.MaxUint32})
		PrefetchAt(s, []uint32(nil))
		assert.True(t, slices.Equal(want, s))
	}
}
