//go:build !purego

package cachehint

import "unsafe"

//go:noescape
func prefetchRange(start unsafe.Pointer, size uintptr)

//go:noescape
func prefetchAt(base unsafe.Pointer, stride uintptr, indexes unsafe.Pointer, count int)
