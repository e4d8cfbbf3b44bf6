package decision

import "github.com/evoke/evoke/decision/rule"

// roles gives each variable of a rule the attribute that leads to it, which is
// the best clue to what kind of object it holds.
type roles map[string]string

func rolesOf(r *rule.Rule) roles {
	found := roles{}
	found.addConditions(r.Conditions)
	for i := range r.Actions {
		if a := &r.Actions[i]; a.Value.Term.IsVar() && found[a.Value.Term.Text] == "" {
			found[a.Value.Term.Text] = a.Attr.Term.Text
		}
	}
	return found
}

func (found roles) addConditions(conds []rule.Condition) {
	for i := range conds {
		c := &conds[i]
		found.addConditions(c.None)
		tested := testedBy(c)
		if c.State {
			found[tested.id] = "state"
		}
		for name := range variablesOf(c.Value) {
			if found[name] == "" {
				found[name] = tested.attr
			}
		}
	}
}

// fanOut guesses which attributes have several values: those that one rule adds
// more than once to one object.
type fanOut struct {
	byRole map[attributeOf]bool // for each attribute that is added to a role
	always map[string]bool      // for other roles
}

func newFanOut(rules []*rule.Rule) *fanOut {
	f := &fanOut{byRole: map[attributeOf]bool{}, always: map[string]bool{"item": true}}
	added := map[attributeOf]bool{}
	for _, r := range rules {
		clear(added)
		roles := rolesOf(r)
		for i := range r.Actions {
			a := &r.Actions[i]
			if a.Call != nil || a.Attr.Call != nil || a.Attr.Term.IsVar() || a.Preference != rule.Acceptable {
				continue
			}
			attr := a.Attr.Term.Text
			here, role := attributeOf{a.ID.Text, attr}, attributeOf{roles[a.ID.Text], attr}
			f.byRole[role] = f.byRole[role] || added[here]
			f.always[attr] = f.always[attr] || added[here]
			added[here] = true
		}
	}
	return f
}

func (f *fanOut) several(role, attr string) bool {
	if many, known := f.byRole[attributeOf{role, attr}]; known {
		return many
	}
	return f.always[attr]
}
