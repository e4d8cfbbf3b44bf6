// Package yamldoc reads and writes YAML as a tree with positions. It is the
// only package that imports the YAML library, and it closes that library's
// traps: duplicate keys are mistakes, aliases and nesting are bounded, no
// document is dropped, and a word is a number only if it is written as one
// (so 007, 0x1F, 2024-01-02, no and on are strings).
package yamldoc

import (
	"strconv"

	"github.com/evoke/evoke/internal/diag"
)

// Kind is what a Node holds.
type Kind uint8

// The kinds of Node. Those before Sequence are scalars.
const (
	Null Kind = iota // nothing at all, ~ or null
	Bool             // true or false
	Int
	Float
	String
	Sequence
	Mapping
)

var kinds = diag.Enum[Kind]{What: "kind", Names: []string{
	"nothing", "true or false", "a whole number", "a number", "text", "a list", "a mapping",
}}

// String describes the kind for a message, as in "a list".
func (k Kind) String() string { return kinds.Name(k) }

// Node is a scalar, a sequence or a mapping. An alias shares its anchor's
// Node, so readers must not change a tree.
type Node struct {
	Kind Kind
	// Quoted says that a scalar was written in quotes, as a block or with the
	// tag !!str. Writing a String that has it set forces quotes.
	Quoted bool
	Pos    diag.Pos
	// Text is a scalar as it was written, whatever its kind: the word null has
	// Kind Null and Text "null", while a missing value has Text "".
	Text  string
	Int   int64
	Float float64
	Items []*Node
	Pairs []Pair // in file order, with merge keys resolved
}

// Pair is one entry of a mapping. Key is always a scalar.
type Pair struct {
	Key, Value *Node
}

// IsScalar reports whether n is neither a sequence nor a mapping.
func (n *Node) IsScalar() bool { return n.Kind < Sequence }

// IsEmpty reports whether n is nil or a value that was left out.
func (n *Node) IsEmpty() bool { return n == nil || n.Kind == Null && n.Text == "" }

// Get returns the value of key, or nil if n is nil or has no such key.
func (n *Node) Get(key string) *Node {
	if n == nil {
		return nil
	}
	for _, p := range n.Pairs {
		if p.Key.Text == key {
			return p.Value
		}
	}
	return nil
}

// List returns the items of a sequence, nothing for an empty value, and any
// other node as a list of one: users need not put one thing in brackets.
func (n *Node) List() []*Node {
	switch {
	case n.IsEmpty():
		return nil
	case n.Kind == Sequence:
		return n.Items
	}
	return []*Node{n}
}

// Describe words n for a message: a scalar in quotes, otherwise its kind.
func (n *Node) Describe() string {
	switch {
	case n.IsEmpty():
		return Null.String()
	case n.IsScalar():
		return strconv.Quote(n.Text)
	}
	return n.Kind.String()
}

// NewString returns the string s.
func NewString(s string) *Node { return &Node{Kind: String, Text: s} }

// NewInt returns the integer i.
func NewInt(i int64) *Node { return &Node{Kind: Int, Int: i, Text: strconv.FormatInt(i, 10)} }

// NewFloat returns the number f.
func NewFloat(f float64) *Node { return &Node{Kind: Float, Float: f, Text: FormatFloat(f)} }

// NewBool returns true or false.
func NewBool(b bool) *Node { return &Node{Kind: Bool, Text: strconv.FormatBool(b)} }

// NewSequence returns a sequence of items.
func NewSequence(items ...*Node) *Node { return &Node{Kind: Sequence, Items: items} }

// NewMapping returns an empty mapping, to be filled with Set.
func NewMapping() *Node { return &Node{Kind: Mapping} }

// Set appends an entry to a mapping that lacks key, and returns the mapping.
func (n *Node) Set(key string, value *Node) *Node {
	n.Pairs = append(n.Pairs, Pair{NewString(key), value})
	return n
}
