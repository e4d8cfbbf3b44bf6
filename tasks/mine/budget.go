package mine

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/evoke/evoke/internal/diag"
)

// Stop is the budget that ended a search early.
type Stop uint8

// The ways in which a search ends.
const (
	Complete Stop = iota
	OutOfTime
	OutOfMemory
)

var stops = diag.Enum[Stop]{What: "stop", Names: []string{"", "time", "memory"}}

// String returns "time", "memory", or for Complete "".
func (s Stop) String() string { return stops.Name(s) }

// MarshalText returns what String does.
func (s Stop) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// UnmarshalText reads what String writes.
func (s *Stop) UnmarshalText(text []byte) error { return stops.Parse(text, s) }

// exhausted is the error that unwinds a search when a budget runs out.
type exhausted struct{ Stop }

func (e exhausted) Error() string { return "out of " + e.String() }

// budget counts time, and the bytes that its users say that they hold. Counting
// those, and not the heap, leaves out whatever else the program is doing.
type budget struct {
	ctx    context.Context
	start  time.Time
	time   time.Duration
	memory int64
	held   atomic.Int64
}

func newBudget(ctx context.Context, opts *Options) *budget {
	return &budget{ctx: ctx, start: time.Now(), time: opts.Time, memory: opts.Memory}
}

// hold counts more bytes, or with a negative number fewer.
func (b *budget) hold(bytes int) { b.held.Add(int64(bytes)) }

func (b *budget) check() error { return b.checkShare(1) }

// checkShare is check for a share of the budget.
func (b *budget) checkShare(share float64) error {
	switch {
	case b.ctx.Err() != nil:
		return b.ctx.Err()
	case float64(b.held.Load()) > share*float64(b.memory):
		return exhausted{OutOfMemory}
	case float64(time.Since(b.start)) > share*float64(b.time):
		return exhausted{OutOfTime}
	}
	return nil
}
