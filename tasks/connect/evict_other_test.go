//go:build !linux

package connect_test

import "testing"

func evict(tb testing.TB, path string) {
	tb.Logf("%s may still be in the page cache, so the cold figures are too good", path)
}
