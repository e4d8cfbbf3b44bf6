package source

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread/constrained"
)

// Attributes is Attribute for several. The error lists every one that fails.
func Attributes(g *graph.Snapshot, texts []string) ([]string, error) {
	return attributesBut(g, texts, nil)
}

// attributesBut takes the names in asTheyAre without looking for them.
func attributesBut(g *graph.Snapshot, texts, asTheyAre []string) ([]string, error) {
	names, errs := slices.Clone(texts), make([]error, len(texts))
	for i, text := range texts {
		if !slices.Contains(asTheyAre, text) {
			names[i], errs[i] = Attribute(g, text)
		}
	}
	return names, errors.Join(errs...)
}

// Constraints returns settings in which each relation has its full name.
func Constraints(g *graph.Snapshot, s constrained.Settings) (constrained.Settings, error) {
	var errs []error
	resolve := func(key string, texts, asTheyAre []string) []string {
		names, err := attributesBut(g, texts, asTheyAre)
		if err != nil {
			errs = append(errs, fmt.Errorf("%s: %w", key, err))
		}
		return names
	}
	// No graph has all the relations that the default hierarchy knows.
	h, usual := &s.Hierarchy, constrained.DefaultSettings().Hierarchy
	h.Subclass = resolve("hierarchy.subclass", h.Subclass, usual.Subclass)
	h.Instance = resolve("hierarchy.instance", h.Instance, usual.Instance)
	h.Mirrors = resolve("hierarchy.mirrors", h.Mirrors, usual.Mirrors)
	s.Crossing = resolve("crossing", s.Crossing, nil)

	texts, weights := slices.Sorted(maps.Keys(s.Weights)), map[string]float64{}
	for i, name := range resolve("weights", texts, nil) {
		if _, twice := weights[name]; twice && name != "" {
			errs = append(errs, fmt.Errorf("weights: the relation %q is given twice", name))
		}
		weights[name] = s.Weights[texts[i]]
	}
	s.Weights = weights
	return s, errors.Join(errs...)
}

// Caption returns a short name for people: a local name without the escapes of
// a URL, and after it a label that says more, or the first word of a synset.
func Caption(g *graph.Snapshot, n graph.Node) string {
	name := LocalName(format.Label(g, n))
	// In a sense key, % is no escape.
	if plain, err := url.PathUnescape(name); err == nil && plain != name && constants(g, n, senseWord) == nil {
		name = strings.ToValidUTF8(plain, "\uFFFD")
	}
	said := constants(g, n, labels...)
	if member := g.Symbol("member"); member != 0 && said == nil {
		if links := g.Out(n); len(links) > 0 && links[0].Relation == member {
			said = constants(g, links[0].Node, senseWord)
		}
	}
	if said == nil || slices.Contains(said, name) {
		return name
	}
	return fmt.Sprintf("%s (%s)", name, said[0])
}

const senseWord = "word-string"

// constants returns the text of n's values, without reading its links from a store.
func constants(g *graph.Snapshot, n graph.Node, attributes ...string) (texts []string) {
	for _, a := range g.Attrs(n) {
		if slices.Contains(attributes, g.Text(a.Name)) {
			texts = append(texts, g.Value(a).String())
		}
	}
	return texts
}
