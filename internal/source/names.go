package source

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/format/rdf"
	"github.com/evoke/evoke/internal/format/rdfgraph"
	"github.com/evoke/evoke/smem/graph"
)

// What can be wrong with a name.
var (
	ErrUnknown   = errors.New("unknown")
	ErrAmbiguous = errors.New("ambiguous")
)

const (
	maxSuggestions = 3
	maxListed      = 10
	// maxSearched is the most strings that are read from a store to find one name.
	maxSearched = 1_000_000
)

var errUnsearched = errors.New("the store is too large to search")

// searchable reports whether all of g's strings may be read. To read only some
// would let an ambiguous name pass for a clear one.
func searchable(g *graph.Snapshot) bool { return !g.OnDemand() || g.Size().Symbols <= maxSearched }

var labels = []string{rdf.RDFS + "label", "http://www.w3.org/2004/02/skos/core#prefLabel"}

// Node returns the node that text stands for. That is the first of these that
// fits any: its name; an IRI's local name; its label; its name without the
// escapes of a URL; and for a node without a name, "@" and its number.
//
// A very large store is not searched for local or unescaped names.
func Node(g *graph.Snapshot, text string) (graph.Node, error) { return (&finder{g: g}).node(text) }

func (f *finder) node(text string) (graph.Node, error) {
	g := f.g
	if n := g.Find(text); n != graph.None {
		return n, nil
	}
	if iri := spelledIRI(text); iri != "" && g.Find(iri) != graph.None {
		return g.Find(iri), nil
	}
	f.readStrings()
	for _, find := range []func(string) []graph.Node{f.byLocalName, f.byLabel, f.byUnescapedName, f.byNumber} {
		switch found := f.narrow(find(text), text); len(found) {
		case 0:
		case 1:
			return found[0], nil
		default:
			return graph.None, ambiguous("node", text, namesOf(g, found))
		}
	}
	if !searchable(g) {
		return graph.None, fmt.Errorf("%w node %q; %w, so give its full name or its label", ErrUnknown, text, errUnsearched)
	}
	return graph.None, fmt.Errorf("%w node %q%s", ErrUnknown, text, diag.Hint(f.suggest(text)))
}

// narrow prefers, of several nodes, those that have text as a label, and then
// those that are described and not just mentioned: schema.org's own Person to
// the other vocabularies' that it points to.
func (f *finder) narrow(found []graph.Node, text string) []graph.Node {
	if len(found) < 2 {
		return found
	}
	labelled := f.byLabel(text)
	for _, lacks := range []func(graph.Node) bool{
		func(n graph.Node) bool { _, has := slices.BinarySearch(labelled, n); return !has },
		func(n graph.Node) bool { return len(f.g.Attrs(n))+len(f.g.Out(n)) == 0 },
	} {
		if rest := slices.DeleteFunc(slices.Clone(found), lacks); len(rest) > 0 {
			found = rest
		}
	}
	return found
}

// Nodes is Node for several. The error lists every one that fails.
func Nodes(g *graph.Snapshot, texts []string) ([]graph.Node, error) {
	nodes, errs := make([]graph.Node, len(texts)), make([]error, len(texts))
	f := finder{g: g}
	for i, text := range texts {
		nodes[i], errs[i] = f.node(text)
	}
	return nodes, errors.Join(errs...)
}

// LocalName returns what follows an IRI's namespace. Any other name is its own.
func LocalName(name string) string {
	i := strings.LastIndexAny(name, "#/:")
	if i < 0 || i == len(name)-1 || !strings.Contains(name, "://") && !strings.HasPrefix(name, "urn:") {
		return name
	}
	return name[i+1:]
}

func localNames(names []string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, name := range names {
			if !yield(LocalName(name)) {
				return
			}
		}
	}
}

// spelledIRI returns the IRI that text gives in brackets or after a well-known
// prefix, which takes no search, or else "".
func spelledIRI(text string) string {
	if len(text) > 2 && text[0] == '<' && text[len(text)-1] == '>' {
		return text[1 : len(text)-1]
	}
	if prefix, local, ok := strings.Cut(text, ":"); ok && prefixes[prefix] != "" {
		return prefixes[prefix] + local
	}
	return ""
}

// fitsIRI reports whether text is an IRI's local name: alone, after #, or after
// a prefix that the namespace spells.
func fitsIRI(text, iri string) bool {
	local := LocalName(iri)
	prefix, ok := strings.CutSuffix(text, local)
	if !ok || local == iri || prefix == "" || prefix == "#" {
		return ok && local != iri
	}
	prefix, ok = strings.CutSuffix(prefix, ":")
	namespace := iri[:len(iri)-len(local)]
	return ok && prefixes[prefix] == "" && strings.Contains(namespace, prefix) && !slices.Contains(slices.Collect(maps.Values(prefixes)), namespace)
}

var prefixes = map[string]string{"rdf": rdf.NS, "rdfs": rdf.RDFS, "owl": rdf.OWL, "xsd": rdf.XSD}

// finder searches a graph's strings, not its nodes: a store that is read on
// demand gives those many times faster.
type finder struct {
	g       *graph.Snapshot
	strings []string
}

func (f *finder) readStrings() {
	if f.strings != nil || !searchable(f.g) {
		return
	}
	f.strings = make([]string, f.g.Size().Symbols)
	for i := range f.strings {
		f.strings[i] = f.g.Text(graph.Symbol(i + 1))
	}
}

// named returns the nodes whose names fit, in stored order.
func (f *finder) named(fits func(name string) bool) []graph.Node {
	var found []graph.Node
	for _, s := range f.strings {
		if !fits(s) {
			continue
		}
		if n := f.g.Find(s); n != graph.None {
			found = append(found, n)
		}
	}
	slices.Sort(found)
	return found
}

func (f *finder) byLocalName(text string) []graph.Node {
	return f.named(func(name string) bool { return fitsIRI(text, name) })
}

func (f *finder) byLabel(text string) []graph.Node {
	var found []graph.Node
	for _, label := range labels {
		if key, ok := f.g.Attr(label, graph.String(text)); ok {
			found = f.g.Holders(found, key)
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

func (f *finder) byUnescapedName(text string) []graph.Node {
	title := strings.ReplaceAll(text, " ", "_")
	return f.named(func(name string) bool {
		plain, err := url.PathUnescape(LocalName(name))
		return err == nil && name != "" && (plain == text || plain == title)
	})
}

func (f *finder) byNumber(text string) []graph.Node {
	digits, ok := strings.CutPrefix(text, "@")
	number, err := strconv.ParseUint(digits, 10, 32)
	if n := graph.Node(number); ok && err == nil && f.g.Exists(n) && f.g.Name(n) == "" {
		return []graph.Node{n}
	}
	return nil
}

func namesOf(g *graph.Snapshot, nodes []graph.Node) []string {
	names := make([]string, len(nodes))
	for i, n := range nodes {
		names[i] = format.Label(g, n)
	}
	return names
}

func ambiguous(what, text string, choices []string) error {
	list := strings.Join(choices[:min(len(choices), maxListed)], ", ")
	if len(choices) > maxListed {
		list += fmt.Sprintf(" and %d more", len(choices)-maxListed)
	}
	return fmt.Errorf("the %s %q is %w; it may be %s", what, text, ErrAmbiguous, list)
}

func (f *finder) suggest(text string) []string {
	// A word is not a node of WordNet, but its senses are.
	senses := strings.ToLower(strings.ReplaceAll(text, " ", "_")) + "%"
	if found := f.named(func(name string) bool { return strings.HasPrefix(name, senses) }); len(found) > 0 {
		return namesOf(f.g, found[:min(len(found), maxSuggestions)])
	}
	const maxTried = 50
	var suggestions []string
	for _, near := range diag.Nearest(LocalName(text), localNames(f.strings), maxTried) {
		if len(suggestions) < maxSuggestions && (f.g.Find(near) != graph.None || len(f.byLabel(near))+len(f.byLocalName(near)) > 0) {
			suggestions = append(suggestions, near)
		}
	}
	return suggestions
}

// Attribute returns the attribute or relation that text stands for: the one of
// that name, or an IRI with that local name.
func Attribute(g *graph.Snapshot, text string) (string, error) {
	if isHeld(g, text, graph.Value{}) {
		return text, nil
	}
	if iri := spelledIRI(text); iri != "" && isHeld(g, iri, graph.Value{}) {
		return iri, nil
	}
	if !searchable(g) {
		return "", fmt.Errorf("%w attribute %q; %w, so give its full name", ErrUnknown, text, errUnsearched)
	}
	// To ask a store whether a string is an attribute may take a round trip, so
	// there only the few that look right are asked about.
	var names []string
	for i := range g.Size().Symbols {
		if s := graph.Symbol(i + 1); g.OnDemand() || g.Estimate(graph.Attr{Name: s}) > 0 {
			names = append(names, g.Text(s))
		}
	}
	var found []string
	for _, name := range names {
		if fitsIRI(text, name) && isAttribute(g, name) {
			found = append(found, name)
		}
	}
	switch len(found) {
	case 0:
		return "", fmt.Errorf("%w attribute %q%s", ErrUnknown, text, diag.Hint(suggestAttribute(g, text, names)))
	case 1:
		return found[0], nil
	}
	return "", ambiguous("attribute", text, found)
}

// suggestAttribute returns the local name of the attribute that is nearest to text.
func suggestAttribute(g *graph.Snapshot, text string, names []string) []string {
	const maxTried = 500
	nearest := diag.Nearest(LocalName(text), localNames(names), maxTried)
	bearers := make(map[string][]string, len(nearest))
	for _, near := range nearest {
		bearers[near] = nil
	}
	for _, name := range names {
		if others, ok := bearers[LocalName(name)]; ok {
			bearers[LocalName(name)] = append(others, name)
		}
	}
	for _, near := range nearest {
		if slices.ContainsFunc(bearers[near], func(name string) bool { return isAttribute(g, name) }) {
			return []string{near}
		}
	}
	return nil
}

// isAttribute leaves out the companions that keep RDF's tags.
func isAttribute(g *graph.Snapshot, name string) bool {
	return !strings.Contains(name, rdfgraph.TagMark) && isHeld(g, name, graph.Value{})
}

// isHeld reports whether any node has this value; the zero Value stands for any.
func isHeld(g *graph.Snapshot, attribute string, v graph.Value) bool {
	key, ok := g.Attr(attribute, v)
	return ok && g.Estimate(key) > 0 && (v.Kind() == graph.KindAny || len(g.Holders(nil, key)) > 0)
}
