package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/decision"
)

func init() { register(runCommand) }

type runReport struct {
	Decisions  uint64           `json:"decisions"`
	Halted     bool             `json:"halted"`
	Outcome    decision.Outcome `json:"outcome"`
	Output     string           `json:"output"`
	RunSeconds float64          `json:"run_seconds"`
	Queries    uint64           `json:"queries"`

	Stop          agent.Stop `json:"stop"`
	Firings       uint64     `json:"firings"`
	LoadSeconds   float64    `json:"load_seconds"`
	SpreadSeconds float64    `json:"spread_seconds"`
}

func runCommand() *cobra.Command {
	var cycles uint64
	var log string
	trace := traceDecisions
	cmd := &cobra.Command{
		Use:   "run AGENT",
		Short: "Run an agent written in YAML or in Soar's syntax",
		Long: `Run an agent until it halts, has nothing left to do, or has run --cycles decisions.

What its rules write goes to standard output, and the trace to standard error.
With --json or --quiet there is no trace, unless --trace asks for one.`,
		Example: `  evoke run configs/hello.yaml
  evoke run agent.yaml --input word=river --input word=bank --trace rules
  evoke run agent.soar --cycles 1000 --seed 7 --json`,
		Args: cobra.ExactArgs(1),
	}
	flags := addAgentFlags(cmd)
	cmd.Flags().Uint64Var(&cycles, "cycles", 0, "stop after `N` decision cycles (default: no limit)")
	cmd.Flags().StringVar(&log, "record", "", "write operators and changes to working memory in `FILE`, for evoke mine")
	cmd.Flags().Var(textFlag{&trace}, "trace", "what to trace: none, decisions, rules or memory")
	inspectAt := addInspectFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *inspectAt != "" {
			return inspect(cmd, flags, args[0], *inspectAt, cycles)
		}
		if (flagIsOn(cmd, jsonFlag) || flagIsOn(cmd, quietFlag)) && !cmd.Flags().Changed("trace") {
			trace = traceNone
		}
		var written strings.Builder
		screen := newTraceScreen(cmd)
		var output io.Writer = screen
		if flagIsOn(cmd, jsonFlag) {
			output = &written
		}
		began := time.Now()
		return flags.with(cmd, args[0], []agent.Option{agent.WithWriter(output), agent.WithLogger(screen.logger(trace))}, func(a *agent.Agent) error {
			r := runReport{LoadSeconds: time.Since(began).Seconds()}
			run := a.Run
			if cmd.Flags().Changed("cycles") {
				run = func(ctx context.Context) (agent.Result, error) { return a.RunFor(ctx, cycles) }
			}
			endLog, err := record(a, log)
			if err != nil {
				return err
			}
			if flagIsOn(cmd, jsonFlag) {
				a.Session().TimeSpreading()
			}
			began = time.Now()
			result, err := run(cmd.Context())
			r.RunSeconds, r.SpreadSeconds = time.Since(began).Seconds(), a.Session().Stats().SpreadTime.Seconds()
			if err := errors.Join(err, endLog(), screen.close()); err != nil {
				return err
			}
			r.Decisions, r.Firings, r.Queries, r.Output = result.Decisions, result.Firings, result.Queries, written.String()
			r.Stop, r.Halted, r.Outcome = result.Stop, result.Stop == agent.Halted, result.Outcome
			return report(cmd, r, func(io.Writer) error {
				notef(cmd, "%s", describeResult(result))
				return nil
			})
		})
	}
	return cmd
}

// describeResult words the end of a run: "halted after 3 decisions".
func describeResult(r agent.Result) string {
	how := r.Stop.String()
	switch {
	case r.Outcome != decision.NoOutcome:
		how = r.Outcome.String()
	case r.Stop == agent.Running:
		how = "stopped"
	}
	if r.Decisions == 1 {
		return how + " after 1 decision"
	}
	return fmt.Sprintf("%s after %d decisions", how, r.Decisions)
}
