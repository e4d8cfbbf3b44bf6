package server

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"github.com/evoke/evoke/bla"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem/graph"
)

// matching is how much of a name or a string a search must match.
type matching string

const (
	matchPart  matching = "part"
	matchStart matching = "start"
	matchWhole matching = "whole"
)

var matchings = []matching{matchPart, matchStart, matchWhole}

type listNodesRequest struct {
	Search string   `json:"search,omitempty" jsonschema:"Only nodes with this text in their name or in a string, in any case"`
	Match  matching `json:"match,omitempty" jsonschema:"Whether the text may be part of a name or string (the default), or must be its start, or the whole"`
	page
}

type nodeList struct {
	Nodes []described `json:"nodes" jsonschema:"In stored order. A search of a large memory may give a short page that is not the last"`
	nextPage
}

func (s *Server) listNodes(ctx context.Context, in *listNodesRequest) (out nodeList, err error) {
	if err := in.settle(); err != nil {
		return out, err
	}
	if in.Match = cmp.Or(in.Match, matchPart); !slices.Contains(matchings, in.Match) {
		return out, notOneOf("match", in.Match, matchings)
	}
	wanted, compare := strings.ToLower(in.Search), strings.Contains
	switch in.Match {
	case matchStart:
		compare = strings.HasPrefix
	case matchWhole:
		compare = strings.EqualFold
	}
	matches := func(text string) bool { return compare(strings.ToLower(text), wanted) }
	out.Nodes = []described{}
	err = s.memory.View(func(g *graph.Snapshot) error {
		first, last := max(1, in.Cursor), int(g.Size().Last)
		for i := first; i <= last; i++ {
			found := mentions(g, graph.Node(i), matches)
			// A slow store gives a short page, in place of no answer.
			if found && len(out.Nodes) == in.Limit || i-first == maxScanned || i > first && i%1024 == 0 && ctx.Err() != nil {
				out.Next = i
				break
			}
			if found {
				out.Nodes = append(out.Nodes, describeNode(g, graph.Node(i)))
			}
		}
		return nil
	})
	return out, err
}

func mentions(g *graph.Snapshot, n graph.Node, matches func(string) bool) bool {
	r := g.Record(n)
	name := g.Text(r.Name)
	return r.Exists && (matches(name) || matches(source.LocalName(name)) || slices.ContainsFunc(r.Attrs, func(a graph.Attr) bool {
		return a.Kind == graph.KindString && matches(g.Value(a).Text())
	}))
}

type getNodeRequest struct {
	Name string `json:"name,omitempty" jsonschema:"The node's name"`
	ID   int    `json:"id,omitempty" jsonschema:"Or its id"`
	page
}

// fact is a constant or a link.
type fact struct {
	Attribute string     `json:"attribute"`
	Value     *constant  `json:"value,omitempty"`
	To        *described `json:"to,omitempty" jsonschema:"The target of a link from this node"`
	From      *described `json:"from,omitempty" jsonschema:"The source of a link to this node"`
	Weight    *float64   `json:"weight,omitempty"`
}

type nodeResponse struct {
	described
	Accesses   int64    `json:"accesses"`
	LastAccess bla.Time `json:"last_access"`
	Facts      []fact   `json:"facts" jsonschema:"Its constants, the links from it, then the links to it"`
	nextPage
}

func (s *Server) getNode(ctx context.Context, in *getNodeRequest) (out nodeResponse, err error) {
	if err := in.settle(); err != nil {
		return out, err
	}
	if (in.Name == "") == (in.ID == 0) || in.ID < 0 || int64(in.ID) > math.MaxUint32 {
		return out, invalidf("give a node's name or its id")
	}
	err = s.view(ctx, func(v view) error {
		g := v.Snapshot
		n, err := v.find(nodeRef{in.Name, graph.Node(in.ID)})
		if err != nil {
			return err
		}
		history, err := s.memory.History(n)
		out = nodeResponse{described: describeNode(g, n), Accesses: history.Count, LastAccess: history.Last(), Facts: []fact{}}
		r := g.Record(n)
		for i := in.Cursor; i < len(r.Attrs)+len(r.Out)+len(r.In); i++ {
			if len(out.Facts) == in.Limit {
				out.Next = i
				break
			}
			out.Facts = append(out.Facts, factAt(g, r, i))
		}
		return err
	})
	return out, err
}

// factAt counts through a record's constants, outgoing links and incoming links.
func factAt(g *graph.Snapshot, r graph.Record, i int) fact {
	if i < len(r.Attrs) {
		return fact{Attribute: g.Text(r.Attrs[i].Name), Value: new(constant(g.Value(r.Attrs[i])))}
	}
	if i -= len(r.Attrs); i < len(r.Out) {
		l := r.Out[i]
		return fact{Attribute: g.Text(l.Relation), To: new(describeNode(g, l.Node)), Weight: &l.Weight}
	}
	l := r.In[i-len(r.Out)]
	return fact{Attribute: g.Text(l.Relation), From: new(describeNode(g, l.Node)), Weight: &l.Weight}
}
