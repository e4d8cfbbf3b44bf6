// Package mcpmemory reads the file of MCP's reference memory server: JSON
// Lines, each an entity or a relation.
package mcpmemory

import (
	"iter"
	"regexp"
	"slices"

	"github.com/evoke/evoke/internal/yamldoc"
	"github.com/evoke/evoke/smem/graph"
)

// The attributes that an entity's node gets.
const (
	TypeAttribute        = "type"
	ObservationAttribute = "observation"
)

var firstLine = regexp.MustCompile(`^\s*\{[^{}\n]*"type"\s*:\s*"(entity|relation)"`)

// Begins reports whether head looks like the start of such a file.
func Begins(head []byte) bool { return firstLine.Match(head) }

// Read adds a node for each entity and a link for each relation. A field that
// the reference server does not write, as its forks do, becomes an attribute
// of an entity, and is a mistake in a relation, which has nowhere to keep it.
func Read(b *graph.Builder, lines iter.Seq2[*yamldoc.Node, error]) error {
	r := reader{b: b}
	for line, err := range lines {
		if r.Add(err); line == nil {
			continue
		}
		switch kind := line.Get("type"); {
		case kind != nil && kind.Text == "entity":
			r.entity(line)
		case kind != nil && kind.Text == "relation":
			r.Keys(line, "a relation", "type", "from", "to", "relationType")
			b.Link(b.Node(r.required(line, "from")), b.Symbol(r.required(line, "relationType")), b.Node(r.required(line, "to")))
		default:
			r.Addf(line.Pos, `the line's "type" must be "entity" or "relation"`)
		}
	}
	return r.Err()
}

type reader struct {
	yamldoc.Checker
	b *graph.Builder
}

func (r *reader) required(line *yamldoc.Node, key string) string {
	if v := line.Get(key); v != nil && v.Text != "" {
		return v.Text
	}
	r.Addf(line.Pos, "the line needs text as its %q", key)
	return ""
}

func (r *reader) entity(line *yamldoc.Node) {
	n := r.b.Node(r.required(line, "name"))
	for _, p := range line.Pairs {
		attribute := p.Key.Text
		switch {
		case slices.Contains([]string{"type", "name"}, attribute):
			continue
		case attribute == "entityType":
			attribute = TypeAttribute
		case attribute == "observations":
			attribute = ObservationAttribute
		}
		for _, value := range p.Value.List() {
			r.b.Add(n, r.b.Symbol(attribute), graph.String(r.Text(value, p.Key.Text)))
		}
	}
}
