package server

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/tasks/connect"
	"github.com/evoke/evoke/tasks/recommend"
)

// maxSeeds bounds the nodes that activate and connect start from, or avoid. Each
// activated node has a vector with a place for every seed.
const maxSeeds = 100

// namesOf looks nodes up within the request's time, and returns names that the
// tasks will find at once.
func (s *Server) namesOf(ctx context.Context, field string, refs []nodeRef) (names []string, err error) {
	err = s.view(ctx, func(g view) error {
		nodes, err := g.findAll(field, refs)
		names = mapped(nodes, func(n graph.Node) string { return format.Label(g.Snapshot, n) })
		return err
	})
	return names, err
}

// readSettings gives a task its settings as JSON, which is also YAML.
func readSettings(text json.RawMessage, read func(file string, data []byte) error) error {
	if len(text) == 0 {
		return nil
	}
	if err := read("settings", text); err != nil {
		return invalidf("%v", err)
	}
	return nil
}

// taskFailure classifies the error of a task. They only read, so what is not the
// store's fault is the request's.
func taskFailure(err error) error {
	if err == nil || failureOf(err).Code != codeInternal || errors.As(err, new(graph.ReadError)) {
		return err
	}
	return invalidf("%v", err)
}

type recommendRequest struct {
	Seeds    []sourceRef     `json:"seeds" jsonschema:"A seed's strength is its initial activation"`
	Settings json.RawMessage `json:"settings,omitempty" jsonschema:"As in the settings file of evoke recommend"`
	rankPage
}

type recommendResponse struct {
	recommend.Report
	nextPage
}

func (s *Server) recommend(ctx context.Context, in *recommendRequest) (out recommendResponse, err error) {
	request := recommend.NewRequest()
	if err := cmp.Or(in.settle(), readSettings(in.Settings, request.Read), atMost("nodes to avoid", len(request.Avoid), maxSeeds)); err != nil {
		return out, err
	}
	names, err := s.namesOf(ctx, "seeds", mapped(in.Seeds, func(seed sourceRef) nodeRef { return seed.node }))
	if err != nil {
		return out, err
	}
	for i, name := range names {
		request.Seeds = append(request.Seeds, recommend.Seed{Name: name, Activation: in.Seeds[i].strength})
	}
	request.Settings.Top, request.Settings.MaxNodes = in.needed(), min(request.Settings.MaxNodes, maxTouched)
	out.Report, err = recommend.Run(ctx, s.memory, request)
	out.Results, out.nextPage = cut(out.Results, in.Cursor, in.Top)
	return out, taskFailure(err)
}

type activateRequest struct {
	Query string `json:"query" jsonschema:"As for evoke activate: (node(name='a'); node(name='b')); SAProperties: Th:0.1; MaxIteration=2"`
	rankPage
}

type activateResponse struct {
	connect.Activations
	nextPage
}

func (s *Server) activate(ctx context.Context, in *activateRequest) (out activateResponse, err error) {
	const longestQuery = 8 << 10
	if err := cmp.Or(in.settle(), atMost("bytes in the query", len(in.Query), longestQuery)); err != nil {
		return out, err
	}
	query, err := connect.ParseQuery(in.Query)
	if err != nil {
		return out, taskFailure(err)
	}
	query.Settings.Top, query.Settings.MaxNodes = in.needed(), min(query.Settings.MaxNodes, maxTouched)
	out.Activations, err = connect.Activate(ctx, s.memory, query)
	out.Results, out.nextPage = cut(out.Results, in.Cursor, in.Top)
	return out, taskFailure(err)
}

type connectRequest struct {
	Nodes    []nodeRef       `json:"nodes" jsonschema:"Two or more"`
	Settings json.RawMessage `json:"settings,omitempty" jsonschema:"As in the settings file of evoke connect"`
	rankPage
}

// connectResponse pages the paths and the connecting nodes together.
type connectResponse struct {
	connect.Report
	nextPage
}

func (s *Server) connect(ctx context.Context, in *connectRequest) (out connectResponse, err error) {
	request := connect.NewRequest()
	if err := cmp.Or(in.settle(), readSettings(in.Settings, request.Read)); err != nil {
		return out, err
	}
	names, err := s.namesOf(ctx, "nodes", in.Nodes)
	request.Nodes = append(request.Nodes, names...)
	pairs := len(request.Nodes) * (len(request.Nodes) - 1) / 2
	err = cmp.Or(err, atMost("nodes to connect or avoid", len(request.Nodes)+len(request.Avoid), maxSeeds), atMost("pairs of nodes × paths", pairs*in.needed(), maxRank))
	if err != nil {
		return out, err
	}
	request.Settings.Top, request.Settings.MaxNodes = in.needed(), min(request.Settings.MaxNodes, maxTouched)
	out.Report, err = connect.Run(ctx, s.memory, request)
	var morePaths, moreNodes nextPage
	out.Paths, morePaths = cut(out.Paths, in.Cursor, in.Top)
	out.Connecting, moreNodes = cut(out.Connecting, in.Cursor, in.Top)
	out.nextPage = cmp.Or(morePaths, moreNodes)
	return out, taskFailure(err)
}
