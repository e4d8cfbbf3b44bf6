// Package cachehint tells the processor what memory will be read soon.
// A hint changes no result, and where it cannot be given it does nothing.
package cachehint

import "unsafe"

// Prefetch starts to load all of a short array into the processor's cache.
func Prefetch[T any](s []T) {
	prefetchRange(unsafe.Pointer(unsafe.SliceData(s)), uintptr(len(s))*unsafe.Sizeof(*new(T)))
}

// PrefetchAt starts to load some elements. An index out of range does no harm.
func PrefetchAt[T any, I ~uint32](s []T, indexes []I) {
	prefetchAt(unsafe.Pointer(unsafe.SliceData(s)), unsafe.Sizeof(*new(T)), unsafe.Pointer(unsafe.SliceData(indexes)), len(indexes))
}
