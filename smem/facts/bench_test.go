package facts

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem"
)

// writeLinks writes random links in no order, 25 to a node as in Wikipedia.
func writeLinks(b *testing.B, name, line string, links int) string {
	path := filepath.Join(b.TempDir(), name)
	f, err := os.Create(path)
	require.NoError(b, err)
	w, random := bufio.NewWriter(f), rand.New(rand.NewPCG(1, 2))
	for range links {
		fmt.Fprintf(w, line, random.IntN(links/25), random.IntN(8), random.IntN(links/25))
	}
	require.NoError(b, w.Flush())
	require.NoError(b, f.Close())
	return path
}

func heapInUse() (live, allocated float64) {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc), float64(stats.TotalAlloc)
}

// BenchmarkImport reports its figures for each link, so they stay level if
// cost grows no faster than the input. What is allocated bounds the peak.
func BenchmarkImport(b *testing.B) {
	for _, format := range []struct{ name, line string }{
		{"tsv", "node%07d\tr%d\tnode%07d\n"},
		{"nt", "<http://e/%07d> <http://e/r%d> <http://e/%07d> .\n"},
	} {
		for _, millions := range []int{1, 10} {
			b.Run(fmt.Sprintf("%s/%dM", format.name, millions), func(b *testing.B) {
				path := writeLinks(b, "links."+format.name, format.line, millions*1e6)
				var mem *smem.Memory
				liveBefore, allocatedBefore := heapInUse()
				for b.Loop() {
					mem = smem.New()
					require.NoError(b, Import(b.Context(), mem, Options{}, path))
				}
				live, allocated := heapInUse()
				runtime.KeepAlive(mem)
				links := float64(millions * 1e6)
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/links, "ns/link")
				b.ReportMetric((allocated-allocatedBefore)/float64(b.N)/links, "allocated-B/link")
				b.ReportMetric((live-liveBefore)/links, "kept-B/link")
			})
		}
	}
}
