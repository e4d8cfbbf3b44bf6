package server

import (
	"context"
	"fmt"
	"strings"

	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem/graph"
)

// view is the facts as one request sees them.
type view struct {
	*graph.Snapshot
	expired func() error // non-nil once the request has run out of time
}

func (s *Server) view(ctx context.Context, read func(view) error) error {
	return s.memory.View(func(g *graph.Snapshot) error { return read(view{g, ctx.Err}) })
}

// find returns the node that a request means. A name that is not exact costs a
// scan, so a request cannot go on asking for those past its time.
func (g view) find(r nodeRef) (graph.Node, error) {
	switch {
	case !r.given():
		return graph.None, invalidf("a node is missing")
	case r.name == "" && !g.Exists(r.id):
		return graph.None, failf(codeNoNode, "there is no node %s", r)
	case r.name == "":
		return r.id, nil
	}
	if err := g.expired(); err != nil {
		return graph.None, err
	}
	return source.Node(g.Snapshot, r.name)
}

func (g view) findAll(field string, refs []nodeRef) (nodes []graph.Node, err error) {
	if err := atMost(field, len(refs), maxTerms); err != nil {
		return nil, err
	}
	nodes = make([]graph.Node, len(refs))
	for i, r := range refs {
		if nodes[i], err = g.find(r); err != nil {
			return nil, fmt.Errorf("%s: %w", field, err)
		}
	}
	return nodes, nil
}

// described is a node, with enough for a person to recognize it.
type described struct {
	node
	About string `json:"about" jsonschema:"A line of the node's text"`
}

func describeNode(g *graph.Snapshot, n graph.Node) described {
	return described{nodeOf(g, n), about(g, n)}
}

const (
	aboutRunes  = 160
	aboutValues = 6
)

// about returns the start of a node's constants.
func about(g *graph.Snapshot, n graph.Node) string {
	text := aboutWordNet(g, n)
	if attrs := g.Attrs(n); text == "" {
		text = strings.Join(mapped(attrs[:min(aboutValues, len(attrs))], func(a graph.Attr) string {
			return fmt.Sprintf("%.*s", aboutRunes, g.Value(a))
		}), " · ")
	}
	if line := []rune(text); len(line) >= aboutRunes {
		return string(line[:aboutRunes-1]) + "…"
	}
	return text
}

// aboutWordNet tells a sense or a synset by its synonyms and what it is a kind
// of, since WordNet's names and constants do not. For other nodes it gives "".
func aboutWordNet(g *graph.Snapshot, n graph.Node) string {
	if g.Symbol(wordnet.WordAttribute) == 0 {
		return ""
	}
	if meanings := g.Values(n, wordnet.MeaningRelation); len(meanings) > 0 {
		n = meanings[0].Node()
	}
	text := synonyms(g, n, aboutValues)
	for _, relation := range []string{"hypernym", "instance-hypernym"} {
		if kinds := g.Values(n, relation); text != "" && len(kinds) > 0 {
			return text + " (" + synonyms(g, kinds[0].Node(), 1) + ")"
		}
	}
	return text
}

func synonyms(g *graph.Snapshot, synset graph.Node, most int) string {
	var words []string
	members := g.Values(synset, wordnet.MemberRelation)
	for _, member := range members[:min(most, len(members))] {
		for _, word := range g.Values(member.Node(), wordnet.WordAttribute) {
			words = append(words, strings.ReplaceAll(word.Text(), "_", " "))
		}
	}
	return strings.Join(words, ", ")
}
