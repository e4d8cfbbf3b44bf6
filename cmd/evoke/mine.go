package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/tasks/mine"
)

func init() { register(mineCommand) }

// shownByDefault is how many patterns and implications people see without --top.
const shownByDefault = 20

type mineFlags struct {
	from             *sourceFlags
	changes          *settingFlags
	opts             mine.Options
	goals            mine.Goals
	logs, context    []string
	constants        []string
	top              uint
	megabytes        uint32
	asRules, opencog bool
}

func mineCommand() *cobra.Command {
	m := &mineFlags{opts: mine.DefaultOptions()}
	cmd := &cobra.Command{
		Use:   "mine SOURCE",
		Short: "Find patterns and implications in facts and events",
		Long: `Find the conjunctions over variables that are frequent or surprising in a memory,
in a log of events, or in both, and the implications among them. A log is JSON
Lines or CSV, such as evoke run --record writes, and may stand for the SOURCE.
In a NAME, * stands for any text.` + sourceHelp,
		Example: `  evoke mine /usr/share/wordnet --only 'hyp*' --max-size 2
  evoke mine things.yaml --events log.csv --window 5 --examples 2
  evoke mine run.jsonl --as-rules --raise energy > mined.yaml`,
		Args: cobra.ExactArgs(1),
		RunE: m.run,
	}
	m.from, m.changes = addSourceFlags(cmd), addSettingFlags(cmd, smem.DefaultSettings())
	flags, o := cmd.Flags(), &m.opts
	flags.StringArrayVar(&m.logs, "events", nil, "read events from the log `FILE`, or - for standard input")
	flags.StringSliceVar(&o.Only, "only", nil, "search only the relations, attributes and events with this `NAME`")
	flags.StringSliceVar(&o.Ignore, "ignore", nil, "leave out the relations, roles and things with this `NAME`")
	flags.StringSliceVar(&m.constants, "constant", nil, "make no variable of the thing, or the values of the relation or role, with this `NAME`")
	flags.StringSliceVar(&o.Variables, "variable", nil, "make variables of the values of the attribute or role with this `NAME`")
	flags.StringVar(&o.Relation, "relation-attribute", o.Relation, "the `ATTR` that makes a node a relation among its other values")
	flags.StringArrayVar(&m.context, "context", nil, "search only `NODE` and what it spreads activation to")
	flags.IntVar(&o.Ranges, "ranges", o.Ranges, "cut each attribute's numbers into this many ranges; 0 cuts none")
	flags.Float64Var(&o.Window, "window", 0, "the longest time from one event to the next (default: three median gaps)")
	flags.IntVar(&o.MinSupport, "min-support", o.MinSupport, "the fewest examples of a pattern")
	flags.Float64Var(&o.MinConfidence, "min-confidence", o.MinConfidence, "the lowest confidence of an implication")
	flags.IntVar(&o.MaxSize, "max-size", o.MaxSize, "the most relations in a pattern, up to 6")
	flags.IntVar(&o.MaxPatterns, "max-patterns", o.MaxPatterns, "the patterns of each size to keep and extend")
	flags.Var(textFlag{&o.Ranking}, "rank", "surprise, interaction or frequency")
	flags.IntVar(&o.Sample, "sample", o.Sample, "the most examples to hold for a pattern, beyond which counts are estimates")
	flags.IntVar(&o.Examples, "examples", 0, "the examples to show for each pattern (default: 0, or 3 with --json)")
	flags.DurationVar(&o.Time, "max-time", o.Time, "stop with what was found after this long")
	flags.Uint32Var(&m.megabytes, "max-memory", uint32(o.Memory>>20), "stop with what was found at this many `MB`")
	flags.UintVar(&m.top, "top", 0, "show the best `N` patterns and implications; 0 is all (default: 20, or all with --json or --as-rules)")
	flags.BoolVar(&m.opencog, "opencog", false, "write patterns in OpenCog's notation, as Fishgram does")
	flags.BoolVar(&m.asRules, "as-rules", false, "write the implications as YAML rules for an agent to include")
	flags.StringSliceVar(&m.goals.Raise, "raise", nil, "with --as-rules, the `READING` to make higher (default: all)")
	flags.StringSliceVar(&m.goals.Lower, "lower", nil, "with --as-rules, the `READING` to make lower")
	return cmd
}

// settle gives the flags the defaults that depend on other flags.
func (m *mineFlags) settle(cmd *cobra.Command) error {
	asJSON := flagIsOn(cmd, jsonFlag)
	if asJSON && !cmd.Flags().Changed("examples") {
		m.opts.Examples = mine.DefaultOptions().Examples
	}
	if !asJSON && !m.asRules && !cmd.Flags().Changed("top") {
		m.top = shownByDefault
	}
	if !m.asRules && len(m.goals.Raise)+len(m.goals.Lower) > 0 {
		return errors.New("--raise and --lower need --as-rules")
	}
	m.opts.Constants, m.opts.Memory = append(m.opts.Constants, m.constants...), int64(m.megabytes)<<20
	return m.opts.Validate()
}

func (m *mineFlags) run(cmd *cobra.Command, args []string) error {
	if err := m.settle(cmd); err != nil {
		return usageError{err}
	}
	if !cmd.Flags().Changed("input-format") && !cmd.Flags().Changed("columns") && mine.IsLog(args[0]) {
		m.logs = slices.Insert(m.logs, 0, args[0])
		return m.mine(cmd, smem.New())
	}
	m.from.load = len(m.context) == 0
	return m.from.ask(cmd, args[0], func(mem *smem.Memory) error { return m.mine(cmd, mem) })
}

func (m *mineFlags) mine(cmd *cobra.Command, mem *smem.Memory) error {
	settings, err := m.changes.apply(mem.Settings())
	if err != nil {
		return err
	}
	m.opts.Traversal = settings.Traversal
	return mem.View(func(g *graph.Snapshot) error {
		if m.opts.Context, err = source.Nodes(g, m.context); err != nil {
			return err
		}
		result, err := mine.Run(cmd.Context(), g, m.events(cmd.InOrStdin()), m.opts)
		if err != nil {
			return err
		}
		return m.report(cmd, result)
	})
}

// events yields the events of each log in turn.
func (m *mineFlags) events(stdin io.Reader) iter.Seq2[mine.Event, error] {
	return func(yield func(mine.Event, error) bool) {
		for _, name := range m.logs {
			log := stdin
			if name != "-" {
				f, err := os.Open(name)
				if err != nil {
					yield(mine.Event{}, textio.FileError(name, err))
					return
				}
				defer f.Close() //nolint:errcheck // It was only read.
				log = f
			}
			for e, err := range mine.ReadEvents(name, log) {
				if !yield(e, err) {
					return
				}
			}
		}
	}
}

type mineReport struct {
	*mine.Result
	Rules string `json:"rules,omitempty"`
}

func (m *mineFlags) report(cmd *cobra.Command, result *mine.Result) error {
	for _, note := range result.Notes {
		notef(cmd, "note: %s", note)
	}
	if result.Stopped != mine.Complete {
		// Not a note, since --quiet must not hide that the result is partial.
		fmt.Fprintf(cmd.ErrOrStderr(), "the budget of %s ran out; this is what was found by then (see --max-%[1]s)\n", result.Stopped)
	}
	window := ""
	if result.Events > 0 {
		window = fmt.Sprintf(" and %d events, with a window of %v", result.Events, result.Window)
	}
	notef(cmd, "%d patterns and %d implications in %d facts%s", len(result.Patterns), len(result.Implications), result.Facts, window)
	if m.top > 0 {
		result.Patterns = result.Patterns[:min(m.top, uint(len(result.Patterns)))]
		result.Implications = result.Implications[:min(m.top, uint(len(result.Implications)))]
	}
	r := mineReport{Result: result}
	if m.asRules {
		text, skipped := mine.Rules(result.Implications, m.goals)
		if r.Rules = string(text); len(skipped) > 0 {
			notef(cmd, "note: no rule can express %d of the implications, such as %s", len(skipped), skipped[0].Text)
		}
	}
	for i := 0; m.opencog && i < len(r.Patterns); i++ {
		r.Patterns[i].Text = r.Patterns[i].Notation()
	}
	for i := 0; m.opencog && i < len(r.Implications); i++ {
		r.Implications[i].Text = r.Implications[i].Notation()
	}
	return report(cmd, r, r.print)
}

func (r mineReport) print(w io.Writer) error {
	if r.Rules != "" {
		_, err := io.WriteString(w, r.Rules)
		return err
	}
	out := bufio.NewWriter(w)
	if len(r.Patterns) > 0 {
		fmt.Fprintf(out, "%10s  %10s  pattern\n", "support", "interest")
	}
	for _, p := range r.Patterns {
		printPattern(out, p, fmt.Sprintf("%.1f", p.Interest))
	}
	if len(r.Implications) > 0 {
		fmt.Fprintf(out, "\n%10s  %10s  implication\n", "support", "confidence")
	}
	for _, m := range r.Implications {
		printPattern(out, m.Pattern, fmt.Sprintf("%.2f", m.Confidence))
	}
	return out.Flush()
}

func printPattern(w io.Writer, p mine.Pattern, measure string) {
	support := strconv.FormatInt(p.Support, 10)
	if p.Estimated {
		support = "~" + support
	}
	gap := "  "
	if strings.Contains(p.Text, "\n") {
		gap = "\n"
	}
	fmt.Fprintf(w, "%10s  %10s%s%s\n", support, measure, gap, p.Text)
	for _, e := range p.Examples {
		var parts []string
		for _, v := range slices.Sorted(maps.Keys(e.Things)) {
			parts = append(parts, v+"="+shown(e.Things[v]))
		}
		for _, t := range e.Times {
			parts = append(parts, "at "+strconv.FormatFloat(t, 'f', -1, 64))
		}
		fmt.Fprintf(w, "%26s%s\n", "", strings.Join(parts, ", "))
	}
}
