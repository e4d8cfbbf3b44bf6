package agent

import (
	"strconv"
	"strings"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// Rules name a node by its name, or by a number. The number 12 is the node that
// Soar's files call @12, or else the twelfth node if that has no name.

func numberedName(number int64) string { return "@" + strconv.FormatInt(number, 10) }

func numberOf(name string) (int64, bool) {
	digits, ok := strings.CutPrefix(name, "@")
	if !ok {
		return 0, false
	}
	number, err := strconv.ParseInt(digits, 10, 64)
	return number, err == nil
}

// node returns the node of an instance, or the one that a constant names.
func (a *Agent) node(g *graph.Snapshot, v wm.Value) graph.Node {
	if v.IsIdentifier() {
		return a.Node(v)
	}
	number, ok := v.Int()
	if !ok {
		return g.Find(v.String())
	}
	if n := g.Find(numberedName(number)); n != graph.None {
		return n
	}
	if n := graph.Node(number); int64(n) == number && g.Exists(n) && g.Name(n) == "" {
		return n
	}
	return g.Find(v.String())
}

// nodeNamed is node without a snapshot at hand.
func (a *Agent) nodeNamed(v wm.Value) (n decision.Node) {
	if v.IsIdentifier() {
		return a.engine.Node(v)
	}
	a.fail(a.memory.View(func(g *graph.Snapshot) error {
		n = decision.Node(a.node(g, v))
		return nil
	}))
	return n
}

// nameOf is the inverse of nodeNamed.
func (a *Agent) nameOf(n decision.Node) wm.Value {
	var name string
	a.fail(a.memory.View(func(g *graph.Snapshot) error {
		name = g.Name(graph.Node(n))
		return nil
	}))
	if number, ok := numberOf(name); ok {
		return wm.Int(number)
	}
	if name == "" {
		return wm.Int(int64(n))
	}
	return wm.String(name)
}
