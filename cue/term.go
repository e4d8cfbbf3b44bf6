// Package cue says what a query asks for, and finds the nodes that match.
//
// A cue is a list of terms, all of which must hold:
//
//	session.Retrieve(cue.Has("word", "bank"), cue.Less("year", 1900), cue.Prohibit(wrong))
package cue

import "github.com/evoke/evoke/smem/graph"

// Term is one condition of a cue.
type Term struct {
	op        op
	negated   bool
	attribute string
	value     graph.Value
	key       graph.Attr // for opInterned
}

type op uint8

const (
	opHas op = iota + 1
	opInterned
	opProhibit
	opLess
	opLessOrEqual
	opGreater
	opGreaterOrEqual
	opMin
	opMax
	opReaches
)

// Scalar is the types that can be written as a value. A Node is a link to it.
type Scalar interface {
	string | int | int64 | float64 | graph.Node | graph.Value
}

// Number is the types that can be written as a bound. A Value must be a number.
type Number interface {
	int | int64 | float64 | graph.Value
}

func valueOf[T Scalar](x T) graph.Value {
	switch x := any(&x).(type) {
	case *string:
		return graph.String(*x)
	case *int:
		return graph.Int(int64(*x))
	case *int64:
		return graph.Int(*x)
	case *float64:
		return graph.Float(*x)
	case *graph.Node:
		return graph.To(*x)
	default:
		return *x.(*graph.Value)
	}
}

// Has asks for this value of the attribute. 1, 1.0 and "1" are three values.
func Has[T Scalar](attribute string, value T) Term {
	return Term{op: opHas, attribute: attribute, value: valueOf(value)}
}

// Any asks for any value of the attribute, constant or link.
func Any(attribute string) Term { return Term{op: opHas, attribute: attribute} }

// Interned is [Has] or [Any] for a key from [graph.Snapshot.Attr], which saves
// looking up its strings in each query.
func Interned(key graph.Attr) Term { return Term{op: opInterned, key: key} }

// Not asks that a term does not hold. It cannot take [Min] or [Max].
func Not(t Term) Term {
	t.negated = !t.negated
	return t
}

// Prohibit rules one node out.
func Prohibit(n graph.Node) Term { return Term{op: opProhibit, value: graph.To(n)} }

// Less asks for a number below the bound among the attribute's values. Like the
// other comparisons, it compares integers and floats exactly.
func Less[T Number](attribute string, bound T) Term {
	return Term{op: opLess, attribute: attribute, value: valueOf(bound)}
}

// LessOrEqual asks for a number that is at most the bound.
func LessOrEqual[T Number](attribute string, bound T) Term {
	return Term{op: opLessOrEqual, attribute: attribute, value: valueOf(bound)}
}

// Greater asks for a number above the bound.
func Greater[T Number](attribute string, bound T) Term {
	return Term{op: opGreater, attribute: attribute, value: valueOf(bound)}
}

// GreaterOrEqual asks for a number that is at least the bound.
func GreaterOrEqual[T Number](attribute string, bound T) Term {
	return Term{op: opGreaterOrEqual, attribute: attribute, value: valueOf(bound)}
}

// Min keeps, of the nodes that match the rest of the cue, those with the lowest
// number for the attribute. Several such terms apply in turn.
func Min(attribute string) Term { return Term{op: opMin, attribute: attribute} }

// Max is like [Min], for the highest number.
func Max(attribute string) Term { return Term{op: opMax, attribute: attribute} }

// Wanted returns the attribute and value that a [Has] term asks for. It reports
// false for any other term, a negated one included.
func (t Term) Wanted(g *graph.Snapshot) (attribute string, value graph.Value, ok bool) {
	if t.op == opInterned {
		t.op, t.attribute, t.value = opHas, g.Text(t.key.Name), g.Value(t.key)
	}
	return t.attribute, t.value, t.op == opHas && !t.negated && t.value.Kind() != graph.KindAny
}
