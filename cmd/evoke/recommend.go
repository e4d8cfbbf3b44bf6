package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/constrained"
	"github.com/evoke/evoke/tasks/recommend"
)

func init() { register(recommendCommand) }

func recommendCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "recommend SOURCE NODE...",
		Short: "Rank the concepts that are related to some nodes",
		Long: `Spread activation from the NODEs under constraints, as ONTOSPREAD does, and show
the concepts that were spread, the most active first, each with the path that
activated it. The seeds may also come from --from or a file of settings.` + sourceHelp,
		Example: `  evoke recommend schema.ttl Restaurant --top 10 --hide-seeds
  evoke recommend schema.ttl Hotel Restaurant --patterns ascending,descending --reward
  evoke recommend galen.nt.gz --settings configs/recommend/t1.yaml
  evoke recommend links.tsv Jazz --steps 5 --save state.json`,
		Args: cobra.MinimumNArgs(1),
	}
	from, changes, play := addSourceFlags(cmd), addRecommendFlags(cmd), addPlayerFlags(cmd)
	valued := cmd.Flags().StringArray("from", nil, "a seed with an initial value other than 1: `NODE=VALUE`")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		request, err := recommendRequest(cmd, changes)
		if err != nil {
			return err
		}
		if err := errors.Join(setSeeds(&request, args[1:], *valued), play.check(cmd)); err != nil {
			return err
		}
		return from.view(cmd, args[0], func(g *graph.Snapshot) error {
			player, err := recommend.NewPlayer(g, request)
			if err != nil {
				return err
			}
			if err := play.run(cmd.Context(), player); err != nil {
				return err
			}
			result, err := recommend.Describe(g, player.Result())
			if err != nil {
				return err
			}
			noteLimits(cmd, result.Stats)
			return report(cmd, result, func(w io.Writer) error { return printRecommendations(w, result) })
		})
	}
	cmd.AddCommand(tuneCommand())
	return cmd
}

func recommendTable(r *recommend.Request) settings.Table {
	return settings.Recommend(&r.Settings).With(settings.Avoid(&r.Avoid))
}

func addRecommendFlags(cmd *cobra.Command) *tableFlags {
	return addTableFlags(cmd, recommendTable(new(recommend.NewRequest())).Keys).addFile(cmd)
}

func recommendRequest(cmd *cobra.Command, changes *tableFlags) (r recommend.Request, err error) {
	r = recommend.NewRequest()
	if err := changes.readFile(r.Read); err != nil {
		return r, err
	}
	if err := changes.set(recommendTable(&r)); err != nil {
		return r, err
	}
	// A default must not stand in the way of what the user did ask for.
	if s := &r.Settings; changes.file == "" && !cmd.Flags().Changed("max-spread") {
		s.MaxSpread = max(s.MaxSpread, s.MinSpread, 2*min(s.Top, s.MaxNodes))
	}
	if err = r.Settings.Validate(); err != nil && changes.file != "" {
		return r, fmt.Errorf("%s: %w", changes.file, err)
	} else if err != nil {
		return r, usageError{err}
	}
	return r, nil
}

// setSeeds replaces the seeds of the file by those of the command line, if it has any.
func setSeeds(r *recommend.Request, names, valued []string) error {
	seeds := recommend.NewRequest(names...).Seeds
	for _, text := range valued {
		i := strings.LastIndexByte(text, '=')
		value, err := strconv.ParseFloat(text[i+1:], 64)
		if i < 0 || err != nil || !(value > 0) {
			return usagef("--from: want NODE=VALUE with a value above 0, not %q", text)
		}
		seeds = append(seeds, recommend.Seed{Name: text[:i], Activation: value})
	}
	if len(seeds) > 0 {
		r.Seeds = seeds
	}
	if len(r.Seeds) == 0 {
		return usagef("give at least one NODE, or seeds in a file of settings")
	}
	return nil
}

// playerFlags move the player, in this order: resume, back, forward, save.
type playerFlags struct {
	resume, save string
	back, steps  int
}

func addPlayerFlags(cmd *cobra.Command) *playerFlags {
	p, flags := &playerFlags{}, cmd.Flags()
	flags.IntVar(&p.steps, "steps", 0, "pause after spreading `N` more concepts")
	flags.IntVar(&p.back, "back", 0, "step `N` concepts back from the resumed state, and pause")
	flags.StringVar(&p.resume, "resume", "", "start from the state in `FILE`, with the same seeds and settings")
	flags.StringVar(&p.save, "save", "", "write the last state to `FILE`")
	return p
}

func (p *playerFlags) check(cmd *cobra.Command) error {
	switch {
	case p.steps < 0 || p.back < 0:
		return usagef("--steps and --back must be 0 or more")
	case p.back > 0 && p.resume == "":
		return usagef("--back needs --resume")
	case !cmd.Flags().Changed("steps") && !cmd.Flags().Changed("back"):
		p.steps = math.MaxInt
	}
	return nil
}

func (p *playerFlags) run(ctx context.Context, player *constrained.Player) error {
	if p.resume != "" {
		if err := restorePlayer(ctx, player, p.resume); err != nil {
			return err
		}
	}
	if err := player.Back(ctx, p.back); err != nil {
		return err
	}
	if _, err := player.Forward(ctx, p.steps); err != nil || p.save == "" {
		return err
	}
	state, err := json.Marshal(player.State())
	if err != nil {
		return err
	}
	return writeResult(p.save, append(state, '\n'))
}

func restorePlayer(ctx context.Context, player *constrained.Player, path string) error {
	text, err := textio.ReadFile(path)
	if err != nil {
		return err
	}
	var state constrained.State
	if err := json.Unmarshal(text, &state); err != nil {
		return fmt.Errorf("%s: not a saved state: %w", path, err)
	}
	if err := player.Restore(ctx, state); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

func noteLimits(cmd *cobra.Command, s constrained.Stats) {
	if s.Stop == constrained.AtMaxNodes {
		notef(cmd, "note: the next concept would touch too many nodes; raise --max-nodes or set --max-fan-out")
	}
	if s.RewardLength > 0 {
		notef(cmd, "note: the seeds are joined by too many paths to count, so the reward is for those of up to %d links", s.RewardLength)
	}
}

func printRecommendations(w io.Writer, r recommend.Report) error {
	out, width := bufio.NewWriter(w), 0
	for _, c := range r.Results {
		width = max(width, min(len([]rune(shown(c.Label))), 40))
	}
	for _, c := range r.Results {
		path := shown(c.Path[0].Label)
		if len(c.Path) == 1 {
			path = "(seed)"
		}
		fmt.Fprintf(out, "%10.5g  %-*s  %s", c.Activation, width, shown(c.Label), path)
		for _, step := range c.Path[1:] {
			fmt.Fprint(out, arrow(step.Relation, step.Backward), shown(step.Label))
		}
		fmt.Fprintln(out)
	}
	s := r.Stats
	fmt.Fprintf(out, "activated %d, spread %d, highest %.5g, deepest path %d, %.3f ms; stop: %s\n",
		s.Activated, s.Spread, s.Highest, s.Deepest, 1000*s.Seconds, s.Stop)
	return out.Flush()
}
