// Package yamlfacts reads and writes facts in YAML, and reads them in JSON:
//
//	river:
//	  word: [river, stream]                    # two values
//	  near: {node: river-bank, weight: 2}      # a link
//	  source: {height: 1200}                   # a link to a node without a name
package yamlfacts

import (
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/smem/graph"
)

// The keys that have a meaning of their own.
const (
	knowledgeKey = "knowledge"
	nodeKey      = "node"
	weightKey    = "weight"
)

// Read adds the facts to b: a mapping from names to nodes, or a list of nodes.
// The error lists every mistake.
func Read(b *graph.Builder, facts *yamldoc.Node, notes format.Notes) error {
	r := reader{b: b, notes: notes}
	r.facts(facts)
	return r.finish()
}

// ReadDocuments is Read for the documents of a file, in each of which the facts
// may stand under the key "knowledge", as they do in an agent.
func ReadDocuments(b *graph.Builder, documents iter.Seq2[*yamldoc.Node, error], notes format.Notes) error {
	r := reader{b: b, notes: notes}
	for root, err := range documents {
		r.Add(err)
		r.facts(r.unwrap(root))
	}
	return r.finish()
}

type reader struct {
	yamldoc.Checker
	b     *graph.Builder
	notes format.Notes
	names []string
	// Links wait until every node is declared, so that nodes are stored in file order.
	links []link
}

type link struct {
	from             graph.Node
	relation, target graph.Symbol
	weight           float64
	pos              diag.Pos
}

func (r *reader) unwrap(root *yamldoc.Node) *yamldoc.Node {
	facts := root.Get(knowledgeKey)
	if facts == nil {
		return root
	}
	var others []string
	for _, p := range root.Pairs {
		if p.Key.Text != knowledgeKey {
			others = append(others, p.Key.Text)
		}
	}
	if len(others) > 0 {
		r.notes.Addf(root.Pos, "only the facts under %q are read, not %.200s", knowledgeKey, strings.Join(others, ", "))
	}
	return facts
}

func (r *reader) facts(all *yamldoc.Node) {
	switch {
	case all.IsEmpty():
	case all.Kind == yamldoc.Mapping:
		for _, p := range all.Pairs {
			r.describe(r.declare(p.Key), p.Key.Text, p.Value)
		}
	case all.Kind == yamldoc.Sequence:
		for i, item := range all.Items {
			r.listed(item, i)
		}
	default:
		r.Want(all, "the facts", "a mapping from each node's name to its attributes")
	}
}

func (r *reader) name(n *yamldoc.Node) string {
	name := r.Text(n, "a node's name")
	if n.Kind == yamldoc.String && name == "" {
		r.Addf(n.Pos, "a node's name cannot be empty")
	}
	return name
}

func (r *reader) declare(name *yamldoc.Node) graph.Node {
	r.names = append(r.names, name.Text)
	return r.b.Node(r.name(name))
}

// listed reads an item of a list of nodes, whose name may be under the key "node".
func (r *reader) listed(item *yamldoc.Node, index int) {
	name := item.Get(nodeKey)
	if name == nil {
		made := anonymous(item, "", "", index)
		r.describe(r.b.Node(made), made, item)
		return
	}
	rest := *item
	rest.Pairs = slices.DeleteFunc(slices.Clone(item.Pairs), func(p yamldoc.Pair) bool { return p.Key.Text == nodeKey })
	r.describe(r.declare(name), name.Text, &rest)
}

// describe reads a node's attributes: a mapping, or a list of mappings, which
// can put links of different relations in any order.
func (r *reader) describe(n graph.Node, name string, body *yamldoc.Node) {
	if body.Kind == yamldoc.Null {
		return
	}
	if looksLikeRecords(body.Items) {
		r.notes.Addf(body.Pos, "the mappings in this list all describe one node, %q; for a node each, put the list under %q", name, knowledgeKey)
	}
	for _, part := range body.List() {
		if part.Kind != yamldoc.Mapping {
			r.Want(part, fmt.Sprintf("the node %q", name), "a mapping (attribute: value)")
		}
		for _, p := range part.Pairs {
			attribute := r.b.Symbol(p.Key.Text)
			for i, value := range p.Value.List() {
				if value.Kind == yamldoc.Mapping && value.Get(nodeKey) == nil {
					r.nested(n, attribute, anonymous(value, name, p.Key.Text, i), value)
				} else {
					r.value(n, attribute, value)
				}
			}
		}
	}
}

// looksLikeRecords reports whether a list's first two mappings begin with the
// same constant's attribute, as in {"people": [{"name": ...}, {"name": ...}]}.
func looksLikeRecords(items []*yamldoc.Node) bool {
	if len(items) < 2 || len(items[0].Pairs) == 0 || len(items[1].Pairs) == 0 {
		return false
	}
	a, b := items[0].Pairs[0], items[1].Pairs[0]
	return a.Key.Text == b.Key.Text && a.Value.IsScalar() && b.Value.IsScalar()
}

func (r *reader) nested(from graph.Node, relation graph.Symbol, name string, body *yamldoc.Node) {
	r.links = append(r.links, link{from, relation, r.b.Symbol(name), 1, body.Pos})
	r.describe(r.b.Node(name), name, body)
}

func (r *reader) value(n graph.Node, attribute graph.Symbol, v *yamldoc.Node) {
	switch {
	case v.IsEmpty():
	case v.Kind == yamldoc.Int:
		r.b.Add(n, attribute, graph.Int(v.Int))
	case v.Kind == yamldoc.Float:
		r.b.Add(n, attribute, graph.Float(v.Float))
	case v.Kind == yamldoc.Sequence:
		r.Addf(v.Pos, "a value of %q cannot be a list inside a list", r.b.Text(attribute))
	case v.Kind == yamldoc.Mapping:
		r.link(n, attribute, v)
	default:
		r.b.Add(n, attribute, graph.String(v.Text))
	}
}

func (r *reader) link(from graph.Node, relation graph.Symbol, v *yamldoc.Node) {
	r.Keys(v, "a link", nodeKey, weightKey)
	weight := 1.0
	if w := v.Get(weightKey); w != nil {
		weight = r.Float(w, "a weight")
	}
	targets := v.Get(nodeKey)
	if targets.IsEmpty() {
		r.Addf(v.Pos, "the link names no node")
	}
	for _, target := range targets.List() {
		r.links = append(r.links, link{from, relation, r.b.Symbol(r.name(target)), weight, target.Pos})
	}
}

// maxNotes bounds the notes about nodes that are only linked to: past a few,
// they are the file's style and no slip.
const maxNotes = 5

func (r *reader) finish() error {
	undeclared := 0
	for _, l := range r.links {
		name := r.b.Text(l.target)
		if undeclared < maxNotes && name != "" && r.b.Find(name) == graph.None {
			undeclared++
			r.notes.Addf(l.pos, "the node %q is linked to, but not described here%s", name, diag.DidYouMean(name, slices.Values(r.names)))
		}
		if err := r.b.LinkWeighted(l.from, l.relation, r.b.Node(name), l.weight); err != nil {
			r.Addf(l.pos, "%w", err)
		}
	}
	return r.Err()
}

// anonymous names a node by what it holds and where it hangs.
func anonymous(body *yamldoc.Node, parent, attribute string, index int) string {
	d := format.NewDigest()
	fmt.Fprintf(d, "%q%q%d", parent, attribute, index)
	digest(d, body)
	return format.AnonymousPrefix + d.String()
}

func digest(w io.Writer, n *yamldoc.Node) {
	fmt.Fprintf(w, "(%d%q", n.Kind, n.Text)
	for _, item := range n.Items {
		digest(w, item)
	}
	for _, p := range n.Pairs {
		fmt.Fprintf(w, "%q", p.Key.Text)
		digest(w, p.Value)
	}
	fmt.Fprint(w, ")")
}
