package recommend

import (
	"context"
	"errors"
	"slices"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/constrained"
)

// Report holds the recommendations, the best first.
type Report struct {
	Results []Result          `json:"results"`
	Stats   constrained.Stats `json:"stats"`
}

// Result is a concept that was spread.
type Result struct {
	Name       string  `json:"name"`
	Label      string  `json:"label"` // a short name for people
	Activation float64 `json:"activation"`
	Beat       int     `json:"beat"`                 // in which it was spread, from 1
	Converging int     `json:"converging,omitempty"` // the paths for which it was rewarded
	Path       []Step  `json:"path"`                 // from a seed to the concept itself
}

// Step is a node of a path, and the link that joins it to the one before.
type Step struct {
	Name     string `json:"name"`
	Label    string `json:"label"`
	Relation string `json:"relation,omitempty"`
	Backward bool   `json:"backward,omitempty"` // the link points at the node before
}

// Run answers a request.
func Run(ctx context.Context, mem *smem.Memory, r Request) (report Report, err error) {
	err = mem.View(func(g *graph.Snapshot) error {
		seeds, settings, err := r.resolve(g)
		if err != nil {
			return err
		}
		result, err := constrained.Run(ctx, g, seeds, settings)
		if err != nil {
			return err
		}
		report, err = Describe(g, result)
		return err
	})
	return report, err
}

// NewPlayer returns a player that stands before the request's first beat.
func NewPlayer(g *graph.Snapshot, r Request) (p *constrained.Player, err error) {
	defer graph.Catch(&err)
	seeds, settings, err := r.resolve(g)
	if err != nil {
		return nil, err
	}
	return constrained.NewPlayer(g, seeds, settings)
}

func (r Request) resolve(g *graph.Snapshot) ([]constrained.Seed, constrained.Settings, error) {
	names := newNames(g)
	seeds, seedsErr := names.seeds(r.Seeds)
	settings, err := names.settings(r)
	return seeds, settings, errors.Join(seedsErr, err)
}

// names finds nodes, and remembers them.
type names struct {
	g     *graph.Snapshot
	found map[string]graph.Node
}

func newNames(g *graph.Snapshot) names { return names{g, map[string]graph.Node{}} }

func (n names) node(name string) (node graph.Node, err error) {
	if node = n.found[name]; node == graph.None {
		node, err = source.Node(n.g, name)
		n.found[name] = node
	}
	return node, err
}

func (n names) seeds(named []Seed) ([]constrained.Seed, error) {
	seeds, errs := make([]constrained.Seed, len(named)), make([]error, len(named))
	for i, s := range named {
		seeds[i].Activation = s.Activation
		seeds[i].Node, errs[i] = n.node(s.Name)
	}
	return seeds, errors.Join(errs...)
}

func (n names) settings(r Request) (constrained.Settings, error) {
	avoid, avoidErr := source.Nodes(n.g, r.Avoid)
	s, err := source.Constraints(n.g, r.Settings)
	s.Avoid = slices.Concat(s.Avoid, avoid)
	return s, errors.Join(avoidErr, err)
}

// maxSteps bounds the paths of one report, which can grow with the square of its length.
const maxSteps = 10_000_000

// Describe gives names to a result that came from g.
func Describe(g *graph.Snapshot, result *constrained.Result) (report Report, err error) {
	defer graph.Catch(&err)
	report = Report{Results: make([]Result, 0, len(result.Concepts)), Stats: result.Stats}
	steps, total := make(map[graph.Node]Step, len(result.Concepts)), 0
	for _, c := range result.Concepts {
		if total += c.Distance + 1; total > maxSteps {
			return Report{}, errors.New("the paths of the results have over 10 million steps; set top or max-distance")
		}
		path := make([]Step, 0, c.Distance+1)
		for _, on := range result.Path(c) {
			step, known := steps[on.Node]
			if !known {
				step = Step{format.Label(g, on.Node), source.Caption(g, on.Node), g.Text(on.Relation), on.Backward}
				steps[on.Node] = step
			}
			path = append(path, step)
		}
		last := path[len(path)-1]
		report.Results = append(report.Results, Result{last.Name, last.Label, c.Activation, c.Beat, c.Converging, path})
	}
	return report, nil
}
