package soar

import (
	"maps"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format/soarsrc"
)

// run runs a command that has no bearing on the facts.
func (r *reader) run(name string, c soarsrc.Command) {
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
		r.Warnings.Addf(c.Where(), "%q is ignored: loading an agent does not run it", c)
	}
}

func (r *reader) ruleBody(c soarsrc.Command) (soarsrc.Span, bool) {
	return c[len(c)-1], r.Needs(c, 2, c.Word(0)+" {name conditions --> actions}, with the { on this line and nothing after the }")
}

var exciseOptions = soarsrc.Options{
	"all": 'a', "chunks": 'c', "default": 'd', "never-fired": 'n', "rl": 'r', "task": 't', "templates": 'T', "user": 'u',
}

func (r *reader) production(c soarsrc.Command) {
	switch soarsrc.Complete(c.Word(1), "break", "excise", "find", "firing-counts", "matches", "memory-usage", "optimize-attribute", "watch") {
	case "excise":
		for _, word := range c[2:] {
			r.excise(word)
		}
	case "break":
		if i, ok := r.byName[c.Word(len(c)-1)]; ok && r.productions[i].Rule != nil {
			r.productions[i].Interrupt = soarsrc.Options{"clear": 'c', "set": 's'}.Name(c.Word(2)) != "clear"
		}
	}
}

func (r *reader) excise(word soarsrc.Span) {
	if !strings.HasPrefix(word.String(), "-") {
		if i, ok := r.byName[word.String()]; ok {
			r.productions[i].Rule = nil
		} else {
			r.Warnings.Addf(word.Where(), "there is no rule %s to excise%s", word, diag.DidYouMean(word.String(), maps.Keys(r.byName)))
		}
		return
	}
	which := exciseOptions.Name(word.String())
	for i, p := range r.productions {
		if which == "all" || which == "never-fired" || which == "default" && p.isDefault || (which == "task" || which == "user") && !p.isDefault {
			r.productions[i].Rule = nil
		}
	}
}
