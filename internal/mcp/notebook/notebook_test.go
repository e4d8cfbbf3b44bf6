package notebook

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func sample() *Notebook {
	b := must(New(smem.New()))
	must(b.Remember(Remember{[]Entity{
		{"Mercury (planet)", "planet", []string{"Closest to the Sun"}},
		{"Mercury (element)", "element", []string{"Liquid at room temperature"}},
		{"Ada", "person", []string{"Prefers tea to coffee", "Went hiking in Zürich", "住在东京"}},
		{"Bo", "person", []string{"Drinks coffee", "Studies chemistry"}},
		{"Lab", "place", nil},
	}}))
	must(b.Relate(Relate{[]Relation{{"Ada", "observes", "Mercury (planet)"}, {"Bo", "works at", "Lab"}, {"Mercury (element)", "stored in", "Lab"}}}))
	return b
}

func (b *Notebook) names(query string, focus ...string) (names []string) {
	for _, found := range must(b.Recall(Recall{Query: query}, focus)).Entities {
		names = append(names, found.Name)
	}
	return names
}

func TestRecallTakesPlainWords(t *testing.T) {
	for query, want := range map[string][]string{
		"What does Ada prefer?": {"Ada"}, "hikes": {"Ada"}, "ZURICH": {"Ada"}, "东京": {"Ada"}, "who studied?": {"Bo"}, "who works?": {"Bo"},
		"drinking coffee": {"Bo", "Ada"}, "liquid mercury": {"Mercury (element)", "Mercury (planet)"}, "giraffe": nil, "?!": nil,
	} {
		assert.Equal(t, want, sample().names(query), query)
	}
	assert.Len(t, must(sample().Recall(Recall{Type: "Person"}, nil)).Entities, 2)
	assert.Empty(t, must(New(smem.New())).names(""))
}

func TestWords(t *testing.T) {
	for _, same := range []string{"hike hikes hiked hiking", "run runs running", "study studies studied studying", "class classes", "café CAFE", "box boxes"} {
		assert.Len(t, queryWords(same), 1, same)
	}
	assert.Equal(t, []string{"git", "hub", "github", "v2"}, wordsOf("GitHub_v2"))
}

func TestFocusAndUseDecideBetweenEqualFits(t *testing.T) {
	b := sample()
	for range 3 {
		assert.Equal(t, "Mercury (element)", b.names("mercury", "Bo")[0], "two links away, one of them backward")
		assert.Equal(t, "Mercury (planet)", b.names("mercury", "Ada")[0])
	}
	for _, used := range []string{"element", "planet"} {
		for range 5 {
			b.names(used)
		}
		assert.Equal(t, "Mercury ("+used+")", b.names("mercury")[0])
	}
	for range 200 {
		b.names("Ada")
	}
	assert.Equal(t, []string{"Bo", "Ada"}, b.names("drinks coffee"), "use does not overturn a far better fit")
}

func TestFocus(t *testing.T) {
	b := sample()
	assert.Equal(t, []string{"Ada"}, must(b.Focus(Focus{Entities: []string{"ada", "Ada"}}, []string{"Bo"})).Focus)
	assert.Equal(t, []string{"Bo", "Ada"}, must(b.Focus(Focus{[]string{"Ada"}, true}, []string{"Ada", "gone", "Bo"})).Focus)
	assert.Empty(t, must(b.Focus(Focus{}, []string{"Bo"})).Focus)
	_, err := b.Focus(Focus{Entities: []string{"mercury"}}, nil)
	assert.ErrorContains(t, err, `"Mercury (planet)"`)
}

func TestExplainAgreesWithRecallAndRecordsNothing(t *testing.T) {
	b, focus := sample(), []string{"Bo"}
	explained := must(b.Explain(Explain{Query: "Which mercury?"}, focus))
	assert.Equal(t, explained, must(b.Explain(Explain{Query: "Which mercury?"}, focus)))
	best := explained.Entities[0]
	assert.Equal(t, []string{"Bo -[works at]-> Lab <-[stored in]- Mercury (element)"}, best.Paths)
	assert.Equal(t, []string{"mercury"}, best.Matched)
	assert.InDelta(t, best.Score, best.Words+best.Use+best.Focus, 0.02)
	assert.Equal(t, best.Score, must(b.Recall(Recall{Query: "Which mercury?"}, focus)).Entities[0].Score)
	assert.Zero(t, must(b.Explain(Explain{"mercury", "Ada"}, focus)).Entities[0].Rank)
}

func TestWritesBearRepeating(t *testing.T) {
	b := sample()
	in := Remember{[]Entity{{" ADA ", "engineer", []string{"Prefers tea to coffee", "Has a cat"}}, {Name: "Cy"}, {Name: "cy"}}}
	assert.Equal(t, Stored{[]string{"Cy"}, 1, 1}, must(b.Remember(in)))
	assert.Equal(t, Stored{nil, 0, 2}, must(b.Remember(in)))
	assert.Equal(t, "engineer", must(b.Recall(Recall{Query: "cat"}, nil)).Entities[0].Type)

	gone := Forget{[]string{"Lab"}, []Observation{{"ada", "Has a cat"}}, []Relation{{"Ada", "observes", "Mercury (planet)"}}}
	assert.Equal(t, Forgotten{Deleted: 3}, must(b.Forget(gone)))
	assert.Len(t, must(b.Forget(gone)).NotFound, 3)
	assert.Empty(t, b.names("cat lab works observes"))

	_, err := b.Remember(Remember{[]Entity{{Name: "Di"}, {Name: "Ed", Observations: []string{strings.Repeat("x", maxTextRunes+1)}}}})
	assert.ErrorContains(t, err, "nothing was stored")
	assert.Empty(t, b.names("Di"))
}

func TestAnswersAreBounded(t *testing.T) {
	b := must(New(smem.New()))
	for i := range 100 {
		e := Entity{Name: fmt.Sprint("note ", i)}
		for j := range 25 {
			e.Observations = append(e.Observations, fmt.Sprint("item", j, strings.Repeat(" padding", 50)))
		}
		must(b.Remember(Remember{[]Entity{e}}))
	}
	out := must(b.Recall(Recall{Limit: maxResults}, nil))
	assert.Equal(t, 100, out.Matches)
	assert.Less(t, len(must(json.Marshal(out))), answerBytes+2000)
	_, err := b.Recall(Recall{Limit: 1000}, nil)
	assert.ErrorContains(t, err, "limit must be")

	seen := map[string]bool{}
	for skip, more := 0, 1; more > 0; skip += shownFacts {
		found := must(b.Recall(Recall{Query: "note 7 item3", Limit: 1, Skip: skip}, nil)).Entities[0]
		assert.Equal(t, skip == 0, strings.HasPrefix(found.Observations[0], "item3 "), "the one that was asked for comes first")
		for _, text := range found.Observations {
			seen[text] = true
		}
		more = found.More
	}
	assert.Len(t, seen, 25)
}

func TestWritesOfOtherProgramsAreRecalled(t *testing.T) {
	b := sample()
	require.Empty(t, b.names("1815"))
	require.NoError(t, b.memory.Update(func(tx *smem.Tx) error {
		tx.Add(tx.Node("Ada"), "born", graph.Int(1815))
		return nil
	}))
	assert.Equal(t, "born: 1815", must(b.Recall(Recall{Query: "1815"}, nil)).Entities[0].Observations[0])
	assert.Equal(t, 1, must(b.Forget(Forget{Observations: []Observation{{"Ada", "born: 1815"}}})).Deleted)
	assert.Empty(t, b.names("1815"))
}

func TestTheIndexFollowsWritesAsIfMadeAfresh(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	name := func() string { return []string{"a", "A", "b", "c d"}[r.IntN(4)] }
	text := func() string { return []string{"x", "x y", "y a", "z"}[r.IntN(4)] }
	for range 100 {
		b := must(New(smem.New()))
		for range 30 {
			n, other, said := name(), name(), text()
			switch r.IntN(4) {
			case 0:
				must(b.Remember(Remember{[]Entity{{n, text(), []string{said}}}}))
			case 1:
				must(b.Relate(Relate{[]Relation{{n, said, other}}}))
			case 2:
				must(b.Forget(Forget{Observations: []Observation{{n, said}}, Relations: []Relation{{n, said, other}}}))
			case 3:
				must(b.Forget(Forget{Entities: []string{n, other}}))
			}
			require.NoError(t, b.memory.View(func(g *graph.Snapshot) error {
				require.Equal(t, g.Version(), b.index.of.Version())
				require.Equal(t, newIndex(g).postings, b.index.postings)
				require.Equal(t, newIndex(g).named, b.index.named)
				return nil
			}))
		}
	}
}

// BenchmarkRecall asks 10,000 entities for two words, each of which 100 of them have.
func BenchmarkRecall(b *testing.B) {
	book := must(New(smem.New()))
	for i := range 10_000 {
		name := fmt.Sprint("entity", i)
		must(book.Remember(Remember{[]Entity{{name, "note", []string{fmt.Sprint("topic", i%100, " place", i/100)}}}}))
		must(book.Relate(Relate{[]Relation{{name, "follows", fmt.Sprint("entity", i/2)}}}))
	}
	for i := 0; b.Loop(); i++ {
		must(book.Recall(Recall{Query: fmt.Sprint("topic", i%100, " place", i%97)}, []string{"entity40", "entity900"}))
	}
}
