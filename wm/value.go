package wm

import (
	"cmp"
	"hash/maphash"
	"math"
	"strconv"
	"strings"
	"unique"

	"github.com/evoke/evoke/internal/diag"
)

// Value is a string, an integer, a float or an identifier. Values are compared
// with ==, in constant time. Constants belong to no memory, so one can be made
// once and used with any agent. The zero Value is no value.
type Value struct {
	// bits is a number, the hash of a string, or an identifier's fields.
	bits uint64
	// atom is interned weakly, so that the strings that a long run makes and
	// drops are collected.
	atom unique.Handle[atom]
}

type atom struct {
	kind Kind
	text string
}

// Kind is the type of a Value.
type Kind uint8

// The kinds of value.
const (
	NoKind Kind = iota
	StringKind
	IntKind
	FloatKind
	IdentifierKind
)

var kinds = diag.Enum[Kind]{What: "kind", Names: []string{"none", "string", "integer", "float", "identifier"}}

// String returns the name of k, such as "integer".
func (k Kind) String() string { return kinds.Name(k) }

var (
	intAtom        = unique.Make(atom{kind: IntKind})
	floatAtom      = unique.Make(atom{kind: FloatKind})
	identifierAtom = unique.Make(atom{kind: IdentifierKind})
	hashSeed       = maphash.MakeSeed()
)

// An identifier's bits are its letter, its number and its object's place in
// the pool. Numbers are not reused, so a stale identifier finds no object.
const (
	placeBits   = 24
	numberBits  = 35
	placeMask   = 1<<placeBits - 1
	numberMask  = 1<<numberBits - 1
	letterShift = placeBits + numberBits
)

// String returns the value of s. It looks s up in a table, so code in a hurry
// keeps the result.
func String(s string) Value {
	return Value{maphash.String(hashSeed, s), unique.Make(atom{StringKind, s})}
}

// Int returns the value of n.
func Int(n int64) Value { return Value{uint64(n), intAtom} }

// Float returns the value of x.
func Float(x float64) Value {
	if x == 0 {
		x = 0 // -0 must equal 0
	}
	return Value{math.Float64bits(x), floatAtom}
}

// Kind returns the type of v.
func (v Value) Kind() Kind {
	if v.IsZero() {
		return NoKind
	}
	return v.atom.Value().kind
}

// IsZero reports whether v is no value.
func (v Value) IsZero() bool { return v.atom == unique.Handle[atom]{} }

// IsIdentifier reports whether v names an object.
func (v Value) IsIdentifier() bool { return v.atom == identifierAtom }

// Int returns the integer in v, and whether v is one.
func (v Value) Int() (int64, bool) {
	if v.atom != intAtom {
		return 0, false
	}
	return int64(v.bits), true
}

// Number returns the integer or float in v, and whether v is either.
func (v Value) Number() (float64, bool) {
	switch v.atom {
	case intAtom:
		return float64(int64(v.bits)), true
	case floatAtom:
		return math.Float64frombits(v.bits), true
	}
	return 0, false
}

// String returns a string's text, a number's digits, or an identifier's name,
// such as "S1".
func (v Value) String() string {
	switch v.Kind() {
	case StringKind:
		return v.atom.Value().text
	case IntKind:
		return strconv.FormatInt(int64(v.bits), 10)
	case FloatKind:
		s := strconv.FormatFloat(math.Float64frombits(v.bits), 'g', -1, 64)
		if !strings.ContainsAny(s, ".eIN") {
			s += ".0"
		}
		return s
	case IdentifierKind:
		return string(rune('A'+v.bits>>letterShift)) + strconv.FormatUint(v.bits>>placeBits&numberMask, 10)
	}
	return ""
}

// MarshalText returns the text of String.
func (v Value) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// Hash returns a number that equal values share. It differs between processes.
func (v Value) Hash() uint32 { return uint32(v.bits * 0x9E3779B97F4A7C15 >> 32) }

// Compare orders two numbers, two strings or two identifiers, as cmp.Compare
// does. It reports false for any other pair.
func Compare(a, b Value) (order int, ok bool) {
	if a.atom == intAtom && b.atom == intAtom {
		return cmp.Compare(int64(a.bits), int64(b.bits)), true
	}
	if x, ok := a.Number(); ok {
		y, ok := b.Number()
		return cmp.Compare(x, y), ok
	}
	switch {
	case a.Kind() != b.Kind():
		return 0, false
	case a.IsIdentifier():
		return cmp.Compare(a.bits, b.bits), true
	}
	return strings.Compare(a.String(), b.String()), true
}
