package sweep

import (
	"context"
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"sync"
)

// Shard is every Count-th run. The zero Shard is all of them.
type Shard struct{ Index, Count int }

func (s Shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// UnmarshalText reads i/n. Job arrays count from 0 or from 1, so 0/n is n/n.
func (s *Shard) UnmarshalText(text []byte) error {
	i, n, _ := strings.Cut(string(text), "/")
	index, err := strconv.Atoi(i)
	count, _ := strconv.Atoi(n)
	if err != nil || count < 1 || index < 0 || index > count {
		return fmt.Errorf("want i/n, with i from 1 to n, such as 2/8; not %q", text)
	}
	*s = Shard{index, count}
	return nil
}

// Left returns how many of the shard's runs are still to make.
func (r *Results) Left(shard Shard) int { return len(r.left(shard)) }

func (r *Results) left(shard Shard) (points []point) {
	for i, at := range r.points {
		if _, done := r.measured[at.id]; !done && (shard.Count == 0 || (i+1)%shard.Count == shard.Index%shard.Count) {
			points = append(points, at)
		}
	}
	return points
}

// Run makes the shard's missing runs, on all cores. It stops at the first failure.
func (r *Results) Run(ctx context.Context, shard Shard, run Runner, progress func(done, total int64)) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	left, done := r.left(shard), int64(0)
	queue := make(chan point, len(left))
	for _, at := range left {
		queue <- at
	}
	close(queue)
	var workers sync.WaitGroup
	var writing sync.Mutex
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for at := range queue {
				measures, err := run(ctx, r.plan.options(at))
				if err != nil || ctx.Err() != nil {
					stop(fmt.Errorf("the run with %s: %w", r.plan.label(at, 0, true), err))
					return
				}
				writing.Lock()
				if err := r.add(at, measures); err != nil {
					stop(err)
				}
				done++
				progress(done, int64(len(left)))
				writing.Unlock()
			}
		})
	}
	workers.Wait()
	return context.Cause(ctx)
}

// label words a point's values, from one axis on.
func (p *Plan) label(at point, from int, withSeed bool) string {
	var parts []string
	for i := from; i < len(p.axes); i++ {
		parts = append(parts, p.axes[i].key+"="+at.values[i])
	}
	if withSeed {
		parts = append(parts, fmt.Sprint("seed=", at.seed))
	}
	return strings.Join(parts, ", ")
}
