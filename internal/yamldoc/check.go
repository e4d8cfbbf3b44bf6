package yamldoc

import (
	"iter"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/diag"
)

// Checker reads nodes that should have a certain shape, and gathers the
// mistakes so that reading can go on. Each method takes a nil node as a key
// that was left out, and gives the zero value for it. What names the thing
// being read, as in "a rule" or "limit".
type Checker struct {
	diag.List
}

// Want records that n should have been something else.
func (c *Checker) Want(n *Node, what, wanted string) {
	c.Addf(n.Pos, "%s must be %s, not %s", what, wanted, n.Describe())
}

// Pairs returns the entries of a mapping; an empty value has none.
func (c *Checker) Pairs(n *Node, what string) []Pair {
	if n.IsEmpty() {
		return nil
	}
	if n.Kind != Mapping {
		c.Want(n, what, "a mapping (key: value)")
	}
	return n.Pairs
}

// Keys checks that n is a mapping with none but the known keys. Read them with
// Node.Get.
func (c *Checker) Keys(n *Node, what string, known ...string) {
	for _, p := range c.Pairs(n, what) {
		if !slices.Contains(known, p.Key.Text) {
			c.Unknown(p.Key, what, slices.Values(known))
		}
	}
}

// Unknown records that key does not belong in what, and says which key may
// have been meant, or else which there are.
func (c *Checker) Unknown(key *Node, what string, known iter.Seq[string]) {
	hint := diag.DidYouMean(key.Text, known)
	if hint == "" {
		hint = "; the keys are " + strings.Join(slices.Sorted(known), ", ")
	}
	c.Addf(key.Pos, "unknown key %q in %s%s", key.Text, what, hint)
}

// Text returns any scalar as it was written.
func (c *Checker) Text(n *Node, what string) string {
	if n == nil {
		return ""
	}
	if !n.IsScalar() || n.IsEmpty() {
		c.Want(n, what, "text")
	}
	return n.Text
}

// Int returns a whole number.
func (c *Checker) Int(n *Node, what string) int64 {
	if n == nil {
		return 0
	}
	if n.Kind != Int {
		c.Want(n, what, Int.String())
	}
	return n.Int
}

// Float returns a number, whole or not.
func (c *Checker) Float(n *Node, what string) float64 {
	switch {
	case n == nil:
		return 0
	case n.Kind == Int:
		return float64(n.Int)
	case n.Kind != Float:
		c.Want(n, what, Float.String())
	}
	return n.Float
}

// Bool returns a switch: true, yes or on, or false, no or off.
func (c *Checker) Bool(n *Node, what string) bool {
	if n == nil {
		return false
	}
	switch strings.ToLower(n.Text) {
	case "true", "yes", "on":
		return true
	case "false", "no", "off":
	default:
		c.Want(n, what, Bool.String())
	}
	return false
}
