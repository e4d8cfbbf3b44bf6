// Package connect runs SGDB's activation queries on a memory, and finds and
// draws the connections between nodes.
//
// It is package spread/vector with names in place of nodes. A node or a relation
// may be given by an unambiguous local name, and a node by its label. Finding
// those takes a pass over the names, which full names are spared.
// A store of over a million strings that is read on demand is not searched.
package connect

import (
	"context"
	"errors"
	"slices"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/settings"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/vector"
)

// Request asks how two or more nodes are connected.
type Request struct {
	Nodes    []string
	Avoid    []string // nodes that no path may go through
	Settings vector.Settings
}

// NewRequest returns a request for the 10 best paths between each pair of nodes.
// It starts with the paper's two iterations, and may deepen to six.
func NewRequest(nodes ...string) Request {
	r := Request{Nodes: nodes, Settings: vector.DefaultSettings()}
	r.Settings.Top, r.Settings.Deepen = 10, 4
	return r
}

// Read changes what a YAML or JSON document sets, and leaves the rest. Errors
// call the document file. After an error, r is as it was.
func (r *Request) Read(file string, data []byte) error {
	text, err := textio.Decode(file, data)
	if err != nil {
		return err
	}
	doc, err := yamldoc.Parse(file, text)
	if err != nil {
		return err
	}
	var c yamldoc.Checker
	next := *r
	nodes := settings.Names("nodes", &next.Nodes, "The nodes to connect")
	settings.Connect(&next.Settings).With(nodes, settings.Avoid(&next.Avoid)).Read(&c, doc, "the settings")
	if err := c.Err(); err != nil {
		return err
	}
	*r = next
	return nil
}

// Report holds the connections between some nodes.
type Report struct {
	Initial []string `json:"initial"` // the nodes' full names, in the order of the vectors
	Paths   []Path   `json:"paths"`   // the best first
	// Connecting holds the nodes that several initial nodes reached: first those
	// that the most did, and then the most active.
	Connecting []Activation `json:"connecting"`
	Stats      vector.Stats `json:"stats"`
}

// Path leads from one initial node to a later one.
type Path struct {
	Nodes       []string  `json:"nodes"`
	Labels      []string  `json:"labels"`      // of the nodes, for people
	Activations []float64 `json:"activations"` // of the nodes
	Links       []Link    `json:"links"`       // link i joins nodes i and i+1
	Activation  float64   `json:"activation"`  // the sum over the nodes
}

// Link is one link of a path.
type Link struct {
	Relation string `json:"relation"`
	Backward bool   `json:"backward"` // it points against the path
}

// Run answers a request.
func Run(ctx context.Context, mem *smem.Memory, r Request) (report Report, err error) {
	err = mem.View(func(g *graph.Snapshot) error {
		seeds, seedsErr := source.Nodes(g, r.Nodes)
		s, err := resolve(g, r.Settings, r.Avoid)
		if err := errors.Join(seedsErr, err); err != nil {
			return err
		}
		found, err := vector.Connect(ctx, g, seeds, s)
		if err != nil {
			return err
		}
		var named []graph.Node
		for _, p := range found.Paths {
			for _, step := range p.Steps {
				named = append(named, step.Node)
			}
		}
		for _, a := range found.Nodes {
			named = append(named, a.Node)
		}
		g.Prefetch(named)
		report = Report{Initial: namesOf(g, seeds), Paths: make([]Path, len(found.Paths)), Stats: found.Stats}
		for i, p := range found.Paths {
			report.Paths[i] = describePath(g, p)
		}
		report.Connecting, err = describe(ctx, g, found.Nodes)
		return err
	})
	return report, err
}

func resolve(g *graph.Snapshot, s vector.Settings, avoid []string) (vector.Settings, error) {
	nodes, nodesErr := source.Nodes(g, avoid)
	types, err := source.Attributes(g, s.Types)
	s.Types, s.Avoid = types, slices.Concat(s.Avoid, nodes)
	return s, errors.Join(nodesErr, err)
}

func namesOf(g *graph.Snapshot, nodes []graph.Node) []string {
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i] = format.Label(g, n)
	}
	return names
}

func describePath(g *graph.Snapshot, p vector.Path) Path {
	path := Path{Activation: p.Activation}
	for i, step := range p.Steps {
		path.Nodes, path.Labels = append(path.Nodes, format.Label(g, step.Node)), append(path.Labels, source.Caption(g, step.Node))
		if path.Activations = append(path.Activations, step.Activation); i > 0 {
			path.Links = append(path.Links, Link{g.Text(step.Relation), step.Backward})
		}
	}
	return path
}
