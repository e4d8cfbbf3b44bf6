package store

import (
	"encoding/binary"
	"math"

	"github.com/evoke/evoke/smem/graph"
)

// decoder reads a value. After a mistake it gives zeros, so that a caller checks
// only once, with done.
type decoder struct {
	rest []byte
	bad  bool
}

func (d *decoder) fail() { d.rest, d.bad = nil, true }

// done reports whether the value was well formed, and has all been read.
func (d *decoder) done() bool { return !d.bad && len(d.rest) == 0 }

func (d *decoder) uint() uint64 {
	x, n := binary.Uvarint(d.rest)
	if n <= 0 {
		d.fail()
		return 0
	}
	d.rest = d.rest[n:]
	return x
}

func (d *decoder) int() int64 { return unzigzag(d.uint()) }

// count reads a number of items that follow, each of a byte or more.
func (d *decoder) count() int {
	n := d.uint()
	if n > uint64(len(d.rest)) {
		d.fail()
		return 0
	}
	return int(n)
}

func (d *decoder) fixed() uint64 {
	if len(d.rest) < 8 {
		d.fail()
		return 0
	}
	x := binary.LittleEndian.Uint64(d.rest)
	d.rest = d.rest[8:]
	return x
}

func (d *decoder) float() float64 { return math.Float64frombits(d.fixed()) }

func (d *decoder) bytes() []byte {
	n := d.count()
	b := d.rest[:n]
	d.rest = d.rest[n:]
	return b
}

func appendUint[T ~uint8 | ~uint32 | ~uint64 | ~int | ~int64](dst []byte, x T) []byte {
	return binary.AppendUvarint(dst, uint64(x))
}

func appendFloat[T ~float64](dst []byte, x T) []byte {
	return binary.LittleEndian.AppendUint64(dst, math.Float64bits(float64(x)))
}

func zigzag(x int64) uint64   { return uint64(x<<1 ^ x>>63) }
func unzigzag(x uint64) int64 { return int64(x>>1) ^ -int64(x&1) }

// A link is the step from the node before it, with two bits that say whether a
// relation and a weight follow. If not, they are those of the link before.
const (
	newRelation = 1 << iota
	newWeight
	linkFlags = iota
)

func appendLinks(dst []byte, links []graph.Link) []byte {
	last := graph.Link{Weight: 1}
	for _, l := range links {
		word := zigzag(int64(l.Node)-int64(last.Node)) << linkFlags
		if l.Relation != last.Relation {
			word |= newRelation
		}
		if math.Float64bits(l.Weight) != math.Float64bits(last.Weight) {
			word |= newWeight
		}
		if dst = appendUint(dst, word); word&newRelation != 0 {
			dst = appendUint(dst, l.Relation)
		}
		if word&newWeight != 0 {
			dst = appendFloat(dst, l.Weight)
		}
		last = l
	}
	return dst
}

func readLinks(d *decoder, links []graph.Link) {
	node, relation, weight := graph.None, graph.Symbol(0), 1.0
	for i := range links {
		// This is where reading on demand spends its time: most words are short.
		var word uint64
		switch b := d.rest; {
		case len(b) < 4 || b[0]&b[1]&b[2]&b[3] >= 0x80:
			word = d.uint()
		case b[0] < 0x80:
			word, d.rest = uint64(b[0]), b[1:]
		case b[1] < 0x80:
			word, d.rest = uint64(b[0]&0x7f)|uint64(b[1])<<7, b[2:]
		case b[2] < 0x80:
			word, d.rest = uint64(b[0]&0x7f)|uint64(b[1]&0x7f)<<7|uint64(b[2])<<14, b[3:]
		default:
			word, d.rest = uint64(b[0]&0x7f)|uint64(b[1]&0x7f)<<7|uint64(b[2]&0x7f)<<14|uint64(b[3])<<21, b[4:]
		}
		node += graph.Node(unzigzag(word >> linkFlags))
		if word&newRelation != 0 {
			relation = graph.Symbol(d.uint())
		}
		if word&newWeight != 0 {
			weight = d.float()
		}
		links[i] = graph.Link{Node: node, Relation: relation, Weight: weight}
	}
}

const kindBits = 3

func appendAttrs(dst []byte, attrs []graph.Attr) []byte {
	for _, a := range attrs {
		switch dst = appendUint(dst, uint64(a.Name)<<kindBits|uint64(a.Kind)); a.Kind {
		case graph.KindFloat:
			dst = binary.LittleEndian.AppendUint64(dst, a.Bits)
		case graph.KindInt:
			dst = appendUint(dst, zigzag(int64(a.Bits)))
		default:
			dst = appendUint(dst, a.Bits)
		}
	}
	return dst
}

func readAttrs(d *decoder, attrs []graph.Attr) {
	for i := range attrs {
		word := d.uint()
		a := graph.Attr{Name: graph.Symbol(word >> kindBits), Kind: graph.Kind(word % (1 << kindBits))}
		switch a.Kind {
		case graph.KindFloat:
			a.Bits = d.fixed()
		case graph.KindInt:
			a.Bits = uint64(d.int())
		case graph.KindString:
			a.Bits = d.uint()
		default:
			d.fail()
		}
		attrs[i] = a
	}
}

// appendNodes appends nodes that are in order, as the steps between them.
func appendNodes(dst []byte, nodes []graph.Node) []byte {
	last := graph.None
	for _, n := range nodes {
		dst, last = appendUint(dst, n-last), n
	}
	return dst
}

// readNodes appends the nodes of a whole value to dst.
func readNodes(dst []graph.Node, value []byte) ([]graph.Node, bool) {
	d := decoder{rest: value}
	for last := graph.None; len(d.rest) > 0; {
		last += graph.Node(d.uint())
		dst = append(dst, last)
	}
	return dst, d.done()
}

func appendSize(dst []byte, s graph.Size) []byte {
	return appendUint(appendUint(appendUint(appendUint(dst, s.Nodes), s.Links), s.Symbols), s.Last)
}

// readSize reads the summary of the facts, which is empty in a new store.
func readSize(summary []byte) (graph.Size, bool) {
	if len(summary) == 0 {
		return graph.Size{}, true
	}
	d := decoder{rest: summary}
	return graph.Size{Nodes: int(d.uint()), Links: int(d.uint()), Symbols: int(d.uint()), Last: graph.Node(d.uint())}, d.done()
}
