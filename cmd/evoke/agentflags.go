package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/internal/program"
	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem"
)

// agentFlags says how a command starts its AGENT.
type agentFlags struct {
	seed               uint64
	input, assignments []string
	memory             string
}

func addAgentFlags(cmd *cobra.Command) *agentFlags {
	f := &agentFlags{}
	flags := cmd.Flags()
	flags.Uint64Var(&f.seed, "seed", 0, "start the random numbers from `N` (default: the agent's seed)")
	flags.StringArrayVar(&f.input, "input", nil, "show a `FRAME` such as word=bank on the input link; repeat for the next")
	flags.StringArrayVar(&f.assignments, "set", nil, "change a setting: memory.`KEY=VALUE` or agent.KEY=VALUE")
	flags.StringVar(&f.memory, "memory", "", "run over the facts in `SOURCE`; a store, such as a new facts.db, keeps what the agent learns")
	return f
}

// with lends use the agent at path.
func (f *agentFlags) with(cmd *cobra.Command, path string, opts []agent.Option, use func(*agent.Agent) error) error {
	for _, frame := range f.input {
		if _, err := program.ParseFrame(frame); err != nil {
			return usagef("--input %q: %w", frame, err)
		}
	}
	opts = append(opts, agent.WithInput(f.input...), agent.WithSettings(f.assign))
	if cmd.Flags().Changed("seed") {
		opts = append(opts, agent.WithSeed(f.seed))
	}
	load := func(opts ...agent.Option) error {
		a, err := agent.Load(path, opts...)
		if err != nil {
			return err
		}
		return use(a)
	}
	if f.memory == "" {
		return load(opts...)
	}
	from := sourceFlags{write: true, load: true, create: source.NamedLikeStore(f.memory)}
	return from.with(cmd, f.memory, func(mem *smem.Memory) error {
		return load(append(opts, agent.WithMemory(mem))...)
	})
}

func (f *agentFlags) assign(cycle *decision.Settings, memory *smem.Settings) error {
	for _, assignment := range f.assignments {
		key, value, ok := strings.Cut(assignment, "=")
		if !ok {
			return usagef("%q is not KEY=VALUE", assignment)
		}
		if err := settings.SetEither(cycle, memory, key, value); err != nil {
			return usageError{err}
		}
	}
	return nil
}
