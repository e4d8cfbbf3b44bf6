package agent

import (
	"math"
	"math/bits"
	"strconv"

	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// symbols translates strings between the two memories, each of which interns
// them in its own way.
type symbols struct {
	bySymbol, byValue, attributes cache
}

// cache is a direct-mapped table. It grows while it misses, up to a bound.
type cache struct {
	cells  []cacheCell
	misses int
}

const smallestCache, largestCache = 1 << 8, 1 << 16

type cacheCell struct {
	value  wm.Value
	symbol graph.Symbol
}

func (c *cache) cell(hash uint32) *cacheCell {
	if c.misses >= len(c.cells) && len(c.cells) < largestCache {
		c.cells, c.misses = make([]cacheCell, max(smallestCache, 4*len(c.cells))), 0
	}
	return &c.cells[int(hash)&(len(c.cells)-1)]
}

// link looks up the strings in the rules ahead of the run, as they are the
// likeliest to be asked for and to be retrieved.
func (s *symbols) link(g *graph.Snapshot, constants []wm.Value) {
	if g.OnDemand() || len(constants) < smallestCache {
		return
	}
	size := min(largestCache, 4<<bits.Len(uint(len(constants))))
	s.bySymbol.cells, s.byValue.cells = make([]cacheCell, size), make([]cacheCell, size)
	for _, v := range constants {
		if v.Kind() == wm.StringKind {
			s.symbol(g, v)
		}
	}
}

// symbol returns the symbol of a constant's text, or zero if g has none.
func (s *symbols) symbol(g *graph.Snapshot, v wm.Value) graph.Symbol {
	cell := s.byValue.cell(v.Hash())
	if cell.value != v || cell.symbol == 0 {
		s.byValue.misses++
		*cell = cacheCell{v, g.Symbol(v.String())}
		if v.Kind() == wm.StringKind { // What a cue asks for is about to be retrieved.
			*s.bySymbol.cell(uint32(cell.symbol)) = *cell
		}
	}
	return cell.symbol
}

// attribute returns the value of an attribute's name. Semantic memory has only
// strings for names, so one that spells a number is taken to have been one.
func (s *symbols) attribute(g *graph.Snapshot, name graph.Symbol) wm.Value {
	cell := s.attributes.cell(uint32(name))
	if cell.symbol != name {
		s.attributes.misses++
		*cell = cacheCell{attributeValue(g.Text(name)), name}
	}
	return cell.value
}

func attributeValue(text string) wm.Value {
	if n, err := strconv.ParseInt(text, 10, 64); err == nil && wm.Int(n).String() == text {
		return wm.Int(n)
	}
	if x, err := strconv.ParseFloat(text, 64); err == nil && x-x == 0 && wm.Float(x).String() == text {
		return wm.Float(x)
	}
	return wm.String(text)
}

// value returns the constant in attr.
func (s *symbols) value(g *graph.Snapshot, attr graph.Attr) wm.Value {
	switch attr.Kind {
	case graph.KindInt:
		return wm.Int(int64(attr.Bits))
	case graph.KindFloat:
		return wm.Float(math.Float64frombits(attr.Bits))
	}
	symbol := graph.Symbol(attr.Bits)
	cell := s.bySymbol.cell(uint32(symbol))
	if cell.symbol != symbol || cell.value.IsZero() {
		s.bySymbol.misses++
		*cell = cacheCell{wm.String(g.Text(symbol)), symbol}
	}
	return cell.value
}

// graphValue translates a constant or an instance. Other objects give zero.
func (a *Agent) graphValue(v wm.Value) graph.Value {
	switch v.Kind() {
	case wm.StringKind:
		return graph.String(v.String())
	case wm.IntKind:
		n, _ := v.Int()
		return graph.Int(n)
	case wm.FloatKind:
		x, _ := v.Number()
		return graph.Float(x)
	}
	if n := a.Node(v); n != graph.None {
		return graph.To(n)
	}
	return graph.Value{}
}
