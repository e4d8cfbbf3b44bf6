package agent

import (
	"errors"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

// store saves each object's own attributes: over those of its node if it is an
// instance, and otherwise in a new node, of which it becomes an instance.
func (a *Agent) store(l *link) error { return a.save(l, storeWord, false, false) }

// storeNew saves each object in a new node. An instance stays one of its old
// node, unless the command says otherwise.
func (a *Agent) storeNew(l *link) error {
	relink, err := l.choice(relinkWord, false)
	if err != nil {
		return err
	}
	return a.save(l, storeNewWord, true, relink)
}

func (a *Agent) save(l *link, attr wm.Value, anew, relink bool) error {
	for v := range l.values(attr) {
		if !v.IsIdentifier() {
			return badf("^%s needs an object, not %s", attr, v)
		}
	}
	var s saving
	err := a.memory.Update(func(tx *smem.Tx) error {
		s = saving{agent: a, tx: tx, made: map[wm.Value]graph.Node{}, number: a.numbered} // a store may run this again
		if anew {
			for v := range l.values(attr) {
				s.newNode(v)
			}
		}
		for v := range l.values(attr) {
			s.save(v)
		}
		return nil
	})
	if err != nil {
		return err
	}
	a.numbered = s.number
	for _, id := range s.order {
		if relink || !s.known[id] {
			a.engine.SetNode(id, decision.Node(s.made[id]))
		}
	}
	for v := range l.values(attr) {
		a.answer(l, successWord, v)
	}
	return a.session.Stored(s.saved...)
}

// saving is one transaction of stores. It leaves working memory alone, in case
// it does not commit.
type saving struct {
	agent  *Agent
	tx     *smem.Tx
	made   map[wm.Value]graph.Node
	order  []wm.Value        // the keys of made
	known  map[wm.Value]bool // those that were instances already
	saved  []graph.Node
	number int64 // the last given in a name
}

func (s *saving) save(id wm.Value) {
	n := s.node(id)
	s.saved = append(s.saved, n)
	s.tx.Clear(n)
	for _, f := range s.agent.engine.AppendFields(nil, id) {
		if f.Value.IsIdentifier() {
			s.tx.Link(n, f.Attr.String(), s.node(f.Value))
		} else {
			s.tx.Add(n, f.Attr.String(), s.agent.graphValue(f.Value))
		}
	}
}

func (s *saving) node(id wm.Value) graph.Node {
	if n, ok := s.made[id]; ok {
		return n
	}
	if n := s.agent.Node(id); s.tx.Exists(n) {
		return n
	}
	return s.newNode(id)
}

func (s *saving) newNode(id wm.Value) graph.Node {
	name := ""
	if s.agent.settings.Soar {
		for name == "" || s.tx.Find(name) != graph.None {
			s.number++
			name = numberedName(s.number)
		}
	}
	if s.tx.Exists(s.agent.Node(id)) {
		if s.known == nil {
			s.known = map[wm.Value]bool{}
		}
		s.known[id] = true
	}
	s.made[id], s.order = s.tx.Node(name), append(s.order, id)
	return s.made[id]
}

// delete removes nodes from memory, with the links to them.
func (a *Agent) delete(l *link) error {
	var answers []decision.Field
	err := a.memory.Update(func(tx *smem.Tx) error {
		answers = answers[:0]
		for v := range l.values(deleteWord) {
			n, outcome := a.node(tx.Before(), v), failureWord
			if tx.Before().Exists(n) {
				outcome = successWord
			}
			if tx.Exists(n) {
				tx.Delete(n)
			}
			answers = append(answers, decision.Field{Attr: outcome, Value: v})
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, f := range answers {
		a.answer(l, f.Attr, f.Value)
	}
	return nil
}

// access counts one more use of a node.
func (a *Agent) access(v wm.Value) (bool, error) {
	return exists(a.session.Access(graph.Node(a.nodeNamed(v))))
}

// feedback teaches memory that, in the present context, the ^right node was the
// answer and the ^wrong ones were not.
func (a *Agent) feedback(v wm.Value) (bool, error) {
	s := &a.scratch
	right := graph.None
	s.nodes, s.fields = s.nodes[:0], a.engine.AppendFields(s.fields[:0], v)
	for _, f := range s.fields {
		switch n := graph.Node(a.nodeNamed(f.Value)); {
		case n != graph.None && f.Attr == wrongWord:
			s.nodes = append(s.nodes, n)
		case n != graph.None && f.Attr == rightWord && right == graph.None:
			right = n
		default:
			return false, nil
		}
	}
	if len(s.fields) == 0 {
		return false, nil
	}
	a.updateContext()
	return exists(a.session.Feedback(right, s.nodes...))
}

// exists makes a missing node a failure of the command, and not of the run.
func exists(err error) (bool, error) {
	if errors.Is(err, smem.ErrNoNode) {
		return false, nil
	}
	return true, err
}
