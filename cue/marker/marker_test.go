package marker

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/evoke/evoke/smem/graph"
)

// closure is the oracle: a plain search that keeps its nodes in a map.
func closure(g *graph.Snapshot, via []Step, from ...graph.Node) map[graph.Node]bool {
	seen := map[graph.Node]bool{}
	var visit func(graph.Node)
	visit = func(n graph.Node) {
		if seen[n] || !g.Exists(n) {
			return
		}
		seen[n] = true
		for _, step := range via {
			links := g.Out(n)
			if step.Backward {
				links = g.In(n)
			}
			for _, l := range links {
				if g.Text(l.Relation) == step.Relation {
					visit(l.Node)
				}
			}
		}
	}
	for _, n := range from {
		visit(n)
	}
	return seen
}

func nodesWhere(g *graph.Snapshot, holds func(graph.Node) bool) (nodes []graph.Node) {
	for n := range g.Nodes() {
		if holds(n) {
			nodes = append(nodes, n)
		}
	}
	return nodes
}

// trial is a random graph under random writes.
type trial struct {
	*rand.Rand
	db *graph.DB
}

var relations = []string{"a", "b", "c"}

func (r trial) node() graph.Node { return graph.Node(r.IntN(int(r.db.Snapshot().Size().Last) + 2)) }

func (r trial) via() (steps []Step) {
	for range 1 + r.IntN(3) {
		steps = append(steps, Step{relations[r.IntN(3)], r.IntN(3) == 0})
	}
	return steps
}

func (r trial) layout() Layout {
	return Layout{Clustering(r.IntN(3)), []int{0, 0, 2, 3, 8, 63}[r.IntN(6)], r.via(), r.Uint64(), r.IntN(3)}
}

// write adds nodes, mostly as children of recent ones, and changes a few links.
func (r trial) write(t *testing.T, nodes int) {
	g := r.db.Snapshot()
	live := slices.Collect(g.Nodes())
	require.NoError(t, r.db.Update(nil, func(tx *graph.Tx) error {
		for range nodes {
			live = append(live, tx.NewNode())
			tx.Link(live[max(0, len(live)-1-r.IntN(4))], relations[r.IntN(20)/18], live[len(live)-1])
		}
		for range r.IntN(3) + nodes/8 {
			tx.Link(live[r.IntN(len(live))], relations[r.IntN(3)], live[r.IntN(len(live))])
		}
		if n := r.node(); len(g.Out(n)) > 0 && r.IntN(2) == 0 {
			tx.Remove(n, g.Text(g.Out(n)[0].Relation), graph.To(g.Out(n)[0].Node))
		} else if g.Exists(n) && r.IntN(2) == 0 {
			tx.Delete(n)
		}
		return nil
	}))
}

// condition returns a random condition and its plain twin.
func (r trial) condition(markers []*Marker, marked []map[graph.Node]bool, depth int) (Condition, func(graph.Node) bool) {
	if depth == 0 || r.IntN(4) == 0 {
		i := r.IntN(len(markers))
		return markers[i], func(n graph.Node) bool { return marked[i][n] }
	}
	a, inA := r.condition(markers, marked, depth-1)
	b, inB := r.condition(markers, marked, depth-1)
	switch r.IntN(3) {
	case 0:
		return And(a, b), func(n graph.Node) bool { return inA(n) && inB(n) }
	case 1:
		return Or(a, b), func(n graph.Node) bool { return inA(n) || inB(n) }
	default:
		return Not(a), func(n graph.Node) bool { return !inA(n) }
	}
}

func TestMarkersAgreeWithAPlainClosureUnderWrites(t *testing.T) {
	var total Stats
	for seed := range uint64(60) {
		r := trial{rand.New(rand.NewPCG(seed, 7)), graph.New(nil, 0)}
		net, err := New(r.db.Snapshot(), r.layout())
		require.NoError(t, err)
		r.write(t, 20+r.IntN(400))
		net.Advance(r.db.Snapshot())
		require.NoError(t, net.Recluster(r.layout()))
		// Few propagations, asked again and again, so that records are put to use.
		asked := []Propagation{{1, Via("a", "b")}, {r.node(), r.via()}, {r.node(), r.via()}, {r.node(), Via("^a", "a")}}
		context := net.Context()
		context.Propagate(asked[1].From, asked[1].Via...)
		inContext := closure(net.g, asked[1].Via, asked[1].From)
		for round := range 25 {
			r.write(t, []int{0, 0, 0, 1, 3, 0, 0, 1, 3, 300}[r.IntN(9+round/20)])
			if net.Advance(r.db.Snapshot()); r.IntN(15) == 0 {
				require.NoError(t, net.Recluster(r.layout()))
			}
			r.check(t, net, asked, context, inContext, fmt.Sprint("seed ", seed, " round ", round))
			net.EndSequence()
		}
		total.Recorded, total.Replayed = total.Recorded+net.stats.Recorded, total.Replayed+net.stats.Replayed
	}
	assert.Greater(t, total.Recorded, int64(500))
	assert.Greater(t, total.Replayed, int64(500))
}

func (r trial) check(t *testing.T, net *Network, asked []Propagation, context *Marker, inContext map[graph.Node]bool, where string) {
	g := net.g
	markers, marked := []*Marker{context, net.Temporary()}, []map[graph.Node]bool{inContext, {}}
	for _, p := range asked {
		want := closure(g, p.Via, p.From)
		some, invert := nodesWhere(g, func(graph.Node) bool { return r.IntN(30) == 0 }), r.IntN(2) == 0
		sifted := slices.DeleteFunc(slices.Clone(some), func(n graph.Node) bool { return want[n] == invert })
		require.Equal(t, sifted, net.Sift(some, invert, p.From, p.Via...), where)
		m := net.Temporary()
		m.Propagate(p.From, p.Via...)
		markers, marked = append(markers, m), append(marked, want)
	}
	for range 5 {
		c, holds := r.condition(markers, marked, 3)
		want := nodesWhere(g, holds)
		require.Equal(t, want, net.Select(nil, c), where)
		require.Equal(t, len(want), net.Count(c), where)
	}
	i, j := r.IntN(len(asked)), r.IntN(len(asked))
	both := nodesWhere(g, func(n graph.Node) bool { return marked[2+i][n] && marked[2+j][n] })
	require.Equal(t, both, net.Intersect(nil, asked[i], asked[j]), where)

	via := r.via()
	onward := closure(g, via, both...)
	markers[2].PropagateFrom(And(markers[2+i], markers[2+j]), via...)
	require.Equal(t, nodesWhere(g, func(n graph.Node) bool { return onward[n] || marked[2][n] }), nodesWhere(g, markers[2].Has), where)
}

// chains returns a graph of chains along "next", each of this length.
func chains(t *testing.T, count, length int) *graph.DB {
	var b graph.Builder
	for i := range count * length {
		if n := b.NewNode(); i%length > 0 {
			b.Link(n-1, b.Symbol("next"), n)
		}
	}
	g, err := b.Build()
	require.NoError(t, err)
	return graph.New(g, 0)
}

func network(tb testing.TB, g *graph.Snapshot, layout Layout) *Network {
	net, err := New(g, layout)
	require.NoError(tb, err)
	return net
}

func TestOnlyAWriteThatTouchesARecordDropsIt(t *testing.T) {
	db := chains(t, 2, 100)
	net := network(t, db.Snapshot(), Layout{})
	after := func(from, to graph.Node) int {
		require.NoError(t, db.Update(nil, func(tx *graph.Tx) error { tx.Link(from, "next", to); return nil }))
		net.Advance(db.Snapshot())
		defer net.EndSequence()
		m := net.Temporary()
		m.Propagate(1, Via("next")...)
		return net.Count(m)
	}
	assert.Equal(t, 100, after(101, 150))
	assert.Equal(t, 100, after(102, 50), "a link into the marked nodes")
	assert.Equal(t, int64(1), net.Stats().Replayed)
	assert.Equal(t, 110, after(100, 191))
	assert.Equal(t, int64(1), net.Stats().Replayed)
}

func TestRecordsStayWithinTheirBudget(t *testing.T) {
	net := network(t, chains(t, 1000, 100).Snapshot(), Layout{Size: 8})
	for i := range 1000 {
		net.Temporary().Propagate(graph.Node(100*i+1), Via("next")...)
		net.EndSequence()
	}
	assert.LessOrEqual(t, net.records.bytes, recordBytes)
	assert.Less(t, len(net.records.at), 1000)
	assert.Len(t, net.records.queue, len(net.records.at))
}

func TestAllMarkedClustersAreNotOpened(t *testing.T) {
	net := network(t, chains(t, 1, 50_000).Snapshot(), Layout{Size: 8})
	a, b := net.Temporary(), net.Temporary()
	a.Propagate(10_000, Via("next")...)
	b.Propagate(40_000, Via("^next")...)
	for _, c := range []Condition{And(a, b), Not(a), Or(Not(a), Not(b))} {
		before := net.Stats().Tests
		assert.Greater(t, net.Count(c), 9000)
		assert.Less(t, net.Stats().Tests-before, int64(200))
	}
}

func TestPassMarkersRestrictPropagation(t *testing.T) {
	g := chains(t, 2, 64*100-1).Snapshot()
	marks := func(level int) int64 {
		net := network(t, g, Layout{LinkLevel: level})
		assert.Len(t, net.Intersect(nil, Propagation{3000, Via("next")}, Propagation{3010, Via("^next")}), 11)
		return net.Stats().Marks
	}
	assert.Less(t, 10*marks(1), marks(0))
}

func TestNewNodesJoinTheClusterOfTheirKind(t *testing.T) {
	db := chains(t, 2, 16)
	net := network(t, db.Snapshot(), Layout{Clustering: BySpecialization, Size: 8, Hierarchy: Via("next")})
	require.NoError(t, db.Update(nil, func(tx *graph.Tx) error {
		for _, parent := range []graph.Node{2, 20, 3, 32} {
			tx.Link(parent, "next", tx.NewNode())
		}
		return nil
	}))
	net.Advance(db.Snapshot())
	cluster := func(n graph.Node) int { return net.clusters.placeOf(n).cluster() }
	assert.Equal(t, cluster(33), cluster(35), "their parents share a full cluster")
	assert.NotEqual(t, cluster(33), cluster(34))
	assert.Equal(t, cluster(32), cluster(36), "its parent's cluster has room")
}

func TestAnotherGraphStartsAfresh(t *testing.T) {
	net := network(t, chains(t, 1, 200).Snapshot(), Layout{})
	m := net.Context()
	m.Propagate(1, Via("next")...)
	net.Advance(chains(t, 2, 100).Snapshot())
	assert.Zero(t, net.Count(m))
	m.Propagate(1, Via("next")...)
	assert.Equal(t, 100, net.Count(m))
	assert.Panics(t, func() { network(t, net.g, Layout{}).Count(Not(m)) })
}

func TestBadLayoutsAreRefused(t *testing.T) {
	for message, layout := range map[string]Layout{
		"from 2 to 64, not 65": {Size: 65},
		"from 2 to 64, not 1":  {Size: 1},
		"from 0 to 16":         {LinkLevel: -1},
		"needs the relations":  {Clustering: BySpecialization},
		"unknown clustering":   {Clustering: 9},
	} {
		_, err := New(chains(t, 1, 1).Snapshot(), layout)
		assert.ErrorContains(t, err, message)
	}
}
