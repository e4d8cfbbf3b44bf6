package agent

import (
	"context"
	"math"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/internal/diag"
)

// Stop is the reason why a run ended.
type Stop uint8

// The reasons.
const (
	// Running is an agent that could go on: its run reached its number of cycles,
	// was cancelled or failed.
	Running Stop = iota
	// Halted is an agent that a rule has stopped, until it is reset.
	Halted
	// Idle is an agent with nothing to do and no more input.
	Idle
	// Paused is a breakpoint, a rule's interrupt, or a call of the Engine's Pause.
	Paused
)

var stops = diag.Enum[Stop]{What: "stop", Names: []string{"running", "halted", "idle", "paused"}}

// String returns the name of s, such as "halted".
func (s Stop) String() string { return stops.Name(s) }

// MarshalText returns the name of s.
func (s Stop) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// Result is how far an agent has come since it was made or reset.
type Result struct {
	Decisions, Firings, Queries uint64
	Stop                        Stop
	// Outcome is what the rule that halted it said.
	Outcome decision.Outcome
	// Breakpoint is the one at which it paused, if any.
	Breakpoint Breakpoint
}

// Result returns how far a has come.
func (a *Agent) Result() Result {
	status := a.engine.Status()
	return Result{
		Decisions: status.Decisions, Firings: status.Firings, Queries: a.queries,
		Stop: a.stop(status), Outcome: status.Outcome, Breakpoint: a.stopped,
	}
}

func (a *Agent) stop(status decision.Status) Stop {
	switch {
	case status.Halted:
		return Halted
	case status.Paused && a.err == nil:
		return Paused
	case status.Idle && status.Phase == decision.InputPhase && len(a.io.frames) == 0 && !a.io.more:
		return Idle
	}
	return Running
}

// Step runs to the end of the decision cycle, or until the agent halts or
// pauses. After an error it runs no more until it is reset. A
// *decision.LimitError names the rules that ran away.
func (a *Agent) Step() error { return a.step((*decision.Engine).Step) }

// StepPhase is like Step, but runs only to the end of the phase.
func (a *Agent) StepPhase() error { return a.step((*decision.Engine).StepPhase) }

func (a *Agent) step(step func(*decision.Engine) error) error {
	if a.err != nil {
		return a.err
	}
	a.stopped = Breakpoint{}
	a.fail(step(a.engine))
	if a.engine.Status().Halted {
		a.deliver()
	}
	return a.err
}

// Run steps the agent until it halts, pauses or is idle, or ctx is done. It can
// be called again to go on.
func (a *Agent) Run(ctx context.Context) (Result, error) {
	return a.steps(ctx, math.MaxUint64, true)
}

// RunFor is Run for at most the given number of cycles. An agent with Soar's
// settings runs them all even if it is idle, as it would in Soar.
func (a *Agent) RunFor(ctx context.Context, cycles uint64) (Result, error) {
	return a.steps(ctx, cycles, !a.settings.Soar)
}

func (a *Agent) steps(ctx context.Context, cycles uint64, untilIdle bool) (Result, error) {
	a.running = ctx
	defer func() { a.running = nil }()
	for ; cycles > 0; cycles-- {
		if err := ctx.Err(); err != nil {
			return a.Result(), err
		}
		if err := a.Step(); err != nil {
			return a.Result(), err
		}
		if stop := a.stop(a.engine.Status()); stop != Running && (stop != Idle || untilIdle) {
			break
		}
	}
	return a.Result(), nil
}
