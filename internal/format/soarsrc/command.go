package soarsrc

import (
	"maps"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/diag"
)

// Command is the words of one command.
type Command []Span

// Word returns word i, or "" if there are too few.
func (c Command) Word(i int) string {
	if i < len(c) {
		return c[i].String()
	}
	return ""
}

// Where returns the place of the first word.
func (c Command) Where() diag.Pos { return c[0].Where() }

// String returns the start of the command, for a message.
func (c Command) String() string {
	var words []string
	for _, w := range c[:min(len(c), 4)] {
		words = append(words, w.String()[:min(w.end-w.start, 40)])
	}
	return strings.Join(words, " ")
}

// Complete returns the one name that is word or starts with it, or else "".
// Soar takes any start of a command, parameter or option that is unambiguous.
func Complete(word string, names ...string) (found string) {
	if slices.Contains(names, word) {
		return word
	}
	for _, name := range names {
		if word != "" && strings.HasPrefix(name, word) {
			if found != "" {
				return ""
			}
			found = name
		}
	}
	return found
}

// Options maps the names of a command's options to their letters, or to 0.
type Options map[string]byte

// Name returns the full name of the option that word spells, or "". It may be
// written -x, --name or, as Soar 9.6 has it for some commands, name.
func (o Options) Name(word string) string {
	if len(word) == 2 && word[0] == '-' {
		for name, letter := range o {
			if letter == word[1] {
				return name
			}
		}
	}
	return Complete(strings.TrimLeft(word, "-"), slices.Collect(maps.Keys(o))...)
}

// builtinAliases holds the older and shorter names of commands.
var builtinAliases = func() map[string][]string {
	aliases := map[string][]string{}
	for expansion, names := range map[string]string{
		"alias": "a", "alias -r": "un unalias", "cd": "chdir", "exit": "quit", "help": "? man",
		"ls": "dir", "pwd": "topd", "run": "d e r s step", "stats": "st cs",
		"print":   "p pc ps pr varprint wmes gds_print gds-print matches memories fc firing-counts production-find predict",
		"trace":   "w watch verbose pw pwatch watch-wmes",
		"explain": "c ef ei es et i wt explain-backtraces save-backtraces",
		"debug":   "allocate internal-symbols port time",
		"output": "clog ctf command-to-file default-wme-depth set-default-depth echo-commands warnings " +
			"chunk-name-format",
		"load file": "source", "load library": "load-library", "load percepts": "replay-input",
		"load rete-network": "rete-net rn", "save percepts": "capture-input",
		"production excise": "ex excise", "production break": "pbreak",
		"production optimize-attribute": "multi-attributes",
		"decide indifferent-selection":  "inds indifferent-selection", "decide select": "select",
		"decide numeric-indifferent-mode": "numeric-indifferent-mode", "decide srand": "srand",
		"wm add": "aw add-wme", "wm remove": "rw remove-wme", "wm activation": "wma",
		"soar init": "init is init-soar", "soar stop": "interrupt ss stop stop-soar",
		"soar version": "version soarnews", "soar timers": "timers", "soar tcl": "cli tcl",
		"soar wait-snc": "waitsnc", "soar stop-phase": "set-stop-phase", "soar max-gp": "gp-max",
		"soar o-support-mode": "o-support-mode", "chunk max-chunks": "max-chunks",
	} {
		for name := range strings.FieldsSeq(names) {
			aliases[name] = strings.Fields(expansion)
		}
	}
	for _, limit := range []string{"dc-time", "elaborations", "goal-depth", "memory-usage", "nil-output-cycles"} {
		aliases["max-"+limit] = []string{"soar", "max-" + limit}
	}
	return aliases
}()

// NewCommand returns the command with these words, under its current name.
func NewCommand(words []Span) Command { return expandAlias(words, nil) }

// expandAlias replaces the first word if it is an alias. A user's alias may
// lead to a built-in one.
func expandAlias(words []Span, aliases map[string][]string) Command {
	for _, table := range []map[string][]string{aliases, builtinAliases} {
		if len(words) == 0 || table[words[0].String()] == nil {
			continue
		}
		var expansion []Span
		for _, word := range table[words[0].String()] {
			expansion = append(expansion, MadeSpan(word, words[0].Where()))
		}
		words = append(expansion, words[1:]...)
	}
	return words
}

// showing lists the commands that only show, log or save something.
var showing = []string{
	"debug", "dirs", "echo", "explain", "help", "ls", "output", "preferences", "print", "pwd", "save", "stats",
	"trace", "visualize",
}

// OnlyShows reports whether c changes nothing about an agent.
func (c Command) OnlyShows() bool {
	if c.Word(0) == "smem" {
		return slices.Contains(smemShowing, smemOptions.Name(c.Word(1)))
	}
	if c.Word(0) == "production" {
		return Complete(c.Word(1), "excise", "break") == ""
	}
	return slices.Contains(showing, c.Word(0))
}

var commandNames = slices.Concat(showing, []string{
	"alias", "cd", "chunk", "decide", "epmem", "exit", "gp", "learn", "load", "popd", "production", "pushd", "rl",
	"run", "smem", "soar", "sp", "svs", "wm",
})
