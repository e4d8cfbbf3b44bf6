package main

import (
	"bufio"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem/graph"
)

func init() { register(statsCommand) }

type statsResult struct {
	Nodes int `json:"nodes"`
	Links int `json:"links"`
	*source.Census
}

func statsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "stats SOURCE",
		Short: "Count the nodes and links of a memory",
		Long:  "Count the nodes and links of a memory, and with --detail the uses of each\nrelation and attribute." + sourceHelp,
		Example: `  evoke stats /usr/share/wordnet
  evoke stats ontology.owl --detail`,
		Args: cobra.ExactArgs(1),
	}
	from := addSourceFlags(cmd)
	detail := cmd.Flags().Bool("detail", false, "count each relation and attribute too, which reads every node")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		from.whole = *detail
		return from.view(cmd, args[0], func(g *graph.Snapshot) error {
			result := statsResult{Nodes: g.Size().Nodes, Links: g.Size().Links}
			if *detail {
				result.Census = source.TakeCensus(g)
			}
			return report(cmd, result, result.print)
		})
	}
	return cmd
}

func (r statsResult) print(w io.Writer) error {
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "nodes  %d\nlinks  %d\n", r.Nodes, r.Links)
	if r.Census != nil {
		printUses(out, "relations", r.Relations)
		printUses(out, "attributes", r.Attributes)
	}
	return out.Flush()
}

func printUses(w io.Writer, title string, uses []source.Use) {
	if len(uses) > 0 {
		fmt.Fprintf(w, "\n%s\n", title)
	}
	for _, u := range uses {
		fmt.Fprintf(w, "%9d  %s\n", u.Count, shown(u.Name))
	}
}
