package main

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/spread/vector"
	"github.com/evoke/evoke/tasks/connect"
)

func init() { register(activateCommand) }

type activateResult struct {
	Bound int `json:"bound"`
	*connect.Activations
}

func activateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "activate SOURCE QUERY",
		Short: "Run an activation query in SGDB's syntax",
		Long: `Spread a vector of activation from some nodes, and show each node that it reaches:

  (name; activation; [partial activations]; [impulses]; [distances])

Each list has an element for each initial node. A QUERY is written

  (node(PROPERTY=VALUE; ...); ...); SAProperties: Th:THRESHOLD; Decay:DECAY;
  Types=all or (RELATION, ...); Incoming=true or false; MaxIteration=N

An upper bound on its size is given before it runs.` + sourceHelp,
		Example: `  evoke activate links.tsv "(node(name='Jazz'); node(name='Physics')); SAProperties:
      Th:0.4; Decay:0.8; Types=all; Incoming=true; MaxIteration=2" --top 10
  evoke activate links.db "(node(name='Jazz'))" --bound`,
		Args: cobra.ExactArgs(2),
	}
	// The other settings are the query's own.
	keys := slices.DeleteFunc(activateTable(&connect.Query{Settings: vector.DefaultSettings()}).Keys, func(k settings.Key) bool {
		return !slices.Contains([]string{"top", "max-nodes", "avoid", "vocabulary"}, k.Name)
	})
	from, changes := addSourceFlags(cmd), addTableFlags(cmd, keys)
	onlyBound := cmd.Flags().Bool("bound", false, "give the upper bound, and do not run the query")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		query, err := connect.ParseQuery(args[1])
		if err != nil {
			return err
		}
		if err := changes.set(activateTable(&query)); err != nil {
			return err
		}
		return from.ask(cmd, args[0], func(mem *smem.Memory) (err error) {
			var result activateResult
			if result.Bound, err = connect.Bound(cmd.Context(), mem, query); err != nil {
				return err
			}
			if !*onlyBound {
				notef(cmd, "note: at most %d nodes will be activated", result.Bound)
				result.Activations = new(connect.Activations)
				if *result.Activations, err = connect.Activate(cmd.Context(), mem, query); err != nil {
					return err
				}
			}
			return report(cmd, result, result.print)
		})
	}
	return cmd
}

func activateTable(q *connect.Query) settings.Table {
	return settings.Activate(&q.Settings).With(settings.Avoid(&q.Avoid))
}

func (r activateResult) print(w io.Writer) error {
	out := bufio.NewWriter(w)
	if r.Activations == nil {
		fmt.Fprintln(out, r.Bound)
		return out.Flush()
	}
	printActivations(out, r.Results)
	printVectorStats(out, r.Stats)
	return out.Flush()
}

// printActivations writes the paper's tuples.
func printActivations(w io.Writer, nodes []connect.Activation) {
	list := func(text string) string { return strings.ReplaceAll(text, " ", ", ") }
	for _, a := range nodes {
		fmt.Fprintf(w, "(%s; %.6g; %s; %s; %s)\n", shown(a.Label), a.Activation, list(fmt.Sprintf("%.6g", a.Partial)),
			list(fmt.Sprint(a.Impulses)), strings.ReplaceAll(list(fmt.Sprint(a.Distance)), "-1", "-"))
	}
}

func printVectorStats(w io.Writer, s vector.Stats) {
	fmt.Fprintf(w, "activated %d, look-ups %d, iterations %d\n", s.Activated, s.Lookups, s.Iterations)
}
