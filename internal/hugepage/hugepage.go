// Package hugepage puts large arrays that are read at random on huge pages. In a
// virtual machine above all, finding a small page costs as much as reading it.
package hugepage

import "unsafe"

// Use asks the system to back a filled array with huge pages, where it can.
func Use[T any](s []T) {
	// Below this there is little to gain, and above it the copy takes too long.
	const smallest, largest = 1 << 20, 1 << 28
	if size := uintptr(len(s)) * unsafe.Sizeof(*new(T)); size >= smallest && size <= largest {
		collapse(unsafe.Pointer(unsafe.SliceData(s)), size)
	}
}
