//go:build unix

package peer

import (
	"os"
	"runtime"
	"syscall"
)

// peakMemory returns the most bytes that an ended process had resident.
func peakMemory(p *os.ProcessState) int64 {
	usage, ok := p.SysUsage().(*syscall.Rusage)
	if !ok {
		return 0
	}
	unit := int64(1024)
	if runtime.GOOS == "darwin" {
		unit = 1
	}
	return unit * int64(usage.Maxrss) //nolint:unconvert // It has 32 bits on some systems.
}
