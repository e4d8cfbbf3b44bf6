package wm

import "strings"

// Element is one fact in working memory: the object ID has Value under Attr.
type Element struct {
	ID, Attr, Value Value
	// Acceptable marks the proposal of an operator, as opposed to its selection.
	Acceptable bool
}

// String shows e as Soar would: (S1 ^name hello).
func (e Element) String() string {
	s := "(" + e.ID.String() + " ^" + quoted(e.Attr) + " " + quoted(e.Value)
	if e.Acceptable {
		s += " +"
	}
	return s + ")"
}

func quoted(v Value) string {
	s := v.String()
	if s == "" || strings.ContainsAny(s, " \t\r\n()^") {
		return "|" + s + "|"
	}
	return s
}

// Change is an element that entered or left working memory.
type Change struct {
	Element
	Added bool
}
