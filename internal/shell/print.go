package shell

import (
	"fmt"
	"slices"
	"strings"

	"github.com/evoke/evoke/decision"
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/internal/program/flat"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/wm"
)

func (s *Shell) print(args string) error {
	engine, name, depth := s.Agent.Engine(), args, uint64(1)
	if i := strings.LastIndexByte(args, ' '); args != "" && s.findNode(args) == graph.None {
		if n, err := count(args[i+1:]); err == nil {
			name, depth = strings.TrimSpace(args[:i+1]), n
		}
	}
	id := engine.Identifier(strings.ToUpper(name))
	if name == "" {
		states := engine.States()
		id = states[len(states)-1].ID
	}
	if !id.IsZero() {
		s.printObject(id, int(depth), 0, map[wm.Value]bool{})
		return nil
	}
	if r, err := s.Agent.Rule(name); err == nil {
		s.printRule(r)
		return nil
	}
	if n := s.findNode(name); n != graph.None {
		return s.printNode(n, int(depth))
	}
	return fmt.Errorf("there is no object, rule or node %q%s", name, diag.DidYouMean(name, slices.Values(s.ruleNames())))
}

// printObject writes an object on one line, and under it those that it leads to.
func (s *Shell) printObject(id wm.Value, depth, indent int, seen map[wm.Value]bool) {
	seen[id] = true
	facts := s.Agent.Engine().Facts(id)
	if len(facts) == 0 && indent > 0 {
		return
	}
	words := []string{s.value(id)}
	for _, f := range facts {
		if words = append(words, "^"+s.value(f.Attr), s.value(f.Value)); f.Acceptable {
			words = append(words, "+")
		}
	}
	s.linef("%*s(%s)", 2*indent, "", strings.Join(words, " "))
	for _, f := range facts {
		if depth > 1 && f.Value.IsIdentifier() && !seen[f.Value] {
			s.printObject(f.Value, depth-1, indent+1, seen)
		}
	}
}

// value words a value so that its type shows. An instance of a long-term node
// has the node's name after it.
func (s *Shell) value(v wm.Value) string {
	if n := s.Agent.Node(v); n != graph.None {
		return v.String() + "@" + strings.TrimPrefix(s.nodeName(n), "@")
	}
	if v.Kind() == wm.StringKind {
		return text(v.String())
	}
	return v.String()
}

// text puts a string between bars if it could be taken for something else.
func text(t string) string {
	if t != "" && strings.ContainsRune("0123456789-.@", rune(t[0])) {
		return "|" + t + "|"
	}
	return rule.String(t).String()
}

func (s *Shell) printRule(r *rule.Rule) {
	s.linef("rule %s (%s)", r.Name, r.Pos)
	for line := range strings.SplitSeq(flat.Format(r), "\n") {
		s.linef("  %s", line)
	}
}

// view reads memory where a failure need not be told: the name is then missing.
func (s *Shell) view(read func(*graph.Snapshot)) {
	_ = s.Agent.Memory().View(func(g *graph.Snapshot) error {
		read(g)
		return nil
	})
}

func (s *Shell) nodeName(n graph.Node) (name string) {
	s.view(func(g *graph.Snapshot) { name = format.Label(g, n) })
	return name
}

// findNode returns the node that "name" or "@name" means. "@3" may also be the
// third node, if that has no name.
func (s *Shell) findNode(name string) (n graph.Node) {
	s.view(func(g *graph.Snapshot) {
		bare, marked := strings.CutPrefix(name, "@")
		if n = g.Find(name); n == graph.None && marked {
			n = g.Find(bare)
		}
		if number, err := count(bare); n == graph.None && marked && err == nil && g.Exists(graph.Node(number)) {
			if format.IsAnonymous(g.Name(graph.Node(number))) {
				n = graph.Node(number)
			}
		}
	})
	return n
}

func (s *Shell) printNode(n graph.Node, depth int) error {
	entries, err := s.Agent.Memory().Fetch(n, depth)
	if err != nil {
		return err
	}
	at := func(n graph.Node) string { return "@" + strings.TrimPrefix(s.nodeName(n), "@") }
	for _, e := range entries {
		words := []string{at(e.Node)}
		for _, f := range e.Facts {
			value := f.Value.String()
			switch f.Value.Kind() {
			case graph.KindLink:
				value = at(f.Value.Node())
			case graph.KindString:
				value = text(value)
			}
			words = append(words, "^"+text(f.Attribute), value)
		}
		level, err := s.Agent.Session().BaseLevel(e.Node)
		if err != nil {
			return err
		}
		s.linef("(%s) [%+.3f]", strings.Join(words, " "), level)
	}
	return nil
}

func (s *Shell) element(e wm.Element) string {
	if e.Acceptable {
		return fmt.Sprintf("(%s ^%s %s +)", e.ID, s.value(e.Attr), s.value(e.Value))
	}
	return fmt.Sprintf("(%s ^%s %s)", e.ID, s.value(e.Attr), s.value(e.Value))
}

func (s *Shell) memory(string) error {
	for _, f := range s.Agent.Engine().Facts(wm.Value{}) {
		line := s.element(f.Element)
		switch {
		case f.Rule != nil && f.Lasting:
			line += "  made by " + f.Rule.Name
		case f.Rule != nil:
			line += "  held by " + f.Rule.Name
		}
		if f.Activation != nil {
			line += fmt.Sprintf(" [%+.3f]", *f.Activation)
		}
		s.linef("%s", line)
	}
	return nil
}

func (s *Shell) stack(string) error {
	for i, state := range s.Agent.Engine().States() {
		line := state.ID.String()
		if state.Impasse != decision.NoImpasse {
			line += fmt.Sprintf(" (%s)", state.Impasse)
		}
		if !state.Operator.IsZero() {
			line += ": operator " + operatorName(state.Operator, state.Name)
		}
		s.linef("%*s%s", 2*i, "", line)
	}
	return nil
}

func operatorName(id, name wm.Value) string {
	return strings.TrimSpace(id.String() + " " + name.String())
}

func (s *Shell) context(string) error {
	nodes := s.Agent.Session().Context()
	if len(nodes) == 0 {
		s.linef("the context is empty")
	}
	for _, n := range nodes {
		s.linef("%s", s.nodeName(n))
	}
	return nil
}

func (s *Shell) rules(part string) error {
	for _, name := range s.ruleNames() {
		if !strings.Contains(name, part) {
			continue
		}
		if stages, _ := s.Agent.Engine().Stages(name); len(stages) > 0 && stages[len(stages)-1].Matches > 0 {
			name += fmt.Sprintf("  (matches: %d)", stages[len(stages)-1].Matches)
		}
		s.linef("%s", name)
	}
	return nil
}
