package pool

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestValuesAreDistinctAndComeBackZeroed(t *testing.T) {
	var p Pool[int]
	seen := map[*int]bool{}
	for range 3 * slabSize {
		seen[p.Get()] = true
	}
	assert.Len(t, seen, p.Len())
	x := p.Get()
	*x = 7
	p.Put(x)
	assert.Same(t, x, p.Get())
	assert.Zero(t, *x)
}
