package graph

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// model is the plain oracle: a list of facts in stored order.
type model struct {
	names map[Node]string
	facts []fact
	last  Node
}

type fact struct {
	node   Node
	attr   string
	value  Value
	weight float64
}

func (m model) clone() model { return model{maps.Clone(m.names), slices.Clone(m.facts), m.last} }

func (m model) find(name string) Node {
	for n, has := range m.names {
		if has == name && name != "" {
			return n
		}
	}
	return None
}

func (m *model) add(f fact, reweigh bool) {
	i := slices.IndexFunc(m.facts, func(g fact) bool { return g.node == f.node && g.attr == f.attr && g.value == f.value })
	if i < 0 {
		m.facts = append(m.facts, f)
	} else if reweigh {
		m.facts[i] = f
	}
}

func (m *model) drop(unwanted func(fact) bool) { m.facts = slices.DeleteFunc(m.facts, unwanted) }

var (
	attributes = []string{"a", "b", "", "n1"}
	constants  = []Value{String("1"), Int(1), Float(1), String(""), Int(-7), Float(2.5), String("a")}
)

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

// step makes one random write to both a transaction and the model.
func step(r *rand.Rand, tx *Tx, m *model) {
	if len(m.names) < 2 || r.IntN(8) == 0 {
		name := pick(r, []string{"", fmt.Sprint("n", r.IntN(12))})
		if m.find(name) == None {
			m.last++
			m.names[m.last] = name
		}
		tx.Node(name)
		return
	}
	nodes := slices.Sorted(maps.Keys(m.names))
	n, attr, to := pick(r, nodes), pick(r, attributes), pick(r, nodes)
	v := pick(r, []Value{pick(r, constants), To(to)})
	switch r.IntN(14) {
	case 0:
		tx.Delete(n)
		delete(m.names, n)
		m.drop(func(f fact) bool { return f.node == n || f.value == To(n) })
	case 1:
		tx.Clear(n)
		m.drop(func(f fact) bool { return f.node == n })
	case 2:
		tx.Set(n, attr, v)
		m.drop(func(f fact) bool { return f.node == n && f.attr == attr && f.value != v })
		m.add(fact{n, attr, v, 1}, false)
	case 3, 4:
		tx.Remove(n, attr, v)
		m.drop(func(f fact) bool { return f.node == n && f.attr == attr && f.value == v })
	case 5, 6, 7:
		weight := float64(r.IntN(3))
		tx.LinkWeighted(n, attr, to, weight)
		m.add(fact{n, attr, To(to), weight}, true)
	default:
		tx.Add(n, attr, v)
		m.add(fact{n, attr, v, 1}, false)
	}
}

func requireSame(t *testing.T, m model, s *Snapshot) {
	t.Helper()
	nodes := slices.Sorted(maps.Keys(m.names))
	require.Equal(t, nodes, slices.Collect(s.Nodes()))
	byNode := slices.Clone(m.facts)
	slices.SortStableFunc(byNode, func(a, b fact) int { return int(a.node) - int(b.node) })
	links := 0
	for _, n := range nodes {
		require.Equal(t, m.names[n], s.Name(n))
		var want, got [3][]fact
		for _, f := range byNode {
			if f.node == n && f.value.Kind() != KindLink {
				want[0] = append(want[0], f)
			} else if f.node == n {
				want[1] = append(want[1], f)
			}
			if f.value == To(n) {
				want[2] = append(want[2], f)
			}
		}
		for _, a := range s.Attrs(n) {
			got[0] = append(got[0], fact{n, s.Text(a.Name), s.Value(a), 1})
		}
		for _, l := range s.Out(n) {
			got[1] = append(got[1], fact{n, s.Text(l.Relation), To(l.Node), l.Weight})
		}
		for _, l := range s.In(n) {
			got[2] = append(got[2], fact{l.Node, s.Text(l.Relation), To(n), l.Weight})
		}
		require.Equal(t, want, got)
		for _, targets := range [][]Node{make([]Node, 2), make([]Node, 100)} {
			require.Equal(t, len(want[1]), s.Targets(targets, n))
			for i, f := range want[1][:min(len(want[1]), len(targets))] {
				require.Equal(t, f.value.Node(), targets[i])
			}
		}
		links += len(want[1])
	}
	require.Equal(t, Size{len(nodes), links, s.size.Symbols, m.last}, s.Size())
	for i := range 12 {
		require.Equal(t, m.find(fmt.Sprint("n", i)), s.Find(fmt.Sprint("n", i)))
	}
	requireSameIndex(t, byNode, s, m.last)
}

func requireSameIndex(t *testing.T, facts []fact, s *Snapshot, last Node) {
	t.Helper()
	holders := func(holds func(fact) bool) (nodes []Node) {
		for _, f := range facts {
			if holds(f) {
				nodes = append(nodes, f.node)
			}
		}
		return slices.Compact(nodes)
	}
	for _, attr := range attributes {
		for _, v := range append([]Value{{}, To(last), To(last / 2)}, constants...) {
			want := holders(func(f fact) bool { return f.attr == attr && (f.value == v || v == Value{}) })
			var got []Node
			if key, ok := s.Attr(attr, v); ok {
				got = s.Holders(nil, key)
			}
			require.True(t, slices.Equal(want, got), "holders of %s=%v: %v, want %v", attr, v, got, want)
		}
		got, ok := s.Between(nil, s.Symbol(attr), 1, 2.5, 1<<30)
		require.True(t, ok)
		for _, n := range holders(func(f fact) bool { return f.attr == attr && f.value.Float() >= 1 }) {
			require.Contains(t, got, n)
		}
	}
}

// mirror is a store that keeps its graph in another DB.
type mirror struct{ *DB }

func (m mirror) Commit(c *Change) (Reader, error) {
	// The two graphs must not append to the same lists.
	copied := *c
	copied.Edits = slices.Clone(c.Edits)
	for i := range copied.Edits {
		r := &copied.Edits[i].After
		r.Attrs, r.Out, r.In = slices.Clone(r.Attrs), slices.Clone(r.Out), slices.Clone(r.In)
	}
	err := m.commit(nil, &copied)
	return frozen{m.Snapshot()}, err
}

func (m mirror) Fill(g *Snapshot) (Reader, error) {
	err := m.Import(nil, g)
	return frozen{m.Snapshot()}, err
}

// frozen reads a snapshot, and gives no more than is wanted.
type frozen struct{ s *Snapshot }

func (f frozen) Record(n Node, wanted Parts) (*Record, error) {
	r := f.s.Record(n)
	if wanted&PartAttrs == 0 {
		r.Attrs = nil
	}
	if wanted&PartOut == 0 {
		r.Out = nil
	}
	if wanted&PartIn == 0 {
		r.In = nil
	}
	return &r, nil
}
func (f frozen) Prefetch([]Node) error           { return nil }
func (f frozen) PrefetchTexts([]string) error    { return nil }
func (f frozen) Named(s Symbol) (Node, error)    { return f.s.Find(f.s.Text(s)), nil }
func (f frozen) Symbol(s string) (Symbol, error) { return f.s.Symbol(s), nil }
func (f frozen) Text(s Symbol) (string, error)   { return f.s.Text(s), nil }
func (f frozen) Count(k Attr) (int, error)       { return f.s.Estimate(k), nil }
func (f frozen) Holders(k Attr) ([]Node, error)  { return f.s.Holders(nil, k), nil }
func (f frozen) Between(a Symbol, low, high float64, _ int) ([]Node, error) {
	nodes, _ := f.s.Between(nil, a, low, high, 1<<30)
	return nodes, nil
}

// Old snapshots are checked after later commits, aborts and folds.
func TestSnapshotsAgreeWithAPlainModel(t *testing.T) {
	abort := errors.New("abort")
	for seed := range uint64(6) {
		r := rand.New(rand.NewPCG(seed, 1))
		db, w := New(nil, 0), Writer(nil)
		if seed%3 == 2 {
			store := mirror{New(nil, 0)}
			db, w = OnDemand(frozen{store.Snapshot()}, Size{}, 0), store
		}
		m := model{names: map[Node]string{}}
		past := map[*Snapshot]model{}
		bases := map[*compact]bool{}
		for round := range 400 {
			next, fail := m.clone(), r.IntN(6) == 0
			before := db.Snapshot()
			err := db.Update(w, func(tx *Tx) error {
				for range 1 + r.IntN(8) {
					step(r, tx, &next)
				}
				if fail {
					return abort
				}
				return nil
			})
			require.Equal(t, fail, err != nil, "%v", err)
			if !fail {
				m = next
			}
			requireRelinks(t, before, db.Snapshot())
			bases[db.Snapshot().base] = true
			if round%20 == 0 {
				requireSame(t, m, db.Snapshot())
				past[db.Snapshot()] = m
			}
		}
		for s, was := range past {
			requireSame(t, was, s)
		}
		requireSame(t, m, New(db.Snapshot(), 0).Snapshot())
		require.True(t, w != nil || len(bases) > 1, "no fold happened")
	}
}

func requireRelinks(t *testing.T, before, after *Snapshot) {
	t.Helper()
	relinked, ok := after.Relinked(before.Version())
	require.True(t, ok)
	for n := range after.size.Last + 1 {
		out, in := !slices.Equal(before.Out(n), after.Out(n)), !slices.Equal(before.In(n), after.In(n))
		got := [3]bool{after.OutChanged([]Node{n}, before.version), after.InChanged([]Node{n}, before.version), slices.Contains(relinked, n)}
		if want := [3]bool{out, in, out || in}; want != got {
			t.Fatalf("node %d: changes %v, want %v", n, got, want)
		}
	}
}

func TestBuilderAgreesWithAPlainModel(t *testing.T) {
	for seed := range uint64(20) {
		r := rand.New(rand.NewPCG(seed, 2))
		var b Builder
		m := model{names: map[Node]string{}, last: Node(2 + r.IntN(10))}
		for n := Node(1); n <= m.last; n++ {
			m.names[n] = fmt.Sprint("n", n)
			b.Node(m.names[n])
		}
		for range r.IntN(400) {
			f := fact{1 + Node(r.IntN(int(m.last))), pick(r, attributes), pick(r, constants), 1}
			if r.IntN(2) == 0 {
				f.value, f.weight = To(1+Node(r.IntN(int(m.last)))), r.Float64()
				require.NoError(t, b.LinkWeighted(f.node, b.Symbol(f.attr), f.value.Node(), f.weight))
			} else {
				b.Add(f.node, b.Symbol(f.attr), f.value)
			}
			m.add(f, true)
		}
		g, err := b.Build()
		require.NoError(t, err)
		requireSame(t, m, g)

		db := New(nil, 0)
		for range 2 {
			require.NoError(t, db.Import(nil, g))
			requireSame(t, m, db.Snapshot())
		}
		require.Equal(t, Version(1), db.Snapshot().Version(), "a repeated import changes nothing")
	}
}
