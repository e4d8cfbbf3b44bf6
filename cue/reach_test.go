package cue

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem/graph"
)

// leadsTo searches from n along "up" and against "down".
func leadsTo(g *graph.Snapshot, n, target graph.Node, seen map[graph.Node]bool) bool {
	if n == target || seen[n] {
		return n == target
	}
	seen[n] = true
	follow := func(relation string) func(graph.Link) bool {
		return func(l graph.Link) bool { return g.Text(l.Relation) == relation && leadsTo(g, l.Node, target, seen) }
	}
	return slices.ContainsFunc(g.Out(n), follow("up")) || slices.ContainsFunc(g.In(n), follow("down"))
}

func TestReachesAgreesWithASearchUnderWrites(t *testing.T) {
	var m Matcher // One for every graph, as nothing forbids.
	found := 0
	for seed := range uint64(20) {
		r, db := rand.New(rand.NewPCG(seed, 9)), graph.New(nil, 0)
		for round := range 30 {
			require.NoError(t, db.Update(nil, func(tx *graph.Tx) error {
				for range r.IntN(12) {
					n := tx.NewNode()
					tx.Add(n, "word", graph.Int(int64(r.IntN(5))))
					if other := graph.Node(1 + r.IntN(int(n))); tx.Exists(other) {
						ends := [][2]graph.Node{{n, other}, {other, n}}[r.IntN(2)]
						tx.Link(ends[0], []string{"up", "down"}[r.IntN(2)], ends[1])
					}
				}
				if n := graph.Node(1 + r.IntN(200)); tx.Exists(n) {
					tx.Delete(n)
				}
				return nil
			}))
			g, target, word := db.Snapshot(), graph.Node(1+r.IntN(3)), Has("word", r.IntN(5))
			reaches := Reaches(target, "up", "^down")
			for _, terms := range [][]Term{{word, reaches}, {Not(reaches), word}, {reaches}, {Max("word"), reaches}} {
				all := slices.DeleteFunc(slices.Clone(terms), func(t Term) bool { return t.op == opReaches || t.op == opMax })
				want := slices.DeleteFunc(plainMatch(g, all), func(n graph.Node) bool { return leadsTo(g, n, target, map[graph.Node]bool{}) == terms[0].negated })
				if terms[0].op == opMax {
					want = comparison{name: g.Symbol("word"), op: opMax}.keepBest(g, want)
				}
				got, err := m.Match(g, terms)
				require.NoError(t, err)
				require.True(t, slices.Equal(want, got), "seed %d round %d: %v, not %v", seed, round, got, want)
				found += len(got)
			}
		}
	}
	assert.Greater(t, found, 10_000)
	for _, term := range []Term{Reaches(1), Not(Reaches(1, "up"))} {
		_, err := m.Match(graph.New(nil, 0).Snapshot(), []Term{term})
		assert.ErrorIs(t, err, ErrInvalid)
	}
}

// bassAnimals returns WordNet, and the cue for the senses of bass that are animals.
func bassAnimals(tb testing.TB) (*graph.Snapshot, []Term) {
	files, err := wordnet.Open(testenv.Get(tb, testenv.WordNet))
	require.NoError(tb, err)
	defer files.Close()
	db, err := files.Read(wordnet.Options{})
	require.NoError(tb, err)
	var b graph.Builder
	db.AddTo(&b)
	g, err := b.Build()
	require.NoError(tb, err)
	animal := g.Values(g.Find("animal%1:03:00::"), "meaning")[0].Node()
	return g, []Term{Has("word-string", "bass"), Reaches(animal, "meaning", "hypernym")}
}

func TestTheBassThatIsAnAnimal(t *testing.T) {
	g, terms := bassAnimals(t)
	var m Matcher
	match := func() {
		if got, _ := m.Match(g, terms); len(got) != 1 || g.Name(got[0]) != "bass%1:05:00::" {
			t.Fatalf("got %v", got)
		}
	}
	match()
	assert.Less(t, m.inheritance.net.Stats().Marks, int64(500), "one query does not mark every animal")
	for range 1000 {
		match()
	}
	assert.Equal(t, int64(1), m.inheritance.net.Stats().Recorded, "but many do, once")
	assert.Zero(t, testing.AllocsPerRun(10, match))
}

// BenchmarkReaches matches that cue in a new session, and in one that has asked before.
func BenchmarkReaches(b *testing.B) {
	g, terms := bassAnimals(b)
	for _, session := range []string{"new", "old"} {
		b.Run(session, func(b *testing.B) {
			var m Matcher
			for b.Loop() {
				if session == "new" {
					m = Matcher{}
				}
				if _, err := m.Match(g, terms); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
