package agent

import (
	"strings"

	"github.com/evoke/evoke/cue"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// A query may have any number of ^reaches and ^not-reaches, each an object with a
// ^node and one or more relations as ^via.
var (
	reachesWord    = wm.String("reaches")
	notReachesWord = wm.String("not-reaches")
	viaWord        = wm.String("via")
)

func isReach(attr wm.Value) bool { return attr == reachesWord || attr == notReachesWord }

// reach reads the value of a ^reaches. It reports false if that is malformed.
func (a *Agent) reach(object wm.Value) (node wm.Value, via []string, ok bool) {
	for _, f := range a.engine.AppendFields(nil, object) {
		switch {
		case f.Attr == viaWord && !f.Value.IsIdentifier():
			via = append(via, f.Value.String())
		case f.Attr == nodeWord && node.IsZero():
			node = f.Value
		default:
			return node, via, false
		}
	}
	return node, via, !node.IsZero() && len(via) > 0
}

// reachTerms adds the terms of the ^reaches and ^not-reaches of l.
func (a *Agent) reachTerms(g *graph.Snapshot, l *link) error {
	for i := range l.fields {
		f := &l.fields[i]
		if !isReach(f.Attr) {
			continue
		}
		node, via, ok := a.reach(f.Value)
		if !ok {
			return badf("^%s must be an object with one ^node and some relations as ^via", f.Attr)
		}
		target := a.node(g, node)
		if target == graph.None {
			return badf("^%s ^node %s is not a long-term node", f.Attr, node)
		}
		term := cue.Reaches(target, via...)
		if f.Attr == notReachesWord {
			term = cue.Not(term)
		}
		a.scratch.terms = append(a.scratch.terms, term)
	}
	return nil
}

// describeReaches words them, as in "reaches animal via is-a".
func (a *Agent) describeReaches(l *link, name func(wm.Value) string) (parts []string) {
	for _, f := range l.fields {
		if node, via, ok := a.reach(f.Value); ok && isReach(f.Attr) {
			parts = append(parts, f.Attr.String()+" "+name(node)+" via "+strings.Join(via, " or "))
		}
	}
	return parts
}
