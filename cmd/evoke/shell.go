package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/internal/shell"
)

func init() { register(shellCommand) }

type shellReport struct {
	Commands []shellExchange `json:"commands"`
}

type shellExchange struct {
	Command string `json:"command"`
	Output  string `json:"output"`
	Error   string `json:"error,omitempty"`
}

// traceSampler lets through what a level, which may change, shows.
type traceSampler struct{ level *traceLevel }

func (s traceSampler) Sample(level zerolog.Level) bool { return level >= s.level.least() }

func shellCommand() *cobra.Command {
	trace := traceDecisions
	cmd := &cobra.Command{
		Use:   "shell AGENT",
		Short: "Step through an agent, and ask why it did what it did",
		Long: `Debug an agent: step it, set breakpoints, print its memories, and ask why a rule does not
match, why an operator won or why a node was retrieved. Type help for the commands.

Commands may also be piped in, one on each line. The status is then 1 if any of them failed.`,
		Example: "  evoke shell configs/primed.yaml\n  printf 'step 3\\nwhy retrieval\\n' | evoke shell configs/primed.yaml",
		Args:    cobra.ExactArgs(1),
	}
	flags := addAgentFlags(cmd)
	cmd.Flags().Var(textFlag{&trace}, "trace", "what to trace: none, decisions, rules or memory")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var kept strings.Builder // the last command's output, for --json
		out := cmd.OutOrStdout()
		if flagIsOn(cmd, jsonFlag) {
			out = &kept
		}
		screen := &traceScreen{out: out, log: out}
		log := screen.logger(traceMemory).Sample(traceSampler{&trace})
		opts := []agent.Option{agent.WithExplanations(), agent.WithWriter(screen), agent.WithLogger(log)}
		return flags.with(cmd, args[0], opts, func(a *agent.Agent) error {
			sh := &shell.Shell{Agent: a, Out: out, Trace: &trace, Ended: func(r agent.Result) string {
				_ = screen.close() // The next line that is printed meets the same failure.
				return describeResult(r)
			}}
			if tty, ok := cmd.InOrStdin().(*os.File); ok && isTerminal(tty) && isTerminal(out) {
				notef(cmd, "%s has %d rules. Type help for the commands, and Ctrl-D to leave.", args[0], len(a.Rules()))
				signal.Reset(os.Interrupt) // From here on it stops a run, and not the program.
				return sh.Interact(cmd.Context(), tty)
			}
			return pipeToShell(cmd, sh, &kept)
		})
	}
	return cmd
}

func pipeToShell(cmd *cobra.Command, sh *shell.Shell, kept *strings.Builder) error {
	result, failed := shellReport{[]shellExchange{}}, 0
	err := sh.Script(cmd.Context(), "stdin", cmd.InOrStdin(), func(line string, err error) {
		exchange := shellExchange{Command: line, Output: kept.String()}
		if kept.Reset(); err != nil {
			failed++
			exchange.Error = err.Error()
			fmt.Fprintln(cmd.ErrOrStderr(), err)
		}
		result.Commands = append(result.Commands, exchange)
	})
	if err == nil && failed > 0 {
		err = fmt.Errorf("%d of %d commands failed", failed, len(result.Commands))
	}
	return errors.Join(report(cmd, result, func(io.Writer) error { return nil }), err)
}
