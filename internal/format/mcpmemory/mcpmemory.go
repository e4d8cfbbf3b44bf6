// Package mcpmemory reads the file of MCP's reference memory server: JSON
// Lines, each an entity or a relation. It also reads what that server's tool
// read_graph returns.
package mcpmemory

import (
	"cmp"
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

var firstLine = regexp.MustCompile(`^[\s\[]*\{([^{}]*"type"\s*:\s*"(entity|relation)"|\s*"entities"\s*:\s*\[\s*\{[^{}]*"entityType")`)

// Begins reports whether head looks like the start of such a file.
func Begins(head []byte) bool { return firstLine.Match(head) }

// Read adds a node for each entity and a link for each relation. A field that
// the reference server does not write, as its forks do, becomes an attribute
// of an entity, and is a mistake in a relation, which has nowhere to keep it.
func Read(b *graph.Builder, lines iter.Seq2[*yamldoc.Node, error]) error {
	r := reader{b: b}
	for line, err := range lines {
		r.Add(err)
		if line.Get("entities") == nil {
			r.records(line, "")
			continue
		}
		r.Keys(line, "a graph", "entities", "relations")
		r.records(line.Get("entities"), "entity")
		r.records(line.Get("relations"), "relation")
	}
	return r.Err()
}

// records reads a record, or a list of them, which are of the given kind unless they say.
func (r *reader) records(all *yamldoc.Node, kind string) {
	for _, record := range all.List() {
		switch cmp.Or(r.Text(record.Get("type"), "the type"), kind) {
		case "entity":
			r.entity(record)
		case "relation":
			r.Keys(record, "a relation", "type", "from", "to", "relationType")
			from, to := r.b.Node(r.required(record, "from")), r.b.Node(r.required(record, "to"))
			r.b.Link(from, r.b.Symbol(r.required(record, "relationType")), to)
		default:
			r.Addf(record.Pos, `the line's "type" must be "entity" or "relation"`)
		}
	}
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
