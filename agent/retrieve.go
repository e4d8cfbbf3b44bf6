package agent

import (
	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// installation says how a node is copied into working memory.
type installation struct {
	depth  int64
	linked bool // the copies are instances of their nodes
}

func (l *link) installation() (how installation, err error) {
	how.depth = 1
	if v := l.first(depthWord); !v.IsZero() {
		depth, ok := v.Int()
		if !ok {
			return how, badf("^depth must be a whole number, not %s", v)
		}
		how.depth = max(depth, 1)
	}
	how.linked, err = l.choice(linkWord, true)
	return how, err
}

// retrieve fetches a node that the agent knows, by an instance or by name.
func (a *Agent) retrieve(l *link) error {
	how, err := l.installation()
	if err != nil {
		return err
	}
	return a.memory.View(func(g *graph.Snapshot) error {
		v := l.first(retrieveWord)
		n := a.node(g, v)
		if n == graph.None && !v.IsIdentifier() && a.settings.Soar {
			return badf("^retrieve %s is not a long-term node", v)
		}
		if !g.Exists(n) {
			a.answer(l, failureWord, v)
			return a.finish(l, Retrieval{Level: l.level, Cue: v.String()}, how)
		}
		if err := a.session.Access(n); err != nil {
			return err
		}
		a.answer(l, successWord, v)
		r := Retrieval{Level: l.level}
		r.Hit.Node, r.Hit.Name = n, g.Name(n)
		return a.finish(l, r, how)
	})
}

// finish installs the answer of r, if it has one, and tells the hooks.
func (a *Agent) finish(l *link, r Retrieval, how installation) (err error) {
	if r.Hit.Node != graph.None {
		// The answer may be newer than the snapshot in which the cue was read.
		err = a.memory.View(func(g *graph.Snapshot) error {
			a.install(g, l, r.Hit.Node, how)
			return nil
		})
	}
	a.last.retrieval = r
	for i := range a.hooks {
		if retrieved := a.hooks[i].Retrieved; retrieved != nil {
			retrieved(r)
		}
	}
	return err
}

// instance is the copy of a node that one retrieval makes.
type instance struct {
	node  graph.Node
	id    wm.Value
	depth int64 // 1 for the node retrieved
}

// install copies n into working memory with its attributes, and then the nodes
// that it links to, breadth first, as deep as was asked.
func (a *Agent) install(g *graph.Snapshot, l *link, n graph.Node, how installation) {
	s := &a.scratch
	s.instances = s.instances[:0]
	clear(s.index)
	a.answer(l, retrievedWord, a.instanceOf(l, n, 1, how))
	for i, size := 0, 0; i < len(s.instances) && s.instances[i].depth <= how.depth && size <= a.settings.MaxElements; i++ {
		from := s.instances[i]
		if i > 0 {
			a.answer(l, depthRetrievedWord, from.id)
		}
		attrs, links := g.Attrs(from.node), g.Out(from.node)
		for _, attr := range attrs {
			a.engine.Conclude(from.id, a.symbols.attribute(g, attr.Name), a.symbols.value(g, attr))
		}
		for _, link := range links {
			a.engine.Conclude(from.id, a.symbols.attribute(g, link.Relation), a.instanceOf(l, link.Node, from.depth+1, how))
		}
		size += len(attrs) + len(links)
	}
}

// instanceOf returns this retrieval's copy of n, which it makes if need be.
func (a *Agent) instanceOf(l *link, n graph.Node, depth int64, how installation) wm.Value {
	const few = 32
	s := &a.scratch
	for i := range s.instances[:min(len(s.instances), few)] {
		if s.instances[i].node == n {
			return s.instances[i].id
		}
	}
	if len(s.instances) >= few {
		if i, ok := s.index[n]; ok {
			return s.instances[i].id
		}
		if s.index == nil {
			s.index = map[graph.Node]int{}
		}
		s.index[n] = len(s.instances)
	}
	var node decision.Node
	if how.linked {
		node = decision.Node(n)
	}
	id := a.engine.NewObject('L', l.result, node)
	s.instances = append(s.instances, instance{n, id, depth})
	return id
}
