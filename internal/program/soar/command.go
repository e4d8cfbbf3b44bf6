package soar

import (
	"maps"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/diag"
)

// command is the words of one command.
type command []span

// word returns word i, or "" if there are too few.
func (c command) word(i int) string {
	if i < len(c) {
		return c[i].String()
	}
	return ""
}

func (c command) where() diag.Pos { return c[0].where() }

// String returns the start of the command, for a message.
func (c command) String() string {
	var words []string
	for _, w := range c[:min(len(c), 4)] {
		words = append(words, w.String()[:min(w.end-w.start, 40)])
	}
	return strings.Join(words, " ")
}

// complete returns the one name that is word or starts with it, or else "".
// Soar takes any start of a command, parameter or option that is unambiguous.
func complete(word string, names ...string) (found string) {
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

// options maps the names of a command's options to their letters, or to 0.
type options map[string]byte

// name returns the full name of the option that word spells, or "". It may be
// written -x, --name or, as Soar 9.6 has it for some commands, name.
func (o options) name(word string) string {
	if len(word) == 2 && word[0] == '-' {
		for name, letter := range o {
			if letter == word[1] {
				return name
			}
		}
	}
	return complete(strings.TrimLeft(word, "-"), slices.Collect(maps.Keys(o))...)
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

// expandAlias replaces the first word if it is an alias. A user's alias may
// lead to a built-in one.
func expandAlias(words []span, aliases map[string][]string) command {
	for _, table := range []map[string][]string{aliases, builtinAliases} {
		if len(words) == 0 || table[words[0].String()] == nil {
			break
		}
		var expansion []span
		for _, word := range table[words[0].String()] {
			expansion = append(expansion, madeSpan(word, words[0].where()))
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

func (c command) onlyShows() bool {
	if c.word(0) == "smem" {
		return slices.Contains(smemShowing, smemOptions.name(c.word(1)))
	}
	return slices.Contains(showing, c.word(0))
}

var commandNames = slices.Concat(showing, []string{
	"alias", "cd", "chunk", "decide", "epmem", "exit", "gp", "learn", "load", "popd", "production", "pushd", "rl",
	"run", "smem", "soar", "sp", "svs", "wm",
})

func (r *reader) run(c command) {
	switch name := complete(c.word(0), commandNames...); name {
	case "":
		r.unknown(c)
	case "alias":
		r.alias(c)
	case "cd", "pushd", "popd":
		r.changeDirectory(name, c)
	case "load":
		r.load(c)
	case "smem":
		r.smem(c)
	default:
		if !r.factsOnly {
			r.runForAgent(name, c)
		}
	}
}

// runForAgent runs a command that has no bearing on the facts.
func (r *reader) runForAgent(name string, c command) {
	switch name {
	case "sp":
		if body, ok := r.ruleBody(c); ok {
			r.define(body)
		}
	case "gp":
		r.generate(c)
	case "production":
		r.production(c)
	case "soar":
		r.soar(c)
	case "decide":
		r.decide(c)
	case "wm":
		r.workingMemory(c)
	case "chunk", "learn":
		r.chunk(c)
	case "epmem":
		r.module(episodic, c)
	case "rl":
		r.module(reinforcement, c)
	case "svs":
		r.module(spatial, c)
	case "run":
		r.Warnings.Addf(c.where(), "%q is ignored: loading an agent does not run it", c)
	}
}

func (r *reader) unknown(c command) {
	word := c[:1].String()
	hint := diag.DidYouMean(word, slices.Values(slices.AppendSeq(slices.Clone(commandNames), maps.Keys(r.aliases))))
	switch {
	case slices.Contains([]string{"proc", "set", "if", "foreach", "global", "puts"}, word):
		hint = "; Tcl is not supported"
	case strings.HasPrefix(word, "sp{"):
		hint = "; put a space before the {"
	case strings.IndexAny(word, "(})^") == 0:
		hint = "; check the braces of the rule above"
	}
	r.mistakes.Addf(c.where(), "unknown command %q%s", word, hint)
}

// needs reports whether c has n words, and records a mistake if it has not.
func (r *reader) needs(c command, n int, usage string) bool {
	if len(c) != n {
		r.mistakes.Addf(c.where(), "expected %s", usage)
	}
	return len(c) == n
}

func (r *reader) ruleBody(c command) (span, bool) {
	return c[len(c)-1], r.needs(c, 2, c.word(0)+" {name conditions --> actions}, with the { on this line and nothing after the }")
}

func (r *reader) alias(c command) {
	aliases := maps.Clone(r.aliases)
	switch {
	case len(c) < 3:
		return
	case strings.HasPrefix(c.word(1), "-"):
		delete(aliases, c.word(2))
	case len(aliases) > len(builtinAliases)+maxAliases:
		r.mistakes.Addf(c.where(), "more than %d aliases", maxAliases)
	default:
		aliases[c.word(1)] = nil
		for _, word := range c[2:] {
			aliases[c.word(1)] = append(aliases[c.word(1)], word.String())
		}
	}
	r.aliases = aliases
}

const maxAliases = 1000

func (r *reader) changeDirectory(name string, c command) {
	last := len(r.dirs) - 1
	switch {
	case name == "popd" && last == 0:
		if !r.factsOnly {
			r.Warnings.Addf(c.where(), "popd has no pushd before it in this file")
		}
	case name == "popd":
		r.dirs = r.dirs[:last]
	case !r.needs(c, 2, name+" DIRECTORY; put a name with spaces in quotes"):
	case name == "pushd":
		r.dirs = append(r.dirs, r.resolve(c.word(1)))
	default:
		r.dirs[last] = r.resolve(c.word(1))
	}
}

func (r *reader) load(c command) {
	if complete(c.word(1), "file", "library", "percepts", "rete-network") != "file" {
		if save := c.word(2) == "-s" || c.word(2) == "--save"; !save {
			r.mistakes.Addf(c.where(), "%q is not supported: only source text can be loaded", c)
		}
		return
	}
	files := slices.DeleteFunc(slices.Clone(c[2:]), func(w span) bool { return strings.HasPrefix(w.String(), "-") })
	if len(files) != 1 {
		r.mistakes.Addf(c.where(), "expected source FILE; put a name with spaces in quotes")
		return
	}
	r.source(files[0])
}

var exciseOptions = options{
	"all": 'a', "chunks": 'c', "default": 'd', "never-fired": 'n', "rl": 'r', "task": 't', "templates": 'T', "user": 'u',
}

func (r *reader) production(c command) {
	switch complete(c.word(1), "break", "excise", "find", "firing-counts", "matches", "memory-usage", "optimize-attribute", "watch") {
	case "excise":
		for _, word := range c[2:] {
			r.excise(word)
		}
	case "break":
		if i, ok := r.byName[c.word(len(c)-1)]; ok && r.productions[i].Rule != nil {
			r.productions[i].Interrupt = options{"clear": 'c', "set": 's'}.name(c.word(2)) != "clear"
		}
	}
}

func (r *reader) excise(word span) {
	if !strings.HasPrefix(word.String(), "-") {
		if i, ok := r.byName[word.String()]; ok {
			r.productions[i].Rule = nil
		} else {
			r.Warnings.Addf(word.where(), "there is no rule %s to excise%s", word, diag.DidYouMean(word.String(), maps.Keys(r.byName)))
		}
		return
	}
	which := exciseOptions.name(word.String())
	for i, p := range r.productions {
		if which == "all" || which == "never-fired" || which == "default" && p.isDefault || (which == "task" || which == "user") && !p.isDefault {
			r.productions[i].Rule = nil
		}
	}
}
