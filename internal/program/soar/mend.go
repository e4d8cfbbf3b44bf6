package soar

import (
	"maps"
	"slices"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/program/flat"
)

// Soar loads some rules that are strictly mistakes, and real agents have them.
// This file gives each the meaning that Soar does, with a warning.

// mend returns the mistakes in r that Soar would refuse too.
func mend(r *rule.Rule, custom []rule.Signature, warnings *diag.List) error {
	if r.Validate(custom...) == nil {
		return nil
	}
	assumeState(r, warnings)
	dropUnboundTests(r, r.Conditions, map[string]bool{}, warnings)
	unconnected := r.Validate(custom...)
	if unconnected == nil {
		return nil
	}
	r.Unconnected = true
	err := r.Validate(custom...)
	if err == nil {
		warnings.Add(unconnected)
	}
	return err
}

// assumeState takes the first object that nothing leads to as the state of a
// rule that names none.
func assumeState(r *rule.Rule, warnings *diag.List) {
	reached := map[rule.Term]bool{}
	for _, c := range r.Conditions {
		if c.State {
			return
		}
		if value, ok := flat.Variable(c.Value); ok && flat.Positive(c) {
			reached[value] = true
		}
	}
	for i, c := range r.Conditions {
		if id, ok := flat.Variable(c.ID); ok && flat.Positive(c) && !reached[id] {
			r.Conditions[i].State = true
			warnings.Addf(c.Pos, "rule %s: no condition says state, so %s is taken for one", r.Name, id)
			return
		}
	}
}

// dropUnboundTests removes from positive conditions each comparison with a
// variable that has no value.
func dropUnboundTests(r *rule.Rule, conds []rule.Condition, outer map[string]bool, warnings *diag.List) {
	bound := flat.Bound(conds)
	maps.Copy(bound, outer)
	for i := range conds {
		c := &conds[i]
		if len(c.None) > 0 {
			dropUnboundTests(r, c.None, bound, warnings)
		}
		if !flat.Positive(*c) {
			continue
		}
		for _, field := range []*[]rule.Test{&c.ID, &c.Attr, &c.Value} {
			*field = slices.DeleteFunc(slices.Clone(*field), func(t rule.Test) bool {
				unbound := t.Op.HasTerm() && t.Term.IsVar() && !bound[t.Term.Text]
				if unbound {
					warnings.Addf(c.Pos, "rule %s: the test %s is ignored, as its variable has no value", r.Name, t)
				}
				return unbound
			})
		}
	}
}
