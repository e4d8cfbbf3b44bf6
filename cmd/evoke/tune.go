package main

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/tasks/recommend"
)

type tuneResult struct {
	recommend.Tuning
	Settings string `json:"settings"` // as YAML
}

func tuneCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tune SOURCE EXAMPLES",
		Short: "Search for the settings that give wanted recommendations",
		Long: `Search for the settings that rank wanted concepts first, and report how they do
on examples that the search never saw. It starts from --settings and the flags,
and scores the --top results, or 10. EXAMPLES is a YAML file:

  - {seeds: [Hotel], wanted: [Motel, Hostel, Resort]}
  - {seeds: {Bakery: 1, Winery: 0.5}, wanted: [Brewery]}` + sourceHelp,
		Example: `  evoke recommend tune schema.ttl examples.yaml --out tuned.yaml
  evoke recommend schema.ttl Museum --settings tuned.yaml`,
		Args: cobra.ExactArgs(2),
	}
	from, changes, search, flags := addSourceFlags(cmd), addRecommendFlags(cmd), recommend.DefaultSearch(), cmd.Flags()
	flags.Float64Var(&search.HoldOut, "hold-out", search.HoldOut, "the share of the examples that is kept from the search")
	flags.IntVar(&search.Trials, "trials", search.Trials, "the most settings to try")
	flags.Uint64Var(&search.Seed, "seed", search.Seed, "starts the random numbers")
	out := flags.StringP("out", "o", "", "write the best settings to `FILE`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := search.Validate(); err != nil {
			return usageError{err}
		}
		start, err := recommendRequest(cmd, changes)
		if err != nil {
			return err
		}
		text, err := textio.ReadFile(args[1])
		if err != nil {
			return err
		}
		examples, err := recommend.ReadExamples(args[1], text)
		if err != nil {
			return err
		}
		return from.ask(cmd, args[0], func(mem *smem.Memory) error {
			bar := newProgress(cmd, "tuning")
			search.Progress = bar.update
			tuning, err := recommend.Tune(cmd.Context(), mem, start, examples, search)
			if bar.close(); err != nil {
				return err
			}
			result := tuneResult{tuning, string(tuning.Request.YAML())}
			if tuning.HeldOut.After.NDCG < tuning.HeldOut.Before.NDCG {
				notef(cmd, "note: these settings do worse on the held-out examples than the first ones; give more examples")
			}
			if err := report(cmd, result, result.print); err != nil || *out == "" {
				return err
			}
			return writeResult(*out, []byte(result.Settings))
		})
	}
	return cmd
}

func (r tuneResult) print(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "top %d\texamples\tnDCG\tprecision\trecall\n", r.Top)
	row := func(name string, c recommend.Comparison) {
		fmt.Fprintf(table, "%s\t%d\t%.3f -> %.3f\t%.3f -> %.3f\t%.3f -> %.3f\n", name, c.Examples,
			c.Before.NDCG, c.After.NDCG, c.Before.Precision, c.After.Precision, c.Before.Recall, c.After.Recall)
	}
	row("training", r.Training)
	row("held out", r.HeldOut)
	if err := table.Flush(); err != nil {
		return err
	}
	_, err := fmt.Fprintf(w, "\nThe best of %d settings:\n  %s\n", r.Trials, strings.ReplaceAll(strings.TrimSpace(r.Settings), "\n", "\n  "))
	return err
}
