package marker

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/internal/testenv"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem/graph"
)

var (
	down = Via("hyponym", "instance-hyponym")
	// The compared layouts. The paper found 8 a good size for its 200 nodes.
	layouts = []Layout{
		{ByCreation, 64, down, 1, 0}, {BySpecialization, 64, down, 1, 0}, {AtRandom, 64, down, 1, 0},
		{ByCreation, 8, down, 1, 0}, {BySpecialization, 8, down, 1, 0}, {AtRandom, 8, down, 1, 0},
	}
)

// hierarchies is WordNet, with the kinds of each synset that has 1,000 or more.
type hierarchies struct {
	g     *graph.Snapshot
	tops  []graph.Node
	lists [][]graph.Node // by top, in order
	// pairs holds sets of pairs of tops: all, and those whose hierarchies overlap.
	pairs map[string][][2]int
}

var (
	loadOnce sync.Once
	loaded   hierarchies
)

func loadHierarchies(tb testing.TB) *hierarchies {
	folder, h := testenv.Get(tb, testenv.WordNet), &loaded
	loadOnce.Do(func() {
		files, err := wordnet.Open(folder)
		require.NoError(tb, err)
		defer files.Close()
		db, err := files.Read(wordnet.Options{})
		require.NoError(tb, err)
		var b graph.Builder
		synsets := db.AddTo(&b).Synsets
		h.g, err = b.Build()
		require.NoError(tb, err)
		for _, n := range synsets {
			if kinds := closure(h.g, down, n); len(kinds) >= 1000 {
				h.tops, h.lists = append(h.tops, n), append(h.lists, slices.Sorted(maps.Keys(kinds)))
			}
		}
		h.pairs = map[string][][2]int{}
		for i := range h.tops {
			for j := range i {
				if h.pairs["all"] = append(h.pairs["all"], [2]int{i, j}); len(merge(nil, h.lists[i], h.lists[j])) > 0 {
					h.pairs["overlapping"] = append(h.pairs["overlapping"], [2]int{i, j})
				}
			}
		}
	})
	require.Greater(tb, len(h.tops), 50)
	return h
}

// merge is the standard intersection of two sorted lists.
func merge(dst, a, b []graph.Node) []graph.Node {
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case a[i] < b[j]:
			i++
		case a[i] > b[j]:
			j++
		default:
			dst, i, j = append(dst, a[i]), i+1, j+1
		}
	}
	return dst
}

func (h *hierarchies) mark(tb testing.TB, layout Layout) (*Network, []*Marker) {
	net, markers := network(tb, h.g, layout), make([]*Marker, len(h.tops))
	for i, top := range h.tops {
		markers[i] = net.Context()
		markers[i].Propagate(top, down...)
	}
	return net, markers
}

func TestMarkersAgreeWithAPlainClosureOnWordNet(t *testing.T) {
	h := loadHierarchies(t)
	tests := map[Clustering]int64{}
	for _, layout := range layouts {
		layout.LinkLevel = 1
		net, markers := h.mark(t, layout)
		before := net.Stats().Tests
		for _, p := range h.pairs["overlapping"] {
			want := merge(nil, h.lists[p[0]], h.lists[p[1]])
			require.True(t, slices.Equal(want, net.Select(nil, And(markers[p[0]], markers[p[1]]))), "%v %v", layout, p)
		}
		tests[layout.Clustering] += net.Stats().Tests - before
		r := rand.New(rand.NewPCG(1, 2))
		for range 5 {
			i, j := r.IntN(len(h.tops)), r.IntN(len(h.tops))
			both := merge(nil, h.lists[i], h.lists[j])
			require.True(t, slices.Equal(both, net.Intersect(nil, Propagation{h.tops[i], down}, Propagation{h.tops[j], down})))
			require.Equal(t, len(h.lists[i])+len(h.lists[j])-len(both), net.Count(Or(markers[i], markers[j])))
			require.Equal(t, h.g.Size().Nodes-len(h.lists[i]), net.Count(Not(markers[i])))
		}
	}
	require.Less(t, tests[BySpecialization], tests[ByCreation], "the paper's order")
	require.Less(t, tests[ByCreation], tests[AtRandom], "the paper's order")
}

// BenchmarkIntersect intersects pairs of WordNet's large hierarchies, which are
// marked beforehand. An operation is one pair, on average. With "count" each
// method gives the size of the intersection, and with "list" its nodes in order.
func BenchmarkIntersect(b *testing.B) {
	h := loadHierarchies(b)
	bitmaps := make([]*roaring.Bitmap, len(h.lists))
	for i, list := range h.lists {
		bitmaps[i] = roaring.New()
		for _, n := range list {
			bitmaps[i].Add(uint32(n))
		}
		bitmaps[i].RunOptimize()
	}
	nodes, numbers := make([]graph.Node, 0, h.g.Size().Nodes), make([]uint32, h.g.Size().Nodes)
	for _, set := range []string{"all", "overlapping"} {
		pairs := slices.Clone(h.pairs[set])
		rand.New(rand.NewPCG(1, 2)).Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
		loop := func(b *testing.B, intersect func(k, i, j int)) {
			for k := 0; b.Loop(); {
				if intersect(k, pairs[k][0], pairs[k][1]); k+1 < len(pairs) {
					k++
				} else {
					k = 0
				}
			}
		}
		run := func(name string, intersect func(k, i, j int)) {
			b.Run(set+"/"+name, func(b *testing.B) { loop(b, intersect) })
		}
		run("list/merge", func(_, i, j int) { merge(nodes, h.lists[i], h.lists[j]) })
		run("list/roaring", func(_, i, j int) { roaring.And(bitmaps[i], bitmaps[j]).ManyIterator().NextMany(numbers) })
		run("count/roaring", func(_, i, j int) { bitmaps[i].AndCardinality(bitmaps[j]) })
		for _, layout := range layouts {
			net, markers := h.mark(b, layout)
			both := make([]Condition, len(pairs))
			for k, p := range pairs {
				both[k] = And(markers[p[0]], markers[p[1]])
			}
			name := fmt.Sprint(layout.Clustering, "-", layout.Size)
			run("list/"+name, func(k, _, _ int) { net.Select(nodes, both[k]) })
			b.Run(set+"/count/"+name, func(b *testing.B) {
				before := net.Stats().Tests
				loop(b, func(k, _, _ int) { net.Count(both[k]) })
				b.ReportMetric(float64(net.Stats().Tests-before)/float64(b.N), "tests/op")
			})
		}
	}
}

// BenchmarkPropagate marks one large hierarchy, afresh or from its record.
func BenchmarkPropagate(b *testing.B) {
	h := loadHierarchies(b)
	for _, layout := range layouts {
		for _, how := range []string{"afresh", "recorded"} {
			b.Run(fmt.Sprint(how, "/", layout.Clustering, "-", layout.Size), func(b *testing.B) {
				net, _ := h.mark(b, layout)
				m, before := net.Temporary(), net.Stats()
				for i := 0; b.Loop(); i++ {
					if top := h.tops[i%len(h.tops)]; how == "afresh" {
						net.forget(net.record(top, down, true))
					}
					m.Propagate(h.tops[i%len(h.tops)], down...)
					net.EndSequence()
				}
				b.ReportMetric(float64(net.Stats().Marks-before.Marks)/float64(b.N), "marks/op")
			})
		}
	}
}

// BenchmarkClusterLinks propagates two markers down large hierarchies and
// intersects them, with no record to help. Level 0 has no cluster links. The
// links are made before the clock starts.
func BenchmarkClusterLinks(b *testing.B) {
	h := loadHierarchies(b)
	for _, layout := range layouts[:5] {
		for layout.LinkLevel = range 3 {
			b.Run(fmt.Sprint(layout.Clustering, "-", layout.Size, "/level-", layout.LinkLevel), func(b *testing.B) {
				net, r := network(b, h.g, layout), rand.New(rand.NewPCG(1, 2))
				intersect := func() {
					one, other := h.tops[r.IntN(len(h.tops))], h.tops[r.IntN(len(h.tops))]
					net.Intersect(nil, Propagation{one, down}, Propagation{other, down})
					net.forget(net.record(one, down, true))
					net.forget(net.record(other, down, true))
				}
				intersect()
				before := net.Stats()
				for b.Loop() {
					intersect()
				}
				after := net.Stats()
				b.ReportMetric(float64(after.Marks+after.Tests-before.Marks-before.Tests)/float64(b.N), "primitives/op")
			})
		}
	}
}
