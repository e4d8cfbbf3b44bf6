package server

import (
	"bytes"
	"context"
	"fmt"
	"runtime"
	"runtime/metrics"
	"slices"
	"sync/atomic"
	"time"
)

// bucketEnds are the upper bounds of the histogram of durations, in seconds.
var bucketEnds = [...]float64{0.00001, 0.00003, 0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10}

// tally counts one operation's calls.
type tally struct {
	byClass [6]atomic.Int64 // by the first digit of the status
	buckets [len(bucketEnds) + 1]atomic.Int64
	nanos   atomic.Int64
}

func (t *tally) add(status int, took time.Duration) {
	bucket, _ := slices.BinarySearch(bucketEnds[:], took.Seconds())
	t.byClass[status/100].Add(1)
	t.buckets[bucket].Add(1)
	t.nanos.Add(int64(took))
}

// exposition is text in Prometheus's format.
type exposition struct{ bytes.Buffer }

func (e *exposition) family(name, kind, help string) {
	fmt.Fprintf(e, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, kind)
}

func (e *exposition) single(name, kind, help string, value int64) {
	e.family(name, kind, help)
	fmt.Fprintf(e, "%s %d\n", name, value)
}

func (s *Server) metrics(ctx context.Context, _ *nothing) (metricsText, error) {
	stats, err := s.stats(ctx, nil)
	if err != nil {
		return nil, err
	}
	cache := s.memory.NewSession().Stats().Cache
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(heap)

	var e exposition
	e.single("evoke_nodes", "gauge", "Nodes in the memory.", int64(stats.Nodes))
	e.single("evoke_links", "gauge", "Links in the memory.", int64(stats.Links))
	e.single("evoke_sessions", "gauge", "Open sessions.", int64(stats.Sessions))
	e.single("evoke_cache_bytes", "gauge", "Size of the shared traversal cache.", cache.Bytes)
	e.single("evoke_traversals_total", "counter", "Traversals made for the shared cache.", cache.Made)
	e.single("evoke_cache_evictions_total", "counter", "Traversals evicted from the shared cache.", cache.Evicted)
	e.single("evoke_refused_total", "counter", "Requests refused for their Host, Origin or token.", s.refused.Load())
	e.single("go_goroutines", "gauge", "Goroutines.", int64(runtime.NumGoroutine()))
	e.single("go_memstats_heap_alloc_bytes", "gauge", "Heap in use.", int64(heap[0].Value.Uint64()))
	e.single("process_start_time_seconds", "gauge", "When the server started, in seconds since 1970.", s.started.Unix())
	e.calls(s.routes)
	e.durations(s.routes)
	return e.Bytes(), nil
}

func (e *exposition) calls(routes []*route) {
	e.family("evoke_calls_total", "counter", "Calls, those in batches included.")
	for _, r := range routes {
		for _, class := range []int{2, 4, 5} {
			fmt.Fprintf(e, "evoke_calls_total{operation=%q,status=\"%dxx\"} %d\n", r.name, class, r.tally.byClass[class].Load())
		}
	}
}

func (e *exposition) durations(routes []*route) {
	const name = "evoke_call_duration_seconds"
	e.family(name, "histogram", "Time to answer a call, without the network.")
	for _, r := range routes {
		var count int64
		for i := range r.tally.buckets {
			end := "+Inf"
			if i < len(bucketEnds) {
				end = fmt.Sprint(bucketEnds[i])
			}
			count += r.tally.buckets[i].Load()
			fmt.Fprintf(e, "%s_bucket{operation=%q,le=%q} %d\n", name, r.name, end, count)
		}
		fmt.Fprintf(e, "%s_sum{operation=%q} %g\n", name, r.name, time.Duration(r.tally.nanos.Load()).Seconds())
		fmt.Fprintf(e, "%s_count{operation=%q} %d\n", name, r.name, count)
	}
}
