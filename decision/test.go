package decision

import (
	"slices"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/wm"
)

// passes reports whether el, under the token t, passes the tests of n.
func (e *Engine) passes(n *node, t *token, el *entry) bool {
	for i := range n.tests {
		test := &n.tests[i]
		left, right := valueAt(t, el, test.left), test.constant
		if right.IsZero() {
			right = valueAt(t, el, test.right)
		}
		var ok bool
		switch test.op {
		case rule.Equal:
			ok = left == right
		case rule.NotEqual:
			ok = left != right
		case rule.OneOf:
			ok = slices.Contains(test.choices, left)
		default:
			ok = e.holds(test.op, left, right)
		}
		if !ok {
			return false
		}
	}
	return true
}

func valueAt(t *token, el *entry, p place) wm.Value {
	if p.up > 0 {
		el = t.above(p)
	}
	return fieldOf(&el.Element, p.field)
}

// holds decides the less common relations.
func (e *Engine) holds(op rule.Op, left, right wm.Value) bool {
	switch op {
	case isState:
		o := e.memory.Object(left)
		return o != nil && o.Data.state != nil
	case rule.SameType:
		return left.Kind() == right.Kind()
	case rule.LongTerm, rule.NotLongTerm:
		return (e.Node(left) != 0) == (op == rule.LongTerm)
	case rule.SameNode, rule.NotSameNode:
		node := e.Node(left)
		return (node != 0 && node == e.nodeNamed(right)) == (op == rule.SameNode)
	}
	order, ok := wm.Compare(left, right)
	if !ok {
		if !e.settings.Soar {
			return false
		}
		order = -1
	}
	switch op {
	case rule.Less:
		return order < 0
	case rule.LessOrEqual:
		return order <= 0
	case rule.Greater:
		return order > 0
	}
	return order >= 0
}

// nodeNamed returns the node of an instance, or the node that a constant names.
func (e *Engine) nodeNamed(v wm.Value) Node {
	if v.IsIdentifier() || e.hooks.NodeNamed == nil {
		return e.Node(v)
	}
	return e.hooks.NodeNamed(v)
}
