//go:build !linux

package cachehint

import "unsafe"

func collapse(unsafe.Pointer, uintptr) {}
