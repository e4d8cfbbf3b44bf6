// Package cachehint tells the processor and the system how memory will be read.
// A hint changes no result, and where it cannot be given it does nothing.
package cachehint

import "unsafe"

// HugePages asks for huge pages under a filled array that is read at random. In
// a virtual machine above all, finding a small page costs as much as reading it.
func HugePages[T any](s []T) {
	// Below this there is little to gain, and above it the copy takes too long.
	const smallest, largest = 1 << 20, 1 << 28
	if size := uintptr(len(s)) * unsafe.Sizeof(*new(T)); size >= smallest && size <= largest {
		collapse(unsafe.Pointer(unsafe.SliceData(s)), size)
	}
}

// Prefetch starts to load all of a short array into the processor's cache.
func Prefetch[T any](s []T) {
	prefetchRange(unsafe.Pointer(unsafe.SliceData(s)), uintptr(len(s))*unsafe.Sizeof(*new(T)))
}

// PrefetchAt starts to load some elements. An index out of range does no harm.
func PrefetchAt[T any, I ~uint32](s []T, indexes []I) {
	prefetchAt(unsafe.Pointer(unsafe.SliceData(s)), unsafe.Sizeof(*new(T)), unsafe.Pointer(unsafe.SliceData(indexes)), len(indexes))
}
