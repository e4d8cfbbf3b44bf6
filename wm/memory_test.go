package wm

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

type none struct{}

func newMemory() *Memory[none, none, none] {
	return New[none, none, none](func(*none) bool { return true })
}

func TestValues(t *testing.T) {
	assert.Equal(t, String("bank"), String("ba"+"nk"))
	assert.NotEqual(t, Int(1), Float(1))
	assert.NotEqual(t, String(""), Value{})
	assert.Equal(t, Float(0), Float(math.Copysign(0, -1)))
	for want, v := range map[string]Value{"-3": Int(-3), "2.0": Float(2), "0.25": Float(.25), "a b": String("a b"), "": {}} {
		assert.Equal(t, want, v.String())
	}
	m := newMemory()
	s, o := m.NewRoot('s', 1).ID(), m.NewObject('*', 1).ID()
	assert.Equal(t, "(S1 ^|a b| I1 +)", Element{s, String("a b"), o, true}.String())
	assert.Equal(t, "identifier", s.Kind().String())
	assert.Nil(t, m.Object(Int(1)))
}

func TestCompare(t *testing.T) {
	m := newMemory()
	for _, pair := range [][2]Value{
		{Int(math.MaxInt64 - 1), Int(math.MaxInt64)}, {Int(1), Float(1.5)}, {String("a"), String("b")},
		{m.NewRoot('a', 1).ID(), m.NewRoot('b', 1).ID()},
	} {
		order, ok := Compare(pair[0], pair[1])
		assert.True(t, ok)
		assert.Equal(t, -1, order, pair)
	}
	_, ok := Compare(Int(1), String("1"))
	assert.False(t, ok)
}

func TestChangingAttributesDoNotGrowAnObject(t *testing.T) {
	m := newMemory()
	root := m.NewRoot('s', 1)
	for i := range int64(10_000) {
		e := m.Draft(m.Slot(root, Int(i), false), Int(i))
		m.Add(e)
		m.Remove(e)
		m.Recycle()
	}
	assert.LessOrEqual(t, m.slots.Len(), 16)
	assert.Zero(t, m.entries.Len())
}

// BenchmarkAppend grows a list through a link to its last cell. The time for a
// cell must not depend on the length.
func BenchmarkAppend(b *testing.B) {
	m, next, lastAttr := newMemory(), String("next"), String("last")
	root := m.NewRoot('s', 1)
	link := func(from *Object[none, none, none], attr Value, to *Object[none, none, none]) *Entry[none, none, none] {
		e := m.Draft(m.Slot(from, attr, false), to.ID())
		m.Add(e)
		return e
	}
	for b.Loop() {
		last := m.NewObject('c', 1)
		first, toLast := link(root, next, last), link(root, lastAttr, last)
		for range 100_000 {
			cell := m.NewObject('c', 1)
			m.Remove(toLast)
			toLast = link(root, lastAttr, cell)
			link(last, next, cell)
			last = cell
			m.Collect()
			m.Recycle()
		}
		m.Remove(first)
		m.Remove(toLast)
	}
}

// levels is the oracle: a search of the links from each root in turn.
func levels(roots []Value, links map[Element]bool) map[Value]int {
	level := map[Value]int{}
	for i, r := range roots {
		level[r] = i + 1
	}
	for i, r := range roots {
		for queue := []Value{r}; len(queue) > 0; queue = queue[1:] {
			for l := range links {
				if l.ID == queue[0] && level[l.Value] == 0 {
					level[l.Value] = i + 1
					queue = append(queue, l.Value)
				}
			}
		}
	}
	return level
}

func TestCollectAgreesWithASearch(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 0))
		m := newMemory()
		roots := []Value{m.NewRoot('s', 1).ID(), m.NewRoot('s', 2).ID(), m.NewRoot('s', 3).ID()}
		links := map[Element]bool{}
		for range 60 {
			var ids []Value
			var entries []*Entry[none, none, none]
			for o := range m.Objects {
				ids = append(ids, o.ID())
				for s := o.Slots(); s != nil; s = s.Next() {
					for e := s.First(); e != nil; e = e.Next() {
						entries = append(entries, e)
					}
				}
			}
			for range r.IntN(12) {
				switch n := r.IntN(10); {
				case n < 2:
					ids = append(ids, m.NewObject('o', 1+r.IntN(3)).ID())
				case n < 4 && len(entries) > 0:
					if e := entries[r.IntN(len(entries))]; !e.Dropped() {
						delete(links, e.Element)
						m.Remove(e)
					}
				default:
					from := m.Object(ids[r.IntN(len(ids))])
					e := m.Draft(m.Slot(from, Int(r.Int64N(2)), false), ids[len(ids)-1-r.IntN(1+r.IntN(len(ids)))])
					m.Add(e)
					links[e.Element] = true
					entries = append(entries, e)
				}
			}
			m.Collect()
			m.Recycle()

			want, got := levels(roots, links), map[Value]int{}
			for o := range m.Objects {
				got[o.ID()] = o.Level()
			}
			require.Equal(t, want, got, "seed %d", seed)
			for l := range links {
				if want[l.ID] == 0 {
					delete(links, l)
					require.Nil(t, m.Object(l.ID))
				}
			}
			require.Len(t, links, m.Len())
		}
	}
}
