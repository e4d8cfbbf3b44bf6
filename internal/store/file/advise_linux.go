package file

import (
	"syscall"
	"unsafe"
)

const canAdvise = true

// resident reports whether the first of some mapped pages is in RAM.
func resident(pages []byte) bool {
	var state byte
	_, _, errno := syscall.Syscall(syscall.SYS_MINCORE, uintptr(unsafe.Pointer(unsafe.SliceData(pages))), 1, uintptr(unsafe.Pointer(&state)))
	return errno != 0 || state&1 != 0
}

// advise starts to read mapped pages, and does not wait.
func advise(pages []byte) { _ = syscall.Madvise(pages, syscall.MADV_WILLNEED) } // It is only advice.
