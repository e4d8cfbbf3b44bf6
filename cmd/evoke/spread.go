package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

func init() { register(spreadCommand) }

type spreadResult struct {
	Recipients []recipient `json:"recipients"`
}

type recipient struct {
	Name       string  `json:"name"`
	Activation float64 `json:"activation"`
}

func spreadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "spread SOURCE NODE",
		Short: "Show the activation that spreads from one node",
		Long: `Show every node that gets activation from NODE, the most active first. Links
share a node's activation by their weights, unless --weighted=false.` + sourceHelp,
		Example: `  evoke spread /usr/share/wordnet river%1:17:00:: --depth 2
  evoke spread schema.ttl Person --direction both --limit 1000`,
		Args: cobra.ExactArgs(2),
	}
	from, changes := addSourceFlags(cmd), addTraversalFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		return from.ask(cmd, args[0], func(mem *smem.Memory) error {
			settings, err := changes.apply(mem.Settings())
			if err != nil {
				return err
			}
			return mem.View(func(g *graph.Snapshot) error {
				n, err := source.Node(g, args[1])
				if err != nil {
					return err
				}
				result := recipientsOf(g, spread.Traverse(g, n, settings.Traversal))
				if len(result.Recipients) == 0 && len(g.In(n)) > 0 && len(g.Out(n)) == 0 {
					notef(cmd, "note: no link leads from this node; --direction backward or both follows those that lead to it")
				}
				return report(cmd, result, result.print)
			})
		})
	}
	return cmd
}

// addTraversalFlags adds the settings of spreading. Whoever names a file with
// weights expects them to count, and without weights it makes no difference.
func addTraversalFlags(cmd *cobra.Command) *settingFlags {
	defaults := smem.DefaultSettings()
	defaults.Traversal.Weighted = true
	return addSettingFlags(cmd, defaults, "spreading.limit", "spreading.depth", "spreading.decay",
		"spreading.direction", "spreading.threshold", "spreading.avoid-loops", "spreading.weighted")
}

func recipientsOf(g *graph.Snapshot, t *spread.Traversal) spreadResult {
	all := []recipient{}
	for n, amount := range t.Recipients() {
		all = append(all, recipient{format.Label(g, n), amount.Float()})
	}
	slices.SortStableFunc(all, func(a, b recipient) int { return cmp.Compare(b.Activation, a.Activation) })
	return spreadResult{all}
}

func (r spreadResult) print(w io.Writer) error {
	out := bufio.NewWriter(w)
	for _, to := range r.Recipients {
		fmt.Fprintf(out, "%.6f  %s\n", to.Activation, shown(to.Name))
	}
	return out.Flush()
}
