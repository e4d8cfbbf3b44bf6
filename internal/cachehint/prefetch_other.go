//go:build !amd64 || purego

package cachehint

import "unsafe"

func prefetchRange(unsafe.Pointer, uintptr) {}

func prefetchAt(unsafe.Pointer, uintptr, unsafe.Pointer, int) {}
