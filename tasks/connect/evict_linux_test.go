package connect_test

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// evict drops a file that nobody has open from the system's page cache.
func evict(tb testing.TB, path string) {
	f, err := os.Open(path)
	require.NoError(tb, err)
	require.NoError(tb, f.Sync())
	require.NoError(tb, unix.Fadvise(int(f.Fd()), 0, 0, unix.FADV_DONTNEED))
	require.NoError(tb, f.Close())
}
