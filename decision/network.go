package decision

import (
	"slices"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/wm"
)

// Network is a compiled set of rules. It never changes, so any number of
// engines may share it.
type Network struct {
	root        *node
	productions []*production
	constants   []wm.Value
	calls       []call
	depth       int // of the longest chain of tokens
	fresh       int // the most identifiers that one rule makes
	// seesAll says that some rule could notice the links that Soar has and
	// Evoke has no use for.
	seesAll bool
	// unconnected says that some condition ranges over every object.
	unconnected bool
}

type nodeKind uint8

const (
	positiveNode    nodeKind = iota // a token for each element that passes
	negativeNode                    // one token, active while no element passes
	conjunctionNode                 // one token, which counts the inner matches
	passNode                        // a token while that count is zero
	groundNode                      // ties a justification to an element
)

// node is one step of every plan that starts a certain way.
type node struct {
	kind   nodeKind
	depth  int32
	closes int32 // if it ends a conjunction, the distance up to its token
	pattern

	// The successors.
	joins       []*join
	negations   []*node
	productions []*production
	pass        *node

	first *production // some rule that needs it
}

// join holds the positive successors of a node that look at the same slot, so
// that a token waits there once for all of them.
type join struct {
	address
	// probes says that every node knows the value that it wants.
	probes  bool
	byValue table[[]*node] // the nodes that want a constant
	general []*node        // the others
	nodes   []*node        // all of them
	// byAttr is set in a join that stands for the many joins of one object.
	byAttr table[*join]
}

// wideJoin is the number of attributes of one object from which a token does
// better to wait on the object than on each slot.
const wideJoin = 12

// production is a compiled rule.
type production struct {
	rule    *rule.Rule
	index   int
	actions []action
	letters []byte // of the identifiers that it makes
	makes   bool   // it has actions other than calls

	// premises are the depths of the elements that it tests, and selections
	// those of them that may be a selected operator.
	premises, selections []int32
	// proposals are the identifiers to which it adds an acceptable operator.
	proposals []operand
	negations []negation
	stages    []stage
}

// stage is a condition and the node whose active tokens have matched it.
type stage struct {
	condition *rule.Condition
	node      *node
}

// Compile validates rules and builds their network. Custom lists the functions
// that they may call besides the built-in ones. A rule that repeats another
// under a new name is left out, as in Soar. The network keeps the rules, which
// must not change afterwards.
func Compile(rules []*rule.Rule, custom ...Function) (*Network, error) {
	signatures := make([]rule.Signature, len(custom))
	for i, f := range custom {
		signatures[i] = f.Signature
	}
	var mistakes diag.List
	for _, r := range rules {
		mistakes.Add(r.Validate(signatures...))
	}
	if err := mistakes.Err(); err != nil {
		return nil, err
	}
	c := compiler{
		net:       &Network{root: &node{kind: passNode}},
		custom:    custom,
		many:      newFanOut(rules),
		shared:    map[edge]*node{},
		positives: map[*node][]*node{},
		constants: map[rule.Term]int32{},
	}
	for _, r := range rules {
		c.add(r)
	}
	c.finish(c.net.root)
	return c.net, nil
}

type compiler struct {
	net       *Network
	custom    []Function
	many      *fanOut
	shared    map[edge]*node
	positives map[*node][]*node // successors, until finish makes joins of them
	constants map[rule.Term]int32
	key       []byte
}

type edge struct {
	parent *node
	step   string
}

func (c *compiler) add(r *rule.Rule) {
	p := &production{rule: r, index: len(c.net.productions)}
	s := newScope(r, c.many)
	steps := s.plan(r.Conditions)
	last := c.net.root
	for i := range steps {
		st := &steps[i]
		n := c.share(last, st, p)
		if last = n; n.kind == conjunctionNode {
			last = n.pass
		}
		p.note(st, n, last)
	}
	c.actions(p, s.bindings)
	if slices.ContainsFunc(last.productions, func(q *production) bool { return c.sameActions(p, q) }) {
		return
	}
	last.productions = append(last.productions, p)
	c.net.productions = append(c.net.productions, p)
}

// note records the step st, whose node is n, and after which matching goes on
// from next.
func (p *production) note(st *step, n, next *node) {
	p.stages = append(p.stages, stage{st.condition, next})
	switch {
	case st.condition == nil:
	case st.kind == positiveNode:
		p.premises = append(p.premises, n.depth)
		if !st.acceptable && (st.attr == operatorWord || st.attr.IsZero()) {
			p.selections = append(p.selections, n.depth)
		}
	default:
		p.negations = append(p.negations, newNegation(st, n, p.premises))
	}
}

// share returns the successor of parent for st, which it builds if need be.
func (c *compiler) share(parent *node, st *step, p *production) *node {
	c.key = st.appendKey(c.key[:0])
	if n := c.shared[edge{parent, string(c.key)}]; n != nil {
		return n
	}
	key := edge{parent, string(c.key)}
	c.shared[key] = c.build(parent, st, p)
	return c.shared[key]
}

func (c *compiler) build(parent *node, st *step, p *production) *node {
	n := &node{kind: st.kind, depth: int32(st.depth), pattern: st.pattern, first: p}
	c.net.depth = max(c.net.depth, st.depth+1)
	if st.kind != conjunctionNode && (st.anyAttr() || st.attr == epmemWord || st.attr == rewardLinkWord) {
		c.net.seesAll = true
	}
	if st.kind == positiveNode {
		c.net.unconnected = c.net.unconnected || st.id.field == everyField
		c.positives[parent] = append(c.positives[parent], n)
		return n
	}
	parent.negations = append(parent.negations, n)
	if st.kind == conjunctionNode {
		n.pass = &node{kind: passNode, depth: n.depth + 1, first: p}
		last := n
		for i := range st.inner {
			if last = c.build(last, &st.inner[i], p); last.kind == conjunctionNode {
				last = last.pass
			}
		}
		last.closes = last.depth - n.depth
	}
	return n
}

// finish groups the successors of n and of all below it. Successors are tried
// newest first and matches fire newest first, so earlier rules fire earlier.
func (c *compiler) finish(n *node) {
	joins := map[address]*join{}
	for _, next := range slices.Backward(c.positives[n]) {
		key := next.address
		if joins[key] == nil {
			joins[key] = &join{address: key}
			n.joins = append(n.joins, joins[key])
		}
		joins[key].nodes = append(joins[key].nodes, next)
		c.finish(next)
	}
	for _, j := range n.joins {
		j.index()
	}
	n.joins = widen(n.joins)
	slices.Reverse(n.negations)
	slices.Reverse(n.productions)
	for _, next := range n.negations {
		c.finish(next)
	}
	if n.pass != nil {
		c.finish(n.pass)
	}
}

func (j *join) index() {
	byValue := map[wm.Value][]*node{}
	j.probes = true
	for _, n := range j.nodes {
		if !n.value.IsZero() {
			byValue[n.value] = append(byValue[n.value], n)
			continue
		}
		j.general = append(j.general, n)
		j.probes = j.probes && n.valueAt != place{}
	}
	j.byValue = newTable(byValue)
}

// widen replaces the joins on many attributes of one object with a single one.
func widen(joins []*join) []*join {
	if len(joins) < wideJoin {
		return joins
	}
	plain := func(j *join) bool { return !j.attr.IsZero() && !j.acceptable && j.id.field != everyField }
	byID := map[place]map[wm.Value]*join{}
	for _, j := range joins {
		if plain(j) {
			if byID[j.id] == nil {
				byID[j.id] = map[wm.Value]*join{}
			}
			byID[j.id][j.attr] = j
		}
	}
	var kept []*join
	done := map[place]bool{}
	for _, j := range joins {
		switch {
		case !plain(j) || len(byID[j.id]) < wideJoin:
			kept = append(kept, j)
		case !done[j.id]:
			done[j.id] = true
			kept = append(kept, &join{address: address{id: j.id}, byAttr: newTable(byID[j.id])})
		}
	}
	return kept
}
