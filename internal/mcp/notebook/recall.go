package notebook

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/format/mcpmemory"
	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem/graph"
)

// The bounds on an answer.
const (
	defaultResults = 5
	maxResults     = 20
	shownFacts     = 10     // observations of one entity, and as many relations
	answerBytes    = 24_000 // of text, after which no more entities are added
)

// Recall asks for the entities that best fit some words.
type Recall struct {
	Query string `json:"query,omitempty" jsonschema:"Plain words: a question, a topic or a name. Leave it out for whatever is most used and nearest to the focus."`
	Type  string `json:"type,omitempty" jsonschema:"Only entities of this type."`
	Limit int    `json:"limit,omitempty" jsonschema:"How many entities to return: 5 by default, at most 20."`
	Skip  int    `json:"skip,omitempty" jsonschema:"Skip this many of each entity's observations and relations, to read on in one that has more."`
}

// Recalled is the answer to [Recall].
type Recalled struct {
	Entities []Found `json:"entities" jsonschema:"Best first."`
	Matches  int     `json:"matches" jsonschema:"How many entities matched in all."`
}

// Found is an entity, with those of its facts that best fit the query.
type Found struct {
	Entity
	Relations []Relation `json:"relations,omitempty"`
	More      int        `json:"more,omitempty" jsonschema:"How many further observations and relations it has. Use other words, or skip, to see them."`
	Score     float64    `json:"score"`
}

// Recall ranks entities by their words, their use and the focus. The best one
// gains a use, unless it was not asked for by any word.
func (b *Notebook) Recall(in Recall, focus []string) (out Recalled, err error) {
	if err := errors.Join(checkQuery(in.Query), checkRange("limit", in.Limit, maxResults), checkRange("skip", in.Skip, math.MaxInt32)); err != nil {
		return out, err
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	out.Entities = []Found{}
	err = b.read(func(g *graph.Snapshot) error {
		words := wordsAsked(in.Query)
		b.attend(g, focus)
		all, err := b.rank(g, words, in.Type)
		if err != nil || len(all) == 0 {
			return err
		}
		out.Matches = len(all)
		size := 0
		for _, r := range all[:min(len(all), cmp.Or(in.Limit, defaultResults))] {
			found := b.show(g, r, words, in.Skip)
			if size += len(fmt.Sprint(found)); size > answerBytes && len(out.Entities) > 0 {
				break
			}
			out.Entities = append(out.Entities, found)
		}
		if len(words) == 0 {
			return nil
		}
		return b.use(g, all[0].Node)
	})
	return out, err
}

// wordsAsked is queryWords, but a query that is all symbols asks for itself, and
// not for everything. A star is how models often ask for everything.
func wordsAsked(query string) []string {
	words := queryWords(query)
	if query = strings.TrimSpace(query); len(words) == 0 && query != "" && query != "*" {
		return []string{query}
	}
	return words
}

func checkQuery(query string) error {
	if strings.TrimSpace(query) == "" {
		return nil
	}
	return checkText("the query", query, maxTextRunes)
}

func checkRange(what string, n, most int) error {
	if n < 0 || n > most {
		return fmt.Errorf("%s must be from 0 to %d, not %d", what, most, n)
	}
	return nil
}

func (b *Notebook) show(g *graph.Snapshot, r ranked, words []string, skip int) Found {
	found := Found{Entity: Entity{Name: clip(format.Label(g, r.Node))}, Score: rounded(r.score())}
	var observations []string
	for _, a := range g.Attrs(r.Node) {
		if g.Text(a.Name) == mcpmemory.TypeAttribute && found.Type == "" {
			found.Type = clip(g.Value(a).String())
		} else {
			observations = append(observations, sentence(g, a))
		}
	}
	var relations []Relation
	for _, l := range g.In(r.Node) {
		if l.Node != r.Node {
			relations = append(relations, Relation{clip(format.Label(g, l.Node)), clip(g.Text(l.Relation)), found.Name})
		}
	}
	for _, l := range g.Out(r.Node) {
		relations = append(relations, Relation{found.Name, clip(g.Text(l.Relation)), clip(format.Label(g, l.Node))})
	}
	for _, text := range fittest(b.index, observations, words, skip, func(text string) string { return text }) {
		found.Observations = append(found.Observations, clip(text))
	}
	found.Relations = fittest(b.index, relations, words, skip, func(r Relation) string { return r.From + " " + r.Relation + " " + r.To })
	found.More = max(0, len(observations)-skip-shownFacts) + max(0, len(relations)-skip-shownFacts)
	return found
}

// fittest returns one page of facts: those with the rarest of the words first,
// and of equals the latest.
func fittest[T any](x *index, facts []T, words []string, skip int, text func(T) string) []T {
	order, fits := make([]int, len(facts)), make([]float64, len(facts))
	for i, f := range facts {
		order[i] = i
		own := wordsOf(text(f))
		for _, word := range words {
			if slices.Contains(own, word) {
				fits[i] += x.rarity(word)
			}
		}
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(fits[j], fits[i]), cmp.Compare(j, i)) })
	order = order[min(skip, len(order)):]
	var page []T
	for _, i := range order[:min(shownFacts, len(order))] {
		page = append(page, facts[i])
	}
	return page
}

// sentence shows a constant. A store from elsewhere has other attributes than
// observations, and they are shown with their names.
func sentence(g *graph.Snapshot, a graph.Attr) string {
	if name := g.Text(a.Name); name != mcpmemory.ObservationAttribute {
		return source.LocalName(name) + ": " + g.Value(a).String()
	}
	return g.Value(a).String()
}

// clip shortens a text that is longer than any that Remember takes, as an
// imported one may be.
func clip(text string) string {
	if short := fmt.Sprintf("%.*s", maxTextRunes, text); len(short) < len(text) {
		return short + "…"
	}
	return text
}

func rounded(x float64) float64 { return math.Round(x*100) / 100 }
