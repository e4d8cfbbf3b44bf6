package agent

import (
	"maps"
	"slices"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// spreadContext keeps the session's context equal to the nodes that have an
// instance with elements in working memory.
type spreadContext struct {
	counts map[graph.Node]int
	// instances is kept only if their activation gives the sources' strength.
	instances map[graph.Node][]wm.Value
	// uses counts the references to each link since the last query.
	uses map[graph.Node]map[graph.Node]int
}

func (a *Agent) contextChanged(node decision.Node, id wm.Value, entered bool) {
	c, n := &a.context, graph.Node(node)
	if c.counts == nil {
		c.counts, c.instances = map[graph.Node]int{}, map[graph.Node][]wm.Value{}
	}
	weighed := a.ranking.Strength == smem.StrengthWorkingMemory
	if entered {
		c.counts[n]++
		a.session.Attend(n)
		if weighed {
			c.instances[n] = append(c.instances[n], id)
		}
		return
	}
	if count := c.counts[n]; count > 1 {
		c.counts[n] = count - 1
		if weighed {
			c.instances[n] = slices.DeleteFunc(c.instances[n], func(v wm.Value) bool { return v == id })
		}
		return
	}
	delete(c.counts, n)
	delete(c.instances, n)
	a.session.Release(n)
}

func (a *Agent) referred(from, to decision.Node) {
	c := &a.context
	if c.uses == nil {
		c.uses = map[graph.Node]map[graph.Node]int{}
	}
	if c.uses[graph.Node(from)] == nil {
		c.uses[graph.Node(from)] = map[graph.Node]int{}
	}
	c.uses[graph.Node(from)][graph.Node(to)]++
}

// updateContext hands the session what working memory's activation says of the
// sources and their links. That is needed only when it is about to be used.
func (a *Agent) updateContext() {
	c := &a.context
	if len(c.uses) > 0 {
		for _, from := range slices.Sorted(maps.Keys(c.uses)) {
			_, err := exists(a.session.Rehearse(from, c.uses[from]))
			a.fail(err)
		}
		clear(c.uses)
	}
	if len(c.instances) == 0 {
		return
	}
	for n, ids := range c.instances {
		odds := 0.0
		for _, id := range ids {
			odds += a.engine.Strength(id)
		}
		a.fail(a.session.SetStrength(n, odds/(1+odds)))
	}
}
