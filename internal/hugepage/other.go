//go:build !linux

package hugepage

import "unsafe"

func collapse(unsafe.Pointer, uintptr) {}
