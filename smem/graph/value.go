package graph

import (
	"math"
	"strconv"
	"strings"
)

// Kind is the type of a value. Values of two kinds are never equal: 1, 1.0 and
// "1" are three values.
type Kind uint8

// The kinds. As the kind of a key, KindAny stands for every value.
const (
	KindAny Kind = iota
	KindString
	KindInt
	KindFloat
	KindLink
)

// Value is a string, an int64, a float64 or a link to a node. Values can be
// compared with ==.
type Value struct {
	text string
	bits uint64
	kind Kind
}

// String makes a string value.
func String(s string) Value { return Value{kind: KindString, text: s} }

// Int makes an integer value.
func Int(i int64) Value { return Value{kind: KindInt, bits: uint64(i)} }

// Float makes a floating-point value.
func Float(f float64) Value {
	if math.IsNaN(f) {
		f = math.NaN() // One bit pattern, so that NaN is one value.
	}
	return Value{kind: KindFloat, bits: math.Float64bits(f)}
}

// To makes a link to n.
func To(n Node) Value { return Value{kind: KindLink, bits: uint64(n)} }

// Kind returns the value's type.
func (v Value) Kind() Kind { return v.kind }

// Text returns the text of a string, or "" for other kinds.
func (v Value) Text() string { return v.text }

// Int returns an integer, or 0 for other kinds.
func (v Value) Int() int64 {
	if v.kind != KindInt {
		return 0
	}
	return int64(v.bits)
}

// Float returns a number of either kind as a float64, or 0 for other kinds.
func (v Value) Float() float64 {
	f, _ := Attr{Kind: v.kind, Bits: v.bits}.Number()
	return f
}

// Node returns the target of a link, or None for other kinds.
func (v Value) Node() Node {
	if v.kind != KindLink {
		return None
	}
	return Node(v.bits)
}

// String shows the value to people. A float always has a point or an exponent,
// and reads back exactly; a link is "@" and its target's number.
func (v Value) String() string {
	switch v.kind {
	case KindInt:
		return strconv.FormatInt(v.Int(), 10)
	case KindFloat:
		text := strconv.FormatFloat(v.Float(), 'g', -1, 64)
		if !strings.ContainsAny(text, ".eIN") {
			text += ".0"
		}
		return text
	case KindLink:
		return "@" + strconv.FormatUint(v.bits, 10)
	default:
		return v.text
	}
}

// Attr is an attribute with one value, interned. [Snapshot.Attr] makes one, and
// [Snapshot.Value] reads it.
type Attr struct {
	Name Symbol
	Kind Kind
	Bits uint64 // by Kind: a Symbol, an int64, the bits of a float64, or a Node
}

// Number returns the value as a float64, if it is a number other than NaN.
func (a Attr) Number() (float64, bool) {
	switch a.Kind {
	case KindInt:
		return float64(int64(a.Bits)), true
	case KindFloat:
		f := math.Float64frombits(a.Bits)
		return f, !math.IsNaN(f)
	default:
		return 0, false
	}
}

func (a Attr) hash() uint64 {
	h := (a.Bits ^ a.Bits>>32 ^ uint64(a.Name)<<35 ^ uint64(a.Kind)<<32) * 0x9e3779b97f4a7c15
	h = (h ^ h>>32) * 0xbf58476d1ce4e5b9
	return h ^ h>>32
}

// interned returns the attribute name with value v, whose text has the symbol
// that intern gives.
func interned(name Symbol, v Value, intern func(string) Symbol) Attr {
	if v.kind == KindString {
		return Attr{name, KindString, uint64(intern(v.text))}
	}
	return Attr{name, v.kind, v.bits}
}

// plain undoes interned.
func plain(a Attr, text func(Symbol) string) Value {
	if a.Kind == KindString {
		return String(text(Symbol(a.Bits)))
	}
	return Value{kind: a.Kind, bits: a.Bits}
}
