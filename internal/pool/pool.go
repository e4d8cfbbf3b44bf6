// Package pool recycles small records, so that a steady state allocates nothing.
package pool

// Pool hands out zeroed values of T, which it allocates in slabs and never
// frees. The zero Pool is ready to use. It is not safe for concurrent use.
type Pool[T any] struct {
	free []*T
	made int
}

const slabSize = 64

// Get returns a zeroed value.
func (p *Pool[T]) Get() *T {
	if len(p.free) == 0 {
		p.grow()
	}
	last := len(p.free) - 1
	x := p.free[last]
	p.free = p.free[:last]
	return x
}

// Put takes x back. The caller must not use it again.
func (p *Pool[T]) Put(x *T) {
	var zero T
	*x = zero
	p.free = append(p.free, x)
}

// Len returns the number of values in use.
func (p *Pool[T]) Len() int { return p.made - len(p.free) }

func (p *Pool[T]) grow() {
	slab := make([]T, slabSize)
	for i := range slab {
		p.free = append(p.free, &slab[slabSize-1-i])
	}
	p.made += slabSize
}
