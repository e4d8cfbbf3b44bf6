package connect

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/vector"
)

// Activations is the answer to a [Query].
type Activations struct {
	Initial []string     `json:"initial"` // the nodes' full names, in the order of the vectors
	Results []Activation `json:"results"` // the most active first
	Stats   vector.Stats `json:"stats"`
}

// Activation is what one node has had. Each slice has an element for each initial node.
type Activation struct {
	Name       string    `json:"name"`
	Label      string    `json:"label"` // a short name for people
	Activation float64   `json:"activation"`
	Partial    []float64 `json:"partial"`
	Impulses   []int     `json:"impulses"`
	Distance   []int     `json:"distance"` // -1 if nothing came
}

// Activate runs a query.
func Activate(ctx context.Context, mem *smem.Memory, q Query) (a Activations, err error) {
	err = q.view(mem, func(g *graph.Snapshot, seeds []graph.Node, s vector.Settings) error {
		nodes, stats, err := vector.Spread(ctx, g, seeds, s)
		if err != nil {
			return err
		}
		a = Activations{Initial: namesOf(g, seeds), Stats: stats}
		a.Results, err = describe(ctx, g, nodes)
		return err
	})
	return a, err
}

// Bound returns a number of activated nodes that the query cannot pass, without
// running it; see [vector.Bound].
func Bound(ctx context.Context, mem *smem.Memory, q Query) (nodes int, err error) {
	err = q.view(mem, func(g *graph.Snapshot, seeds []graph.Node, s vector.Settings) (err error) {
		nodes, err = vector.Bound(ctx, g, seeds, s)
		return err
	})
	return nodes, err
}

// view is the query's first phase: it finds what the names stand for.
func (q Query) view(mem *smem.Memory, use func(*graph.Snapshot, []graph.Node, vector.Settings) error) error {
	return mem.View(func(g *graph.Snapshot) error {
		seeds, err := q.initialNodes(g)
		errs := []error{err}
		for _, t := range q.types {
			if _, err := source.Attribute(g, t.text); err != nil && slices.Contains(q.Settings.Types, t.text) {
				errs = append(errs, q.errorAt(t.at, err))
			}
		}
		if err := errors.Join(errs...); err != nil {
			return err
		}
		s, err := resolve(g, q.Settings, q.Avoid)
		if err != nil {
			return err
		}
		return use(g, seeds, s)
	})
}

func (q Query) initialNodes(g *graph.Snapshot) ([]graph.Node, error) {
	var seeds []graph.Node
	var errs []error
	for _, s := range q.selectors {
		nodes, err := q.matches(g, s)
		switch twice := slices.IndexFunc(nodes, func(n graph.Node) bool { return slices.Contains(seeds, n) }); {
		case err != nil:
			errs = append(errs, err)
		case len(nodes) == 0:
			errs = append(errs, q.errorAt(s.at, errors.New("no node has these properties")))
		case len(seeds)+len(nodes) > vector.MaxSeeds:
			errs = append(errs, q.errorAt(s.at, fmt.Errorf("this makes %d initial nodes; the most is %d", len(seeds)+len(nodes), vector.MaxSeeds)))
		case twice >= 0:
			errs = append(errs, q.errorAt(s.at, fmt.Errorf("the node %q is given twice", format.Label(g, nodes[twice]))))
		default:
			seeds = append(seeds, nodes...)
		}
	}
	return seeds, errors.Join(errs...)
}

// matches returns the nodes that have all of a selector's properties, in stored order.
func (q Query) matches(g *graph.Snapshot, s selector) (nodes []graph.Node, err error) {
	if len(s.properties) == 0 {
		return slices.Collect(g.Nodes()), nil
	}
	for i, p := range s.properties {
		holders, err := q.holders(g, p)
		if err != nil {
			return nil, err
		}
		if i > 0 {
			holders = slices.DeleteFunc(holders, func(n graph.Node) bool { _, has := slices.BinarySearch(nodes, n); return !has })
		}
		nodes = holders
	}
	return nodes, nil
}

// holders returns the nodes that have one property. The property "name" is a
// node's own name, or else an attribute, or else a local name or a label.
func (q Query) holders(g *graph.Snapshot, p property) ([]graph.Node, error) {
	isName := p.name.text == "name"
	if n := g.Find(p.value.text); isName && n != graph.None {
		return []graph.Node{n}, nil
	}
	nodes, err := q.withValue(g, p)
	if !isName || len(nodes) > 0 {
		return nodes, err
	}
	n, err := source.Node(g, p.value.text)
	if err != nil {
		return nil, q.errorAt(p.value.at, err)
	}
	return []graph.Node{n}, nil
}

func (q Query) withValue(g *graph.Snapshot, p property) ([]graph.Node, error) {
	attribute, err := source.Attribute(g, p.name.text)
	if err != nil {
		return nil, q.errorAt(p.name.at, err)
	}
	// A value in quotes is a string if any node has it as one.
	nodes, err := new(cue.Matcher).Match(g, []cue.Term{cue.Has(attribute, p.value.text)})
	if p.value.quoted && len(nodes) > 0 || err != nil {
		return nodes, err
	}
	terms, err := source.Cue{Has: []string{attribute + "=" + p.value.text}}.Terms(g, nil)
	if err != nil {
		return nil, q.errorAt(p.value.at, err)
	}
	return new(cue.Matcher).Match(g, terms)
}

func describe(ctx context.Context, g *graph.Snapshot, nodes []vector.Activation) ([]Activation, error) {
	const batchSize = 512
	list, batch := make([]Activation, 0, len(nodes)), make([]graph.Node, 0, batchSize)
	for some := range slices.Chunk(nodes, batchSize) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		batch = batch[:0]
		for _, a := range some {
			batch = append(batch, a.Node)
		}
		g.Prefetch(batch)
		for _, a := range some {
			list = append(list, Activation{format.Label(g, a.Node), source.Caption(g, a.Node), a.Total, a.Partial, a.Impulses, a.Distance})
		}
	}
	return list, nil
}
