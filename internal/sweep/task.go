package sweep

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/tasks/wsd"
	"github.com/evoke/evoke/wm"
)

// Runner makes one run with the given options, and returns its measures. It is
// called from many goroutines, and no run sees what another has learned.
type Runner func(ctx context.Context, opts []agent.Option) ([]float64, error)

func (p *Plan) options(at point) []agent.Option {
	return []agent.Option{agent.WithSeed(at.seed), agent.WithSettings(func(cycle *decision.Settings, memory *smem.Settings) error {
		for i, a := range p.axes {
			if err := settings.SetEither(cycle, memory, a.key, at.values[i]); err != nil {
				return err
			}
		}
		return nil
	})}
}

// WSDRunner returns the runner for the task [WSD].
func (p *Plan) WSDRunner(lexicon *smem.Memory, text *wsd.Text) Runner {
	return func(ctx context.Context, opts []agent.Option) ([]float64, error) {
		r, err := wsd.Run(ctx, lexicon, text, wsd.Options{Agent: p.Agent, AgentOptions: opts})
		return []float64{
			100 * float64(r.FirstTry) / float64(r.Words), float64(r.FirstTry), float64(r.Words),
			float64(r.Queries), float64(r.Decisions), r.RunSeconds,
		}, err
	}
}

// AgentRunner returns the runner for the task [RunAgent]. mem may be nil.
func (p *Plan) AgentRunner(mem *smem.Memory) (Runner, error) {
	loaded, err := agent.Load(p.Agent)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, opts []agent.Option) ([]float64, error) {
		if mem != nil {
			fork, err := mem.Fork()
			if err != nil {
				return nil, err
			}
			opts = append(opts, agent.WithMemory(fork))
		}
		a, err := loaded.Spawn(opts...)
		if err != nil {
			return nil, err
		}
		return p.measure(ctx, a)
	}, nil
}

func (p *Plan) measure(ctx context.Context, a *agent.Agent) ([]float64, error) {
	outputs := slices.Repeat([]float64{math.NaN()}, len(p.outputs))
	a.Attach(agent.Hooks{Output: func(attr, value wm.Value) {
		if i := slices.Index(p.outputs, attr.String()); i >= 0 {
			if x, ok := value.Number(); ok {
				outputs[i] = x
			}
		}
	}})
	run := a.Run
	if p.Cycles > 0 {
		run = func(ctx context.Context) (agent.Result, error) { return a.RunFor(ctx, p.Cycles) }
	}
	start := time.Now()
	r, err := run(ctx)
	bit := map[bool]float64{true: 1}
	return append([]float64{
		float64(r.Decisions), float64(r.Queries), bit[r.Stop == agent.Halted],
		bit[r.Outcome == decision.Succeeded], bit[r.Outcome == decision.Failed], time.Since(start).Seconds(),
	}, outputs...), err
}
