package cue

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
)

var sampleValues = []graph.Value{
	graph.Int(1), graph.Float(1), graph.Float(1.5), graph.Int(-3), graph.Int(1<<53 + 1), graph.Float(1 << 53),
	graph.Int(math.MaxInt64), graph.Float(1 << 63), graph.Float(math.Inf(-1)),
	graph.Float(math.NaN()), graph.String("1"), graph.String(""), graph.To(1), graph.To(2),
}

const sampleNumbers = 9

// exactNumbers returns n's numbers for an attribute, without rounding.
func exactNumbers(values ...graph.Value) (numbers []*big.Float) {
	for _, v := range values {
		if v.Kind() == graph.KindInt {
			numbers = append(numbers, new(big.Float).SetInt64(v.Int()))
		} else if v.Kind() == graph.KindFloat && !math.IsNaN(v.Float()) {
			numbers = append(numbers, big.NewFloat(v.Float()))
		}
	}
	return numbers
}

func plainHolds(g *graph.Snapshot, n graph.Node, t Term) bool {
	values := g.Values(n, t.attribute)
	switch t.op {
	case opHas:
		return slices.Contains(values, t.value) || t.value == graph.Value{} && len(values) > 0
	case opProhibit:
		return n != t.value.Node()
	case opMin, opMax:
		return len(values) > 0
	}
	passing := map[op][]int{opLess: {-1}, opLessOrEqual: {-1, 0}, opGreater: {1}, opGreaterOrEqual: {0, 1}}[t.op]
	return slices.ContainsFunc(exactNumbers(values...), func(x *big.Float) bool {
		return slices.Contains(passing, x.Cmp(exactNumbers(t.value)[0]))
	})
}

// plainMatch scans every node.
func plainMatch(g *graph.Snapshot, terms []Term) []graph.Node {
	nodes := slices.Collect(g.Nodes())
	for _, t := range terms {
		nodes = slices.DeleteFunc(nodes, func(n graph.Node) bool { return plainHolds(g, n, t) == t.negated })
	}
	for _, t := range terms {
		if t.op != opMin && t.op != opMax {
			continue
		}
		var all []*big.Float
		for _, n := range nodes {
			all = append(all, exactNumbers(g.Values(n, t.attribute)...)...)
		}
		if slices.SortFunc(all, (*big.Float).Cmp); t.op == opMax {
			slices.Reverse(all)
		}
		nodes = slices.DeleteFunc(nodes, func(n graph.Node) bool {
			return !slices.ContainsFunc(exactNumbers(g.Values(n, t.attribute)...), func(x *big.Float) bool { return x.Cmp(all[0]) == 0 })
		})
	}
	return nodes
}

func randomTerm(r *rand.Rand) Term {
	a, bound := []string{"a", "b", "c", "unknown"}[r.IntN(7)/2], sampleValues[r.IntN(sampleNumbers)]
	terms := []Term{
		Has(a, sampleValues[r.IntN(len(sampleValues))]), Any(a), Prohibit(graph.Node(r.IntN(40))),
		Less(a, bound), LessOrEqual(a, bound), Greater(a, bound), GreaterOrEqual(a, bound),
	}
	terms = append(terms, Not(terms[r.IntN(len(terms))]), Not(terms[0]), Min(a), Max(a))
	return terms[r.IntN(len(terms))]
}

func TestMatcherAgreesWithAScan(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	db := graph.New(nil, 0)
	var m Matcher
	matched := 0
	for round := range 60 {
		require.NoError(t, db.Update(nil, func(tx *graph.Tx) error {
			tx.NewNode()
			last := tx.NewNode()
			for range 12 {
				n, a, v := 1+graph.Node(r.IntN(int(last))), string(rune('a'+r.IntN(3))), sampleValues[r.IntN(len(sampleValues))]
				if r.IntN(3) == 0 {
					tx.Set(n, a, v)
				} else {
					tx.Add(n, a, v)
				}
			}
			return nil
		}))
		if round%5 == 0 {
			db = graph.New(db.Snapshot(), 0) // Folds the writes into the base.
		}
		for range 100 {
			terms := []Term{randomTerm(r), randomTerm(r), randomTerm(r)}[:1+r.IntN(3)]
			got, err := m.Match(db.Snapshot(), terms)
			if err != nil {
				require.ErrorIs(t, err, errAsksNothing)
				continue
			}
			want := plainMatch(db.Snapshot(), terms)
			require.True(t, slices.Equal(want, got), "%+v: got %v, want %v", terms, got, want)
			matched += len(got)
		}
	}
	assert.Greater(t, matched, 10_000)
}

func TestASelectiveTermSparesAScan(t *testing.T) {
	var b graph.Builder
	for i := range int64(5000) {
		n := b.NewNode()
		b.Add(n, b.Symbol("type"), graph.String("thing"))
		b.Add(n, b.Symbol("number"), graph.Int(i))
		b.Link(n, b.Symbol("group"), graph.Node(1+i/3))
	}
	g, err := b.Build()
	require.NoError(t, err)
	for _, selective := range []Term{Has("number", 7), Less("number", 3), GreaterOrEqual("number", 4997.5), Has("group", graph.Node(9))} {
		var m Matcher
		got, err := m.Match(g, []Term{Has("type", "thing"), Any("number"), selective})
		require.NoError(t, err)
		assert.NotEmpty(t, got)
		assert.Less(t, cap(m.matches), 10, "nodes looked at for %+v", selective)
	}
}

func TestInvalidCues(t *testing.T) {
	for _, terms := range [][]Term{
		nil, {{}}, {Not(Any("a"))}, {Prohibit(1)}, {Any("a"), Not(Max("a"))},
		{Less("a", graph.String("3"))}, {Less("a", math.NaN())},
	} {
		_, err := new(Matcher).Match(graph.New(nil, 0).Snapshot(), terms)
		assert.ErrorIs(t, err, ErrInvalid, "%+v", terms)
	}
}
