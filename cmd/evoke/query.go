package main

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

func init() { register(queryCommand) }

type queryResult struct {
	Results []queryMatch `json:"results"`
}

type queryMatch struct {
	Name      string        `json:"name"`
	Bias      float64       `json:"bias"`
	BaseLevel float64       `json:"base_level"`
	Spread    float64       `json:"spread"`
	Mismatch  float64       `json:"mismatch,omitzero"`
	Noise     float64       `json:"noise,omitzero"`
	Latency   float64       `json:"latency,omitzero"`
	Accesses  *int64        `json:"accesses,omitzero"`
	Sources   []querySource `json:"sources,omitzero"`
}

type querySource struct {
	Name   string  `json:"name"`
	Spread float64 `json:"spread"`
}

type queryFlags struct {
	from            *sourceFlags
	changes         *settingFlags
	cue             source.Cue
	context, via    []string
	top             uint
	explain, access bool
}

func queryCommand() *cobra.Command {
	q := &queryFlags{}
	cmd := &cobra.Command{
		Use:   "query SOURCE ATTR=VALUE...",
		Short: "Rank the nodes that match a cue, in a context",
		Long: `Rank the nodes that match a cue by base level plus the spread from the context.

A VALUE is a number, a string or a link to a node: the first of those that the
memory holds. In double quotes it is always a string, as in 'code="42"'. Flags
that add to the cue or the context may be repeated.` + sourceHelp,
		Example: `  evoke query /usr/share/wordnet word-string=bank pos=n --context deposit%2:40:00:: --top 3
  evoke query /usr/share/wordnet word-string=bass --reaches 00015388-n --via meaning,hypernym
  evoke query books.yaml genre=novel --less year=1900 --not author=austen --explain`,
		Args: cobra.MinimumNArgs(1),
		RunE: q.run,
	}
	q.from, q.changes = addSourceFlags(cmd), addTraversalFlags(cmd)
	flags := cmd.Flags()
	flags.StringArrayVar(&q.context, "context", nil, "put `NODE` in the context")
	flags.UintVar(&q.top, "top", 0, "show only the best `N` matches (default: all)")
	flags.BoolVar(&q.explain, "explain", false, "show each match's accesses, and its spread from each node of the context")
	flags.BoolVar(&q.access, "access", false, "record the retrieval of the best match; a store keeps it")
	flags.StringArrayVar(&q.cue.Any, "has", nil, "ask for any value of `ATTR`")
	flags.StringArrayVar(&q.cue.Links, "link", nil, "ask for a link: `ATTR=NODE`")
	flags.StringArrayVar(&q.cue.Not, "not", nil, "rule out nodes that have `ATTR[=VALUE]`")
	flags.StringArrayVar(&q.cue.Prohibit, "prohibit", nil, "rule out `NODE`")
	flags.StringArrayVar(&q.cue.Less, "less", nil, "ask for a number below a bound: `ATTR=N`")
	flags.StringArrayVar(&q.cue.AtMost, "at-most", nil, "ask for a number up to a bound: `ATTR=N`")
	flags.StringArrayVar(&q.cue.Greater, "greater", nil, "ask for a number above a bound: `ATTR=N`")
	flags.StringArrayVar(&q.cue.AtLeast, "at-least", nil, "ask for a number from a bound up: `ATTR=N`")
	flags.StringArrayVar(&q.cue.Min, "min", nil, "keep the matches with the lowest `ATTR`")
	flags.StringArrayVar(&q.cue.Max, "max", nil, "keep the matches with the highest `ATTR`")
	flags.Func("reaches", "ask for a node from which --via leads to `NODE`", addReach(&q.cue.Reaches, false))
	flags.Func("not-reaches", "rule out the nodes from which --via leads to `NODE`", addReach(&q.cue.Reaches, true))
	flags.StringArrayVar(&q.via, "via", nil, viaUsage)
	return cmd
}

func (q *queryFlags) run(cmd *cobra.Command, args []string) error {
	q.cue.Has, q.from.write = args[1:], q.access
	if err := errors.Join(source.PairVia(q.cue.Reaches, q.via), q.cue.Check()); err != nil {
		return usageError{err}
	}
	if q.access && !source.IsStore(args[0]) {
		notef(cmd, "note: only a store keeps an access; evoke import makes one")
	}
	return q.from.ask(cmd, args[0], func(mem *smem.Memory) error {
		session, terms, err := q.prepare(cmd, mem)
		if err != nil {
			return err
		}
		result, err := q.rank(session, terms)
		if err != nil {
			return err
		}
		if len(result.Results) == 0 {
			notef(cmd, "no node matches")
		} else if q.access {
			if _, err := session.Retrieve(terms...); err != nil && !errors.Is(err, smem.ErrNoMatch) {
				return err
			}
		}
		return report(cmd, result, result.print)
	})
}

func (q *queryFlags) prepare(cmd *cobra.Command, mem *smem.Memory) (session *smem.Session, terms []cue.Term, err error) {
	settings, err := q.changes.apply(mem.Settings())
	if err != nil {
		return nil, nil, err
	}
	settings.AccessOnQuery = true // only --access retrieves
	session = mem.NewSession()
	err = mem.View(func(g *graph.Snapshot) error {
		context, contextErr := source.Nodes(g, q.context)
		terms, err = q.cue.Terms(g, func(note string) { notef(cmd, "note: %s", note) })
		if err := errors.Join(contextErr, err, session.Configure(settings)); err != nil {
			return err
		}
		session.Attend(context...)
		return nil
	})
	return session, terms, err
}

func (q *queryFlags) rank(session *smem.Session, terms []cue.Term) (queryResult, error) {
	result, top := queryResult{Results: []queryMatch{}}, int(min(q.top, math.MaxInt32))
	if !q.explain {
		hits, err := session.Top(top, terms...)
		for _, hit := range hits {
			result.Results = append(result.Results, matchOf(hit))
		}
		return result, err
	}
	candidates, err := session.Explain(top, terms...)
	for _, c := range candidates {
		match := matchOf(c.Hit)
		match.Accesses, match.Sources = &c.Accesses, []querySource{}
		for _, s := range c.Sources {
			match.Sources = append(match.Sources, querySource{cmp.Or(s.Name, graph.To(s.Node).String()), s.Spread})
		}
		result.Results = append(result.Results, match)
	}
	return result, err
}

func matchOf(h smem.Hit) queryMatch {
	return queryMatch{
		Name: cmp.Or(h.Name, graph.To(h.Node).String()), Bias: h.Bias, BaseLevel: h.BaseLevel, Spread: h.Spread,
		Mismatch: h.Mismatch, Noise: h.Noise, Latency: h.Latency,
	}
}

func (r queryResult) print(w io.Writer) error {
	out := bufio.NewWriter(w)
	if len(r.Results) > 0 {
		fmt.Fprintf(out, "%10s  %10s  %10s  name\n", "bias", "base level", "spread")
	}
	for _, m := range r.Results {
		fmt.Fprintf(out, "%10.6f  %10.6f  %10.6f  %s", m.Bias, m.BaseLevel, m.Spread, shown(m.Name))
		if m.Accesses != nil {
			fmt.Fprintf(out, " (accesses: %d)", *m.Accesses)
		}
		fmt.Fprintln(out)
		for _, s := range m.Sources {
			fmt.Fprintf(out, "%34.6f    from %s\n", s.Spread, shown(s.Name))
		}
	}
	return out.Flush()
}
