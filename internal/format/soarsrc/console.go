package soarsrc

import (
	"maps"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/diag"
)

func (r *Script) run(c Command) {
	switch name := Complete(c.Word(0), commandNames...); name {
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
		if r.Other != nil {
			r.Other(name, c)
		}
	}
}

func (r *Script) unknown(c Command) {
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
	r.Mistakes.Addf(c.Where(), "unknown command %q%s", word, hint)
}

// Needs reports whether c has n words, and records a mistake if it has not.
func (r *Script) Needs(c Command, n int, usage string) bool {
	if len(c) != n {
		r.Mistakes.Addf(c.Where(), "expected %s", usage)
	}
	return len(c) == n
}

func (r *Script) alias(c Command) {
	aliases := maps.Clone(r.aliases)
	switch {
	case len(c) < 3:
		return
	case strings.HasPrefix(c.Word(1), "-"):
		delete(aliases, c.Word(2))
	case len(aliases) > len(builtinAliases)+maxAliases:
		r.Mistakes.Addf(c.Where(), "more than %d aliases", maxAliases)
	default:
		aliases[c.Word(1)] = nil
		for _, word := range c[2:] {
			aliases[c.Word(1)] = append(aliases[c.Word(1)], word.String())
		}
	}
	r.aliases = aliases
}

const maxAliases = 1000

func (r *Script) changeDirectory(name string, c Command) {
	last := len(r.dirs) - 1
	switch {
	case name == "popd" && last == 0:
		if r.Other != nil {
			r.Warnings.Addf(c.Where(), "popd has no pushd before it in this file")
		}
	case name == "popd":
		r.dirs = r.dirs[:last]
	case !r.Needs(c, 2, name+" DIRECTORY; put a name with spaces in quotes"):
	case name == "pushd":
		r.dirs = append(r.dirs, r.resolve(c.Word(1)))
	default:
		r.dirs[last] = r.resolve(c.Word(1))
	}
}

func (r *Script) load(c Command) {
	if Complete(c.Word(1), "file", "library", "percepts", "rete-network") != "file" {
		if save := c.Word(2) == "-s" || c.Word(2) == "--save"; !save {
			r.Mistakes.Addf(c.Where(), "%q is not supported: only source text can be loaded", c)
		}
		return
	}
	files := slices.DeleteFunc(slices.Clone(c[2:]), func(w Span) bool { return strings.HasPrefix(w.String(), "-") })
	if len(files) != 1 {
		r.Mistakes.Addf(c.Where(), "expected source FILE; put a name with spaces in quotes")
		return
	}
	r.source(files[0])
}
