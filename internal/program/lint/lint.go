// Package lint finds likely slips in a program that loads: things that are
// legal, but seldom meant.
package lint

import (
	"maps"
	"regexp"
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/program"
	"github.com/evoke/evoke/internal/program/flat"
)

// Check returns the warnings from loading p, and the slips in it, in file order.
func Check(p *program.Program) diag.List {
	var warnings diag.List
	warnings = append(warnings, p.Warnings...)
	v := newVocabulary(p)
	shapes := map[string]*rule.Rule{}
	for _, r := range p.Rules {
		checkVariables(&warnings, r)
		v.check(&warnings, r)
		checkProgress(&warnings, r)
		shape := flat.Shape(r)
		if first := shapes[shape]; first != nil {
			warnings.Addf(r.Pos, "rule %s is ignored, as it is the same as rule %s", r.Name, first.Name)
		} else {
			shapes[shape] = r
		}
	}
	var sorted diag.List
	sorted.Add(warnings.Err())
	return sorted
}

// meantOnce matches the variables that the syntaxes make, and the names that
// people give to a value that does not matter.
var meantOnce = regexp.MustCompile(`\*|^(_|any|some|whatever)`)

// checkVariables reports a variable that is named once: it joins nothing, so it
// may be a misspelling of another.
func checkVariables(warnings *diag.List, r *rule.Rule) {
	uses := flat.Uses(r)
	for c := range flat.Conditions(r.Conditions) {
		if id, ok := flat.Variable(c.ID); ok && c.State {
			uses[id.Text]++
		}
	}
	report := func(name string, pos rule.Pos) {
		if uses[name] != 1 || meantOnce.MatchString(name) {
			return
		}
		warnings.Addf(pos, "rule %s: variable %q is used only once%s", r.Name, name, diag.DidYouMean(name, maps.Keys(uses)))
	}
	flat.EachTested(r.Conditions, report)
	flat.EachUsed(r.Actions, report)
}

// checkProgress reports an operator of a YAML agent that only writes. Nothing
// ends its proposal, so it stays selected.
func checkProgress(warnings *diag.List, r *rule.Rule) {
	name, isApplication := strings.CutPrefix(r.Name, "apply*")
	if !isApplication || r.Support != rule.OSupport || len(r.Actions) == 0 {
		return
	}
	for _, a := range r.Actions {
		if a.Call == nil || a.Call.Name != "write" {
			return
		}
	}
	warnings.Addf(r.Pos, "operator %s only writes, so it never ends: have it change something that it tests, or make it a rule", name)
}
