package tag

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
)

// inParallel does jobs 0 to n−1 on all cores, and starts no more after one fails.
func inParallel(n int, job func(int) error) error {
	var next atomic.Int64
	var wg sync.WaitGroup
	errs := make([]error, min(n, runtime.GOMAXPROCS(0)))
	for worker := range errs {
		wg.Go(func() {
			for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
				if errs[worker] = job(i); errs[worker] != nil {
					next.Store(int64(n))
				}
			}
		})
	}
	wg.Wait()
	return cmp.Or(errs...)
}
