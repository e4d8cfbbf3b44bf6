package main

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/sweep"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/tasks/wsd"
)

func init() { register(sweepCommand) }

type sweepReport struct {
	Ran   int    `json:"ran"`
	Done  int    `json:"done"`
	Total int    `json:"total"`
	CSV   string `json:"csv"`
	Plot  string `json:"plot"`
}

func sweepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sweep PLAN.yaml [SHARD.csv...]",
		Short: "Run a grid of settings and seeds on all cores, into a CSV file and a plot",
		Long: `Runs every combination that the plan lists, over one loaded memory. Runs that are
in the CSV file already, or in the files of shards that are given, are not made again.`,
		Example: `  evoke sweep decay.yaml
  evoke sweep decay.yaml --shard 3/16
  evoke sweep decay.yaml decay-*-of-16.csv`,
		Args: cobra.MinimumNArgs(1),
	}
	var shard sweep.Shard
	cmd.Flags().Var(textFlag{&shard}, "shard", "make only part `i/n` of the runs")
	out := cmd.Flags().String("out", "", "the CSV `FILE`; the plot goes beside it (default: named after the plan)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		plan, err := sweep.ReadPlan(args[0])
		if err != nil {
			return err
		}
		r := sweepReport{CSV: *out}
		if r.CSV == "" {
			if r.CSV = withExtension(args[0], ".csv"); shard.Count > 0 {
				r.CSV = withExtension(args[0], fmt.Sprintf("-%d-of-%d.csv", shard.Index, shard.Count))
			}
		}
		if r.Plot = withExtension(r.CSV, ".svg"); r.Plot == r.CSV {
			return usagef("--out names the CSV file, not the plot")
		}
		results, err := plan.OpenResults(r.CSV)
		if err != nil {
			return err
		}
		err = results.Merge(args[1:]...)
		if r.Ran = results.Left(shard); err == nil && r.Ran > 0 {
			err = withRunner(cmd, plan, func(run sweep.Runner) error {
				bar := newProgress(cmd, "runs")
				defer bar.close()
				return results.Run(cmd.Context(), shard, run, bar.update)
			})
		}
		if err := errors.Join(err, results.Close(), writeFile(r.Plot, results.WriteSVG)); err != nil {
			return err
		}
		r.Done, r.Total = results.Count()
		return report(cmd, r, func(w io.Writer) error {
			_, err := fmt.Fprintf(w, "made %d runs; %s has %d of %d, plotted in %s\n", r.Ran, r.CSV, r.Done, r.Total, r.Plot)
			return err
		})
	}
	return cmd
}

func withExtension(path, extension string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + extension
}

// withRunner loads what the plan's runs share, and lends use their runner.
func withRunner(cmd *cobra.Command, plan *sweep.Plan, use func(sweep.Runner) error) error {
	if plan.Task == sweep.WSD {
		corpus := corpusFlags{plan.Memory, plan.Corpus, plan.Documents}
		return corpus.with(cmd, func(lexicon *smem.Memory, text *wsd.Text) error { return use(plan.WSDRunner(lexicon, text)) })
	}
	over := func(mem *smem.Memory) error {
		run, err := plan.AgentRunner(mem)
		if err != nil {
			return err
		}
		return use(run)
	}
	if plan.Memory == "" {
		return over(nil)
	}
	return (&sourceFlags{load: true}).with(cmd, plan.Memory, over)
}
