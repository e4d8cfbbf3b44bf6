package mine

import (
	"fmt"
	"strings"

	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem/graph"
	"github.com/evoke/evoke/spread"
)

// lists is a set of the lists of Options.
type lists uint8

const (
	inOnly lists = 1 << iota
	inIgnore
	inConstants
	inVariables
	lookedUp
)

// filter says which lists have a name.
type filter struct {
	patterns []namePattern
	words    map[string]lists // for relations and roles, which are few
}

type namePattern struct {
	text  string
	parts []string // between the stars
	list  lists
	used  bool
}

func newFilter(opts *Options) *filter {
	f := &filter{words: map[string]lists{}}
	for i, list := range [][]string{opts.Only, opts.Ignore, opts.Constants, opts.Variables} {
		for _, text := range list {
			f.patterns = append(f.patterns, namePattern{text: text, parts: strings.Split(text, "*"), list: 1 << i})
		}
	}
	for _, usual := range inheritances {
		f.find(usual, inConstants) // They are no mistake if the input lacks them.
	}
	return f
}

// find returns those of the lists that have name.
func (f *filter) find(name string, among lists) lists {
	found, local := lookedUp, source.LocalName(name)
	for i := range f.patterns {
		if p := &f.patterns[i]; p.list&among != 0 && name != "" && (p.fits(name) || p.fits(local)) {
			found, p.used = found|p.list, true
		}
	}
	return found
}

// word is find for a relation or a role.
func (f *filter) word(name string) lists {
	found := f.words[name]
	if found == 0 {
		found = f.find(name, ^lists(0))
		f.words[name] = found
	}
	return found
}

func (p *namePattern) fits(name string) bool {
	last := len(p.parts) - 1
	rest, ok := strings.CutPrefix(name, p.parts[0])
	if last == 0 || !ok {
		return ok && rest == ""
	}
	for _, part := range p.parts[1:last] {
		if _, rest, ok = strings.Cut(rest, part); !ok {
			return false
		}
	}
	return strings.HasSuffix(rest, p.parts[last])
}

func (f *filter) unused() (notes []string) {
	for _, p := range f.patterns {
		if !p.used {
			notes = append(notes, fmt.Sprintf("nothing that was searched is called %q", p.text))
		}
	}
	return notes
}

// focusOf returns the nodes of the context and those that get its spread, or nil
// if there is no context.
func focusOf(g *graph.Snapshot, opts *Options) map[graph.Node]bool {
	if len(opts.Context) == 0 {
		return nil
	}
	focus := map[graph.Node]bool{}
	for _, n := range opts.Context {
		focus[n] = true
		for recipient := range spread.Traverse(g, n, opts.Traversal).Recipients() {
			focus[recipient] = true
		}
	}
	return focus
}
