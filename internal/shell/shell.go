// Package shell is the debugger: it steps an agent, shows its memories, and
// says why a rule did not match, an operator won or a node was retrieved.
package shell

import (
	"context"
	"encoding"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/evoke/evoke/agent"
	"github.com/evoke/evoke/internal/diag"
)

// Shell runs commands on one agent.
type Shell struct {
	// Agent must have been made with agent.WithExplanations.
	Agent *agent.Agent
	Out   io.Writer
	// Trace is the level of the agent's trace, which a command shows and sets.
	Trace interface {
		fmt.Stringer
		encoding.TextUnmarshaler
	}
	// Ended is called after each run. It words the result, and ends any line
	// that the agent has begun.
	Ended func(agent.Result) string
}

// errQuit is what execute returns for the command that ends the session.
var errQuit = errors.New("quit")

type command struct {
	name, short, arguments, doc string
	run                         func(s *Shell, ctx context.Context, args string) error
}

// now makes a command of a method that does not run the agent.
func now(run func(*Shell, string) error) func(*Shell, context.Context, string) error {
	return func(s *Shell, _ context.Context, args string) error { return run(s, args) }
}

func commands() []command {
	return []command{
		{"step", "s", "[N]", "Run one decision cycle, or N", (*Shell).step},
		{"phase", "", "", "Run one phase of the cycle", now((*Shell).phase)},
		{"run", "r", "[N]", "Run to the end or a breakpoint, or for at most N cycles", (*Shell).run},
		{"break", "b", "[rule|operator] [NAME]", "Pause at a rule or an operator; alone, list the breakpoints", now((*Shell).setBreak)},
		{"unbreak", "", "[NAME]", "Remove a breakpoint, or all of them", now((*Shell).unbreak)},
		{"input", "", "FRAME", "Queue input, such as word=bank, for when the agent is idle", now((*Shell).input)},
		{"reset", "", "", "Start the agent again; breakpoints stay", now((*Shell).reset)},
		{"trace", "", "[LEVEL]", "Trace none, decisions, rules or memory", now((*Shell).trace)},
		{"print", "p", "[ID|RULE|NODE] [DEPTH]", "Show an object, a rule or a long-term node; alone, the lowest state", now((*Shell).print)},
		{"memory", "wm", "", "List all of working memory, with the rule behind each element", now((*Shell).memory)},
		{"stack", "", "", "Show the states and their operators", now((*Shell).stack)},
		{"context", "", "", "List the nodes from which activation spreads", now((*Shell).context)},
		{"rules", "", "[TEXT]", "List the rules, or those with TEXT in their names, and their matches", now((*Shell).rules)},
		{"why", "", "RULE|operator|retrieval", "Explain a rule's match, the last decision or the last retrieval", now((*Shell).why)},
		{"help", "?", "", "List the commands", now((*Shell).help)},
		{"quit", "exit", "", "Leave", now(func(*Shell, string) error { return errQuit })},
	}
}

func commandNames() (names []string) {
	for _, c := range commands() {
		names = append(names, c.name)
	}
	return names
}

// cut splits text after its first word.
func cut(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	if i := strings.IndexFunc(text, unicode.IsSpace); i >= 0 {
		return text[:i], strings.TrimSpace(text[i:])
	}
	return text, ""
}

// execute runs one line. Blank lines and those that start with # do nothing.
func (s *Shell) execute(ctx context.Context, line string) error {
	name, args := cut(line)
	if name == "" || name[0] == '#' {
		return nil
	}
	for _, c := range commands() {
		switch {
		case name != c.name && name != c.short:
		case c.arguments == "" && args != "":
			return fmt.Errorf("%s takes no arguments", c.name)
		default:
			return c.run(s, ctx, args)
		}
	}
	return fmt.Errorf("unknown command %q%s; try help", name, diag.DidYouMean(name, slices.Values(commandNames())))
}

func (s *Shell) help(string) error {
	for _, c := range commands() {
		name := c.name
		if c.short != "" {
			name += ", " + c.short
		}
		s.linef("%-32s %s", name+" "+c.arguments, c.doc)
	}
	return nil
}

// linef writes a line. Stored text may hold anything, so no control character
// reaches the terminal.
func (s *Shell) linef(format string, args ...any) {
	fmt.Fprintln(s.Out, strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, strings.ReplaceAll(fmt.Sprintf(format, args...), "\n", `\n`)))
}
