package paged

import (
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestConcurrentGrowthLosesNothing(t *testing.T) {
	var a Array[atomic.Int64]
	assert.Nil(t, a.Peek(7))
	var wg sync.WaitGroup
	for range 4 {
		wg.Go(func() {
			for i := range uint32(200) {
				a.At(i * i * 5).Add(1)
			}
		})
	}
	wg.Wait()
	var used []uint32
	for i, count := range a.All() {
		if count.Load() != 0 {
			assert.EqualValues(t, 4, count.Load())
			used = append(used, i)
		}
	}
	assert.Len(t, used, 200)
	assert.IsIncreasing(t, used)
}
