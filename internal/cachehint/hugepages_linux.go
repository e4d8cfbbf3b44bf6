package cachehint

import (
	"syscall"
	"unsafe"
)

// collapse acts once, and leaves no policy on the heap. It changes no contents,
// and systems before Linux 6.1 refuse it, which does no harm.
func collapse(start unsafe.Pointer, size uintptr) {
	const madviseCollapse, huge = 25, 2 << 20
	from, to := uintptr(start)&^(huge-1), (uintptr(start)+size+huge-1)&^(huge-1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, from, to-from, madviseCollapse)
}
