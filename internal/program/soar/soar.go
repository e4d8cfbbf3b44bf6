// Package soar reads Soar's source files: their rules, the facts that they add
// to semantic memory, and their settings.
//
// A file is a script of console commands. Those that define the agent are run,
// those that only show something pass, and one that needs a part of Soar that
// Evoke lacks is a mistake that names the part.
package soar

import (
	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format/soarsrc"
)

// Source is what a file, and the files that it sources, define.
type Source struct {
	Rules    []*rule.Rule
	Facts    soarsrc.Facts
	Settings []soarsrc.Setting // in the order in which they were set
	Warnings diag.List
}

// Read runs the commands in body, the text of the file at path; body must not
// change afterwards. Custom lists the functions that rules may call besides the
// built-in ones. The error lists every mistake, and the Source is never nil.
func Read(path string, body []byte, open soarsrc.Opener, custom []rule.Signature) (*Source, error) {
	r := reader{custom: custom, byName: map[string]int{}, features: map[feature]use{}}
	for _, s := range append(rule.Builtins(), custom...) {
		r.functions = append(r.functions, s.Name)
	}
	r.Script = soarsrc.Script{Open: open, Other: r.run}
	r.Run(path, body)
	rules := r.liveRules()
	r.checkFeatures(rules)
	return &Source{rules, r.Facts, r.Settings, r.Warnings}, r.Mistakes.Err()
}

// reader runs the commands that a soarsrc.Script leaves to it.
type reader struct {
	soarsrc.Script
	custom    []rule.Signature
	functions []string // the names of the custom and built-in ones

	productions               []production // an excised one has a nil Rule
	byName                    map[string]int
	generated, generatedBytes int
	features                  map[feature]use
}

// define adds a rule. As in Soar, it replaces one of the same name.
func (r *reader) define(body soarsrc.Span) {
	p, err := parseProduction(body, r.functions, &r.Warnings)
	if err == nil {
		err = mend(p.Rule, r.custom, &r.Warnings)
	}
	if err != nil {
		r.Mistakes.Add(err)
		return
	}
	if i, ok := r.byName[p.Name]; ok {
		r.productions[i].Rule = nil
	}
	r.byName[p.Name] = len(r.productions)
	r.productions = append(r.productions, p)
}

func (r *reader) liveRules() (rules []*rule.Rule) {
	for _, p := range r.productions {
		if p.Rule != nil {
			rules = append(rules, p.Rule)
		}
	}
	return rules
}
