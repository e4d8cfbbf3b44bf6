package mine

import (
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem/graph"
)

// Notation writes the pattern in OpenCog's links, as Fishgram does.
func (p Pattern) Notation() string {
	facts, events := split(p.clauses)
	parts := linksOf(facts)
	if len(events) > 0 {
		parts = append(parts, block("SequentialAndLink", linksOf(events)...))
	}
	return block("AndLink", parts...)
}

// Notation writes the implication in OpenCog's links, as Fishgram does.
func (m Implication) Notation() string {
	last := len(m.clauses) - 1
	if last < 0 {
		return ""
	}
	condition, consequence := m.clauses[:last], m.clauses[last].link()
	if m.Predictive {
		var events []clause
		condition, events = split(condition)
		cause := events[0].link()
		if len(events) > 1 {
			cause = block("SequentialAndLink", linksOf(events)...)
		}
		if consequence = block("PredictiveImplicationLink", cause, consequence); len(condition) == 0 {
			return consequence
		}
	}
	return block("ImplicationLink", block("AndLink", linksOf(condition)...), consequence)
}

// block writes a link with each of its parts on its own lines.
func block(kind string, parts ...string) string {
	return "(" + kind + strings.ReplaceAll("\n"+strings.Join(parts, "\n"), "\n", "\n\t") + "\n)"
}

func linksOf(clauses []clause) []string {
	links := make([]string, len(clauses))
	for i, c := range clauses {
		links[i] = c.link()
	}
	return links
}

// applied writes a link from a named node to a list of arguments.
func applied(link, name, node string, args ...string) string {
	text := "(" + link + " " + word(name) + ":" + node
	if len(args) > 0 {
		text += " (ListLink " + strings.Join(args, " ") + ")"
	}
	return text + ")"
}

func evaluation(name string, args ...string) string {
	return applied("EvaluationLink", name, "PredicateNode", args...)
}

func (c clause) link() string {
	args := make([]string, len(c.args))
	for i, arg := range c.args {
		switch k := arg.constant.value.Kind(); {
		case arg.isThing:
			args[i] = arg.String()
		case k == graph.KindInt || k == graph.KindFloat:
			args[i] = arg.String() + ":NumberNode"
		default:
			args[i] = word(arg.shown) + ":ConceptNode"
		}
	}
	pair := len(args) == 2 && c.args[0].role == "" && c.args[1].role == ""
	switch {
	case c.kind == happened:
		return evaluation("actionDone", applied("ExecutionLink", c.shown, "GroundedSchemaNode", args...))
	case c.kind == became:
		return evaluation("became", evaluation(c.shown, args...))
	case c.kind != holds:
		return evaluation(wrappers[c.kind], evaluation(c.shown, args...))
	case pair && slices.Contains(inheritances, source.LocalName(c.name)):
		return "(InheritanceLink " + args[0] + " " + args[1] + ")"
	case pair && c.args[1].constant.value == graph.String("true"):
		return evaluation(c.shown, args[0])
	}
	return evaluation(c.shown, args...)
}
