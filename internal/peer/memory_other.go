//go:build !unix

package peer

import "os"

// peakMemory returns 0: this system does not tell it of an ended process.
func peakMemory(*os.ProcessState) int64 { return 0 }
