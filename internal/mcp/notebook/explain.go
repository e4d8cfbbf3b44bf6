package notebook

import (
	"cmp"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// Focus asks to change what a caller is attending to.
type Focus struct {
	Entities []string `json:"entities" jsonschema:"Names of existing entities that the conversation is about now. An empty list clears the focus."`
	Keep     bool     `json:"keep,omitempty" jsonschema:"Add to the present focus, instead of replacing it."`
}

// Focused is the answer to [Focus].
type Focused struct {
	Focus []string `json:"focus" jsonschema:"The entities in focus now, oldest first."`
}

// Focus returns the caller's next focus, and records a use of each entity named.
// When it is full, the oldest entities leave.
func (b *Notebook) Focus(in Focus, focus []string) (out Focused, err error) {
	if err := checkCount("entities", len(in.Entities), 0, maxFocus); err != nil {
		return out, err
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	err = b.read(func(g *graph.Snapshot) error {
		var next, named []graph.Node
		for _, name := range in.Entities {
			n, err := b.need(g, name)
			if err != nil {
				return err
			}
			if !slices.Contains(named, n) {
				named = append(named, n)
			}
		}
		for _, name := range focus {
			if n, err := b.need(g, name); in.Keep && err == nil && !slices.Contains(named, n) {
				next = append(next, n)
			}
		}
		next = append(next, named...)
		out.Focus = labelsOf(g, next[max(0, len(next)-maxFocus):])
		return b.use(g, named...)
	})
	return out, err
}

func labelsOf(g *graph.Snapshot, nodes []graph.Node) []string {
	labels := make([]string, len(nodes))
	for i, n := range nodes {
		labels[i] = format.Label(g, n)
	}
	return labels
}

// Explain asks why entities rank as they do.
type Explain struct {
	Query  string `json:"query,omitempty" jsonschema:"The words that were given to recall."`
	Entity string `json:"entity,omitempty" jsonschema:"Explain this entity alone, wherever it ranks. By default, the best 5."`
}

// Explained is the answer to [Explain].
type Explained struct {
	Entities []Reasons `json:"entities"`
	Focus    []string  `json:"focus,omitempty"`
}

// Reasons are the parts of an entity's score.
type Reasons struct {
	Name    string   `json:"name"`
	Rank    int      `json:"rank" jsonschema:"Its place in the ranking, from 1; 0 if it has none of the words."`
	Score   float64  `json:"score" jsonschema:"words + use + focus."`
	Words   float64  `json:"words" jsonschema:"For the query's words that it has; rare words and its name count most."`
	Use     float64  `json:"use" jsonschema:"For how often and how lately it was used. A logarithm, so often below 0."`
	Focus   float64  `json:"focus" jsonschema:"For how closely it is related to the entities in focus."`
	Matched []string `json:"matched,omitempty" jsonschema:"The query's words that it has."`
	Uses    int64    `json:"uses"`
	Paths   []string `json:"paths,omitempty" jsonschema:"The strongest chain of relations from each of the entities in focus that help it most."`
}

// Explain ranks as [Notebook.Recall] would, and records nothing.
func (b *Notebook) Explain(in Explain, focus []string) (out Explained, err error) {
	if err := checkQuery(in.Query); err != nil {
		return out, err
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	out.Entities = []Reasons{}
	err = b.read(func(g *graph.Snapshot) error {
		b.attend(g, focus)
		out.Focus = labelsOf(g, b.session.Context())
		all, err := b.rank(g, wordsAsked(in.Query), "")
		if err != nil {
			return err
		}
		shown := all[:min(len(all), defaultResults)]
		if in.Entity != "" {
			n, err := b.need(g, in.Entity)
			if err != nil {
				return err
			}
			shown = []ranked{{Hit: smem.Hit{Node: n}}}
		}
		for _, r := range shown {
			reasons, err := b.reasons(g, r.Node, all, in.Query)
			if err != nil {
				return err
			}
			out.Entities = append(out.Entities, reasons)
		}
		return nil
	})
	return out, err
}

func (b *Notebook) reasons(g *graph.Snapshot, n graph.Node, all []ranked, query string) (Reasons, error) {
	const mostPaths = 3
	out := Reasons{Name: clip(format.Label(g, n)), Rank: 1 + slices.IndexFunc(all, func(r ranked) bool { return r.Node == n })}
	candidates, err := b.session.Explain(1, only(n))
	if err != nil || len(candidates) == 0 {
		return out, err
	}
	c, fit := candidates[0], 0.0
	if out.Rank > 0 {
		fit = all[out.Rank-1].fit
	}
	out.Score, out.Words, out.Use, out.Focus = rounded(fit+c.Bias), rounded(fit), rounded(c.BaseLevel), rounded(c.Bias-c.BaseLevel)
	out.Uses, out.Matched = c.Accesses, b.matched(n, query)
	for _, from := range c.Sources[:min(mostPaths, len(c.Sources))] {
		out.Paths = append(out.Paths, cmp.Or(chain(g, spread.Path(g, from.Node, n, b.session.Settings().Traversal)), "learned from "+clip(from.Name)))
	}
	return out, nil
}

// matched returns the words of a query, as they were typed, that n holds.
func (b *Notebook) matched(n graph.Node, query string) (typed []string) {
	asked := wordsAsked(query)
	holds := func(word string) bool {
		_, found := slices.BinarySearch(b.index.holders(word), n)
		return found && slices.Contains(asked, word)
	}
	for word := range strings.FieldsSeq(query) {
		if word = strings.Trim(word, `.,;:!?"()`); slices.ContainsFunc(wordsOf(word), holds) && !slices.Contains(typed, word) {
			typed = append(typed, word)
		}
	}
	return typed
}

// chain writes a path as "Ada -[works at]-> Acme <-[owns]- Bo".
func chain(g *graph.Snapshot, path []graph.Node) string {
	var text strings.Builder
	for i, n := range path {
		if i > 0 {
			relation, backward := format.Between(g, path[i-1], n)
			if backward {
				text.WriteString(" <-[" + relation + "]- ")
			} else {
				text.WriteString(" -[" + relation + "]-> ")
			}
		}
		text.WriteString(format.Label(g, n))
	}
	return clip(text.String())
}
