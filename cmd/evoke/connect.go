package main

import (
	"bufio"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/tasks/connect"
)

func init() { register(connectCommand) }

func connectCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "connect SOURCE NODE NODE...",
		Short: "Find the most activated paths between nodes",
		Long: `Spread activation from each NODE, as SGDB does, and show the paths with the
highest sum of activation between each pair, and the nodes at which it meets.
Two iterations find paths of up to four links. Unless --iterations is given,
more are added while some pair has no path.` + sourceHelp,
		Example: `  evoke connect links.tsv Jazz Physics --svg paths.svg
  evoke connect schema.ttl Hotel Recipe Person --shortest --top 3
  evoke connect links.tsv Jazz Physics --dot - | dot -Tpng > paths.png`,
		Args: cobra.MinimumNArgs(1),
	}
	from, changes := addSourceFlags(cmd), addTableFlags(cmd, connectTable(new(connect.NewRequest())).Keys).addFile(cmd)
	drawings := []drawingFlag{
		{cmd.Flags().String("svg", "", "draw the paths as SVG in `FILE`, or - for standard output"), connect.Report.SVG},
		{cmd.Flags().String("dot", "", "draw the paths for Graphviz in `FILE`, or - for standard output"), connect.Report.DOT},
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		request, err := connectRequest(cmd, changes, args[1:])
		if err != nil {
			return err
		}
		if svg, dot := *drawings[0].path == "-", *drawings[1].path == "-"; svg && dot || (svg || dot) && flagIsOn(cmd, jsonFlag) {
			return usagef("only one of --svg, --dot and --json can have standard output")
		}
		return from.ask(cmd, args[0], func(mem *smem.Memory) error {
			result, err := connect.Run(cmd.Context(), mem, request)
			if err != nil {
				return err
			}
			if len(result.Paths) == 0 {
				notef(cmd, "note: no path was found in %d iterations", result.Stats.Iterations)
			}
			return writeConnections(cmd, result, drawings)
		})
	}
	return cmd
}

func connectTable(r *connect.Request) settings.Table {
	return settings.Connect(&r.Settings).With(settings.Avoid(&r.Avoid))
}

func connectRequest(cmd *cobra.Command, changes *tableFlags, nodes []string) (r connect.Request, err error) {
	r = connect.NewRequest()
	if err := changes.readFile(r.Read); err != nil {
		return r, err
	}
	if cmd.Flags().Changed("iterations") {
		r.Settings.Deepen = 0
	}
	if len(nodes) > 0 {
		r.Nodes = nodes
	}
	if len(r.Nodes) < 2 {
		return r, usagef("give at least two NODEs")
	}
	err = changes.set(connectTable(&r))
	return r, err
}

type drawingFlag struct {
	path *string
	draw func(connect.Report) []byte
}

func writeConnections(cmd *cobra.Command, r connect.Report, drawings []drawingFlag) error {
	text := func(w io.Writer) error { return printConnections(w, r) }
	for _, d := range drawings {
		if *d.path == "-" {
			text = func(w io.Writer) error { _, err := w.Write(d.draw(r)); return err }
		} else if *d.path != "" {
			if err := writeResult(*d.path, d.draw(r)); err != nil {
				return err
			}
		}
	}
	return report(cmd, r, text)
}

func printConnections(w io.Writer, r connect.Report) error {
	out := bufio.NewWriter(w)
	for _, p := range r.Paths {
		fmt.Fprintf(out, "%8.6g  %s", p.Activation, shown(p.Labels[0]))
		for i, l := range p.Links {
			fmt.Fprint(out, arrow(l.Relation, l.Backward), shown(p.Labels[i+1]))
		}
		fmt.Fprintln(out)
	}
	if len(r.Connecting) > 0 {
		fmt.Fprintln(out, "\nConnecting nodes (name; activation; partial activations; impulses; distances):")
		printActivations(out, r.Connecting)
	}
	printVectorStats(out, r.Stats)
	return out.Flush()
}
