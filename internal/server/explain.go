package server

import (
	"context"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// tracedSources is how many of a candidate's sources get a path. Each path
// costs a traversal.
const tracedSources = 8

type candidate struct {
	hit
	About    string         `json:"about" jsonschema:"A line of the node's text"`
	Accesses int64          `json:"accesses"`
	Sources  []contribution `json:"sources" jsonschema:"The nodes of the context that give it anything, the most generous first"`
}

type contribution struct {
	weightedNode
	Spread  float64 `json:"spread"`
	Learned float64 `json:"learned" jsonschema:"The part of spread that comes over a learned association"`
	Path    []step  `json:"path,omitempty" jsonschema:"The strongest path, from the source to the candidate; for the first 8 sources"`
}

type step struct {
	described
	Relation string `json:"relation,omitempty" jsonschema:"Of the link from the step before"`
	Backward bool   `json:"backward,omitempty" jsonschema:"The link was followed against its direction"`
}

type explainResponse struct {
	Results []candidate `json:"results" jsonschema:"Best first"`
	notes
	nextPage
}

func (s *Server) explain(ctx context.Context, in *queryRequest) (out explainResponse, err error) {
	if err := in.settle(); err != nil {
		return out, err
	}
	err = s.withCue(ctx, &in.retrieveRequest, &out.notes, func(one *smem.Session, g view, terms []cue.Term) error {
		if err := atMost("candidates × nodes in the context", in.needed()*len(one.Context()), maxSteps); err != nil {
			return err
		}
		ranking, err := one.Explain(in.needed(), terms...)
		if err != nil {
			return err
		}
		ranking, out.nextPage = cut(ranking, in.Cursor, in.Top)
		out.Results = candidatesOf(ctx, g.Snapshot, ranking, one.Settings().Traversal)
		return ctx.Err()
	})
	return out, err
}

// candidatesOf adds paths to a ranking, until ctx ends.
func candidatesOf(ctx context.Context, g *graph.Snapshot, ranking []smem.Candidate, traversal spread.Settings) []candidate {
	return mapped(ranking, func(c smem.Candidate) candidate {
		sources := make([]contribution, len(c.Sources))
		for i, from := range c.Sources {
			sources[i] = contribution{weightedNode{node{from.Node, from.Name}, from.Strength}, finite(from.Spread), finite(from.Learned), nil}
			if i < tracedSources && ctx.Err() == nil {
				sources[i].Path = stepsOf(g, spread.Path(g, from.Node, c.Node, traversal), traversal.Direction)
			}
		}
		return candidate{hitOf(c.Hit), about(g, c.Node), c.Accesses, sources}
	})
}

// stepsOf names the links along a path.
func stepsOf(g *graph.Snapshot, path []graph.Node, direction spread.Direction) []step {
	steps := mapped(path, func(n graph.Node) step { return step{described: describeNode(g, n)} })
	for i := 1; i < len(path); i++ {
		if direction == spread.Backward {
			steps[i].Relation, _ = format.Between(g, path[i], path[i-1])
			steps[i].Backward = steps[i].Relation != ""
		} else {
			steps[i].Relation, steps[i].Backward = format.Between(g, path[i-1], path[i])
		}
	}
	return steps
}
