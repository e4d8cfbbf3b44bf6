package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/cue/marker"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem/graph"
)

func init() { register(markCommand) }

const viaUsage = "the `RELATION[,RELATION]` to follow, any number of times; ^RELATION goes against its links"

// addReach reads a flag that names a node for --via.
func addReach(all *[]source.Reach, negated bool) func(string) error {
	return func(node string) error {
		*all = append(*all, source.Reach{Node: node, Negated: negated})
		return nil
	}
}

type markResult struct {
	Nodes []string `json:"nodes"`
	Marks int64    `json:"marks"`
	Tests int64    `json:"tests"`
}

type markFlags struct {
	starts         []source.Reach
	via, hierarchy []string
	either, stats  bool
	layout         marker.Layout
}

func markCommand() *cobra.Command {
	m := &markFlags{}
	cmd := &cobra.Command{
		Use:   "mark SOURCE (--from NODE --via RELATION[,RELATION])...",
		Short: "Propagate markers, and list the nodes that carry them all",
		Long: `Propagate a marker from each NODE along its relations, and list the nodes that
carry every marker, in stored order. A start node carries its own. One --via may
serve all the nodes. The clustering changes the work, and never the answer.` + sourceHelp,
		Example: `  evoke mark /usr/share/wordnet --from 02084071-n --via hypernym --from 02121620-n --via hypernym
  evoke mark schema.ttl --from Place --from Organization --except Store --via ^subClassOf`,
		Args: cobra.ExactArgs(1),
	}
	from, flags := addSourceFlags(cmd), cmd.Flags()
	flags.Func("from", "propagate a marker from `NODE`", addReach(&m.starts, false))
	flags.Func("except", "leave out what a marker from `NODE` reaches", addReach(&m.starts, true))
	flags.StringArrayVar(&m.via, "via", nil, viaUsage)
	flags.BoolVar(&m.either, "any", false, "list the nodes that carry any marker of --from, in place of all")
	flags.Var(textFlag{&m.layout.Clustering}, "clustering", "creation, specialization or random")
	flags.StringSliceVar(&m.hierarchy, "hierarchy", nil, "the `RELATIONS` that lead down to specializations (default: the first --via)")
	flags.IntVar(&m.layout.Size, "cluster-size", 64, "the members of a cluster, from 2 to 64")
	flags.Uint64Var(&m.layout.Seed, "seed", 0, "the seed of random clustering")
	flags.IntVar(&m.layout.LinkLevel, "link-level", 0, "propagate over cluster links at this level first; 0 is off")
	flags.BoolVar(&m.stats, "stats", false, "count the primitive operations, on standard error")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := m.check(); err != nil {
			return usageError{err}
		}
		return from.view(cmd, args[0], func(g *graph.Snapshot) error {
			result, err := m.mark(g)
			if err != nil {
				return err
			}
			if len(result.Nodes) == 0 {
				notef(cmd, "no node carries that combination of markers")
			}
			if m.stats {
				notef(cmd, "%d nodes, after %d marks and %d tests", len(result.Nodes), result.Marks, result.Tests)
			}
			return report(cmd, result, result.print)
		})
	}
	return cmd
}

func (m *markFlags) check() error {
	if len(m.starts) == 0 {
		return errors.New("give at least one --from NODE --via RELATION")
	}
	if err := source.PairVia(m.starts, m.via); err != nil {
		return err
	}
	if m.layout.LinkLevel > 0 && !m.intersects() {
		return errors.New("cluster links serve only intersections, so --link-level cannot go with --any or --except")
	}
	if len(m.hierarchy) == 0 {
		m.hierarchy = m.starts[0].Via
	}
	m.layout.Hierarchy = marker.Via(m.hierarchy...)
	return m.layout.Validate()
}

// intersects reports whether the nodes wanted are just those with every marker.
func (m *markFlags) intersects() bool {
	for _, start := range m.starts {
		if start.Negated {
			return false
		}
	}
	return !m.either
}

func (m *markFlags) mark(g *graph.Snapshot) (result markResult, err error) {
	propagations, errs := make([]marker.Propagation, len(m.starts)), make([]error, len(m.starts))
	for i, start := range m.starts {
		propagations[i], errs[i] = start.Propagation(g)
	}
	if err := errors.Join(errs...); err != nil {
		return result, err
	}
	if m.layout.Hierarchy, err = source.Steps(g, m.hierarchy); err != nil {
		return result, err
	}
	net, err := marker.New(g, m.layout)
	if err != nil {
		return result, err
	}
	result.Nodes = []string{}
	for _, n := range m.nodes(net, propagations) {
		result.Nodes = append(result.Nodes, format.Label(g, n))
	}
	result.Marks, result.Tests = net.Stats().Marks, net.Stats().Tests
	return result, nil
}

func (m *markFlags) nodes(net *marker.Network, propagations []marker.Propagation) []graph.Node {
	if m.intersects() {
		return net.Intersect(nil, propagations...)
	}
	var wanted, unwanted []marker.Condition
	for i, p := range propagations {
		mark := net.Temporary()
		if mark.Propagate(p.From, p.Via...); m.starts[i].Negated {
			unwanted = append(unwanted, marker.Not(mark))
		} else {
			wanted = append(wanted, mark)
		}
	}
	if m.either && len(wanted) > 0 {
		wanted = []marker.Condition{marker.Or(wanted...)}
	}
	return net.Select(nil, marker.And(append(wanted, unwanted...)...))
}

func (r markResult) print(w io.Writer) error {
	out := bufio.NewWriter(w)
	for _, name := range r.Nodes {
		fmt.Fprintln(out, shown(name))
	}
	return out.Flush()
}
