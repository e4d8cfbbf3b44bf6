package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/peer"
)

func benchSoarCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "soar EXECUTABLE AGENT.soar[:CYCLES]...",
		Short: "Run Evoke and Soar in turn on the same files, and print the ratios",
		Long: `Runs each agent in both engines, one process and one core at a time, until it halts or
for CYCLES decisions. Soar runs with learning, tracing, its timers and its listener off.
A file that turns spreading on is also run with it off.`,
		Example: "  evoke bench soar ./soar task/main.soar wait.soar:1000000 --rounds 5",
		Args:    cobra.MinimumNArgs(2),
	}
	rounds := cmd.Flags().Int("rounds", 3, "run each agent `N` times in each engine")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *rounds < 1 {
			return usagef("--rounds must be 1 or more, not %d", *rounds)
		}
		self, err := os.Executable()
		if err != nil {
			return err
		}
		var result struct {
			Rows []peer.Row `json:"rows"`
		}
		for _, arg := range args[1:] {
			rows, err := peer.Engines{Soar: args[0], Evoke: self}.Compare(cmd.Context(), peerAgent(arg), *rounds, func() { notef(cmd, "ran %s", arg) })
			if err != nil {
				return err
			}
			result.Rows = append(result.Rows, rows...)
		}
		return report(cmd, result, func(w io.Writer) error { return printRatios(w, result.Rows) })
	}
	return cmd
}

func peerAgent(arg string) peer.Agent {
	at := strings.LastIndexByte(arg, ':')
	if cycles, err := strconv.ParseUint(arg[at+1:], 10, 64); at > 0 && err == nil {
		return peer.Agent{Path: arg[:at], Cycles: cycles}
	}
	return peer.Agent{Path: arg}
}

func printRatios(out io.Writer, rows []peer.Row) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "agent\tmeasure\tSoar\tEvoke\tSoar/Evoke\tlowest\thighest")
	var logs, agents float64
	for _, r := range rows {
		fmt.Fprintf(w, "%s\t%s", shown(r.Agent), r.Measure)
		for _, x := range []float64{r.Soar, r.Evoke, r.Ratio, r.Low, r.High} {
			fmt.Fprintf(w, "\t%.*f", max(0, 2-int(math.Floor(math.Log10(x)))), x)
		}
		if fmt.Fprintln(w); r.Measure == peer.PerDecision {
			logs, agents = logs+math.Log(r.Ratio), agents+1
		}
	}
	if agents > 1 {
		fmt.Fprintf(w, "geometric mean\t%s\t\t\t%.2f\n", peer.PerDecision, math.Exp(logs/agents))
	}
	return w.Flush()
}
