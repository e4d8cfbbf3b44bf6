package agent

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/constrained"
	"github.com/evoke/evoke/spread/vector"
	"github.com/evoke/evoke/wm"
)

// The commands that spread over the graph, and the words of their requests.
var (
	recommendWord  = wm.String("recommend")
	activateWord   = wm.String("activate")
	connectWord    = wm.String("connect")
	fromWord       = wm.String("from")
	avoidWord      = wm.String("avoid")
	nodeWord       = wm.String("node")
	activationWord = wm.String("activation")
)

// defaultTop keeps a result small enough for working memory.
const defaultTop = 10

// request is the object under one of those commands. Its attributes other than
// ^from and ^avoid are the settings that YAML files have.
type request struct {
	seeds []constrained.Seed
	avoid []graph.Node
}

func (r request) nodes() []graph.Node {
	nodes := make([]graph.Node, len(r.seeds))
	for i, s := range r.seeds {
		nodes[i] = s.Node
	}
	return nodes
}

// spreading serves a command: it reads the request into table's settings, and
// answers with success if run reports that it has put results on the link.
func (a *Agent) spreading(l *link, name wm.Value, table settings.Table, run func(context.Context, *graph.Snapshot, request) (bool, error)) error {
	id := l.first(name)
	if !id.IsIdentifier() {
		return badf("^%s needs an object with ^from, not %s", name, id)
	}
	return a.memory.View(func(g *graph.Snapshot) error {
		var found bool
		r, err := a.readRequest(g, id, table)
		if err == nil {
			found, err = run(cmp.Or(a.running, context.Background()), g, r)
		}
		switch {
		case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
			l.version, l.asked = math.MaxUint64, shape{} // If the run goes on, the command is new.
			return nil
		case errors.As(err, new(unknownNode)), errors.Is(err, vector.ErrTooManyNodes):
			a.warn(err) // The request was sound, so it only fails.
		case errors.As(err, new(graph.ReadError)):
			return err
		case err != nil:
			return badf("^%s: %w", name, err)
		}
		outcome := failureWord
		if found {
			outcome = successWord
		}
		a.answer(l, outcome, id)
		return nil
	})
}

// unknownNode is a seed that memory does not have.
type unknownNode struct{ error }

func (a *Agent) readRequest(g *graph.Snapshot, id wm.Value, table settings.Table) (r request, err error) {
	var c yamldoc.Checker
	doc := a.asYAML(id, 2)
	doc.Pairs = slices.DeleteFunc(doc.Pairs, func(p yamldoc.Pair) bool { return p.Key.Text == "from" || p.Key.Text == "avoid" })
	if table.With(settings.Key{Name: "from"}, settings.Key{Name: "avoid"}).Read(&c, doc, "the request"); c.Err() != nil {
		return r, c.Err()
	}
	for _, f := range a.engine.AppendFields(nil, id) {
		if f.Attr != fromWord && f.Attr != avoidWord {
			continue
		}
		seed, err := a.seed(g, f.Value)
		if err != nil {
			return r, err
		}
		if f.Attr == avoidWord {
			r.avoid = append(r.avoid, seed.Node)
		} else {
			r.seeds = append(r.seeds, seed)
		}
	}
	if len(r.seeds) == 0 {
		return r, errors.New("it has no ^from")
	}
	return r, nil
}

// seed reads an instance, a name, or an object with ^node and perhaps
// ^activation, as an earlier result is.
func (a *Agent) seed(g *graph.Snapshot, v wm.Value) (s constrained.Seed, err error) {
	s.Activation = 1
	if v.IsIdentifier() && a.Node(v) == graph.None {
		if value := a.engine.Value(v, activationWord); !value.IsZero() {
			s.Activation, _ = value.Number()
		}
		if v = a.engine.Value(v, nodeWord); v.IsZero() || v.IsIdentifier() && a.Node(v) == graph.None {
			return s, errors.New("a node must be a name, a retrieved node, or an object with ^node")
		}
	}
	switch s.Node = a.node(g, v); {
	case g.Exists(s.Node):
		return s, nil
	case v.IsIdentifier():
		err = graph.ErrNoNode
	default:
		if s.Node, err = source.Node(g, v.String()); err == nil {
			return s, nil
		}
	}
	return s, unknownNode{err}
}

// asYAML returns a value as a YAML file would hold it, to so many levels of
// objects. An attribute with several values is a list.
func (a *Agent) asYAML(v wm.Value, levels int) *yamldoc.Node {
	if !v.IsIdentifier() {
		return yamldoc.NewString(v.String())
	}
	object := yamldoc.NewMapping()
	if levels == 0 {
		return object
	}
	for _, f := range a.engine.AppendFields(nil, v) {
		switch value, had := a.asYAML(f.Value, levels-1), object.Get(f.Attr.String()); {
		case had == nil:
			object.Set(f.Attr.String(), value)
		case had.Kind == yamldoc.Sequence:
			had.Items = append(had.Items, value)
		default:
			*had = *yamldoc.NewSequence(new(*had), value)
		}
	}
	return object
}
