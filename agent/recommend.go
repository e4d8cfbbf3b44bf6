package agent

import (
	"context"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/constrained"
	"github.com/evoke/evoke/spread/vector"
	"github.com/evoke/evoke/wm"
)

// recommend ranks the concepts that are related to the seeds.
func (a *Agent) recommend(l *link) error {
	s := constrained.DefaultSettings()
	s.Top, s.HideSeeds = defaultTop, true
	return a.spreading(l, recommendWord, settings.Recommend(&s), func(ctx context.Context, g *graph.Snapshot, r request) (bool, error) {
		s, err := source.Constraints(g, s)
		if err != nil {
			return false, err
		}
		s.Avoid = r.avoid
		result, err := constrained.Run(ctx, g, r.seeds, s)
		if err != nil {
			return false, err
		}
		out := results{Agent: a, g: g, link: l}
		for i, c := range result.Concepts {
			item := out.item("recommended", i, c.Activation)
			out.node(item, c.Node)
			out.set(item, "distance", wm.Int(int64(c.Distance)))
			var steps []vector.Step
			for _, on := range result.Path(c) {
				steps = append(steps, vector.Step{Node: on.Node, Relation: on.Relation, Backward: on.Backward})
			}
			out.path(item, steps)
		}
		return len(result.Concepts) > 0, nil
	})
}

// activate spreads a vector of activation from the seeds.
func (a *Agent) activate(l *link) error {
	s := vector.DefaultSettings()
	s.Top = defaultTop
	return a.spreading(l, activateWord, settings.Activate(&s), func(ctx context.Context, g *graph.Snapshot, r request) (_ bool, err error) {
		if s.Types, err = source.Attributes(g, s.Types); err != nil {
			return false, err
		}
		s.Avoid = r.avoid
		nodes, _, err := vector.Spread(ctx, g, r.nodes(), s)
		out := results{Agent: a, g: g, link: l}
		out.activations(nodes, r.nodes())
		return len(nodes) > 0, err
	})
}

// connect finds the most activated paths between the seeds.
func (a *Agent) connect(l *link) error {
	s := vector.DefaultSettings()
	s.Top = defaultTop
	return a.spreading(l, connectWord, settings.Connect(&s), func(ctx context.Context, g *graph.Snapshot, r request) (_ bool, err error) {
		if s.Types, err = source.Attributes(g, s.Types); err != nil {
			return false, err
		}
		s.Avoid = r.avoid
		found, err := vector.Connect(ctx, g, r.nodes(), s)
		out := results{Agent: a, g: g, link: l}
		for i, p := range found.Paths {
			item := out.item("connected", i, p.Activation)
			out.set(item, "length", wm.Int(int64(len(p.Steps)-1)))
			out.path(item, p.Steps)
		}
		out.activations(found.Nodes, r.nodes())
		return len(found.Paths) > 0, err
	})
}

// results puts a ranking on a link's result.
type results struct {
	*Agent
	g    *graph.Snapshot
	link *link
	// size counts the elements. Once they pass the limit of working memory, which
	// stops the run, there is no point in making more.
	size int
}

func (r *results) full() bool { return r.size > r.settings.MaxElements }

func (r *results) set(id wm.Value, attr string, v wm.Value) {
	if r.size++; !id.IsZero() {
		r.engine.Conclude(id, wm.String(attr), v)
	}
}

func (r *results) object(parent wm.Value, attr string, node graph.Node) (id wm.Value) {
	if !r.full() {
		id = r.engine.NewObject(attr[0]-'a'+'A', r.link.result, decision.Node(node))
		r.set(parent, attr, id)
	}
	return id
}

func (r *results) item(attr string, index int, activation float64) (id wm.Value) {
	if !r.full() {
		id = r.engine.NewObject('R', r.link.result, 0)
		r.answer(r.link, wm.String(attr), id)
		r.set(id, "rank", wm.Int(int64(index+1)))
		r.set(id, "activation", wm.Float(activation))
	}
	return id
}

// node gives a node's name, and an instance of it. That has no attributes, so it
// stays out of the context until a rule retrieves it.
func (r *results) node(id wm.Value, n graph.Node) {
	r.set(id, "name", wm.String(format.Label(r.g, n)))
	r.object(id, "node", n)
}

func (r *results) path(id wm.Value, steps []vector.Step) {
	for i, step := range steps {
		if i == 0 {
			id = r.object(id, "path", graph.None)
		} else {
			id = r.object(id, "next", graph.None)
			r.set(id, "relation", wm.String(r.g.Text(step.Relation)))
			r.set(id, "direction", wm.String(direction(step.Backward)))
		}
		r.node(id, step.Node)
	}
}

func direction(backward bool) string {
	if backward {
		return "backward"
	}
	return "forward"
}

func (r *results) activations(nodes []vector.Activation, seeds []graph.Node) {
	for i, a := range nodes {
		item := r.item("activated", i, a.Total)
		r.node(item, a.Node)
		for j, seed := range seeds {
			if a.Distance[j] < 0 {
				continue
			}
			from := r.object(item, "from", graph.None)
			r.node(from, seed)
			r.set(from, "partial", wm.Float(a.Partial[j]))
			r.set(from, "impulses", wm.Int(int64(a.Impulses[j])))
			r.set(from, "distance", wm.Int(int64(a.Distance[j])))
		}
	}
}
