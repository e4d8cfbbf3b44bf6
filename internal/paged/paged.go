// Package paged is an array that takes memory only for the pages in use, and
// that many goroutines may index at once.
package paged

import (
	"iter"
	"sync"
	"sync/atomic"
)

const pageSize = 512

// Array is indexed by any uint32. Elements never move, and start as zero; it
// is for T to guard its own contents. The zero Array is ready to use.
type Array[T any] struct {
	pages atomic.Pointer[[]atomic.Pointer[[pageSize]T]]
	grow  sync.Mutex
}

// Peek returns element i, or nil if At has never touched its page.
func (a *Array[T]) Peek(i uint32) *T {
	pages := a.pages.Load()
	if pages == nil || int(i/pageSize) >= len(*pages) {
		return nil
	}
	page := (*pages)[i/pageSize].Load()
	if page == nil {
		return nil
	}
	return &page[i%pageSize]
}

// At returns element i.
func (a *Array[T]) At(i uint32) *T {
	if element := a.Peek(i); element != nil {
		return element
	}
	a.addPage(int(i / pageSize))
	return a.Peek(i)
}

func (a *Array[T]) addPage(number int) {
	a.grow.Lock()
	defer a.grow.Unlock()
	var pages []atomic.Pointer[[pageSize]T]
	if p := a.pages.Load(); p != nil {
		pages = *p
	}
	if number >= len(pages) {
		longer := make([]atomic.Pointer[[pageSize]T], 2*number+1)
		for i := range pages {
			longer[i].Store(pages[i].Load())
		}
		pages = longer
		a.pages.Store(&longer)
	}
	if pages[number].Load() == nil {
		pages[number].Store(new([pageSize]T))
	}
}

// All yields every element of the pages in use, in order.
func (a *Array[T]) All() iter.Seq2[uint32, *T] {
	return func(yield func(uint32, *T) bool) {
		pages := a.pages.Load()
		if pages == nil {
			return
		}
		for number := range *pages {
			page := (*pages)[number].Load()
			for i := 0; page != nil && i < pageSize; i++ {
				if !yield(uint32(number*pageSize+i), &page[i]) {
					return
				}
			}
		}
	}
}
