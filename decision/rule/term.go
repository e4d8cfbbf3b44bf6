package rule

import (
	"strconv"
	"strings"
)

// Term is a variable or a constant. The zero value is the empty string.
type Term struct {
	Kind TermKind
	// Text is a string's content, or a variable's name without "$" or "<>".
	Text  string
	Int   int64
	Float float64
}

// TermKind says which field of a Term counts.
type TermKind uint8

// The kinds of term.
const (
	StringTerm TermKind = iota
	IntTerm
	FloatTerm
	VariableTerm
)

// Var returns the variable with the given name. As in Soar, an identifier made
// for a variable takes the first letter of its name.
func Var(name string) Term { return Term{Kind: VariableTerm, Text: name} }

// String returns a string constant.
func String(s string) Term { return Term{Kind: StringTerm, Text: s} }

// Int returns an integer constant.
func Int(n int64) Term { return Term{Kind: IntTerm, Int: n} }

// Float returns a floating-point constant.
func Float(x float64) Term { return Term{Kind: FloatTerm, Float: x} }

// IsVar reports whether t is a variable.
func (t Term) IsVar() bool { return t.Kind == VariableTerm }

// String shows t in messages.
func (t Term) String() string {
	switch t.Kind {
	case VariableTerm:
		return "<" + t.Text + ">"
	case IntTerm:
		return strconv.FormatInt(t.Int, 10)
	case FloatTerm:
		s := strconv.FormatFloat(t.Float, 'g', -1, 64)
		if !strings.ContainsAny(s, ".eIN") {
			s += ".0"
		}
		return s
	}
	if t.Text == "" || strings.ContainsAny(t.Text, " \t\r\n()^<>{}") {
		return "|" + t.Text + "|"
	}
	return t.Text
}

// String shows t in messages, in Soar's notation.
func (t Test) String() string {
	switch {
	case t.Op == Equal:
		return t.Term.String()
	case t.Op == OneOf:
		return "<< " + join(t.Choices) + " >>"
	case t.Op.HasTerm():
		return t.Op.String() + " " + t.Term.String()
	}
	return t.Op.String()
}

// String shows c in messages, in Soar's notation.
func (c Condition) String() string {
	if len(c.None) > 0 {
		return "-{" + join(c.None) + "}"
	}
	s := "("
	if c.Negated {
		s = "-("
	}
	if c.State {
		s += "state "
	}
	s += field(c.ID) + " ^" + field(c.Attr) + " " + field(c.Value)
	if c.Acceptable {
		s += " +"
	}
	return s + ")"
}

func field(tests []Test) string {
	switch len(tests) {
	case 0:
		return "<*>"
	case 1:
		return tests[0].String()
	}
	return "{" + join(tests) + "}"
}

func join[T interface{ String() string }](items []T) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = item.String()
	}
	return strings.Join(texts, " ")
}
