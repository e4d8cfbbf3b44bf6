package lint

import (
	"maps"
	"slices"
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/program"
	"github.com/evoke/evoke/internal/program/flat"
	"github.com/evoke/evoke/internal/program/yamlrule"
	"github.com/evoke/evoke/smem/graph"
)

// architectural lists the attributes that states and memory results come with.
const architectural = `type superstate operator io input-link output-link impasse attribute choices item item-count
	non-numeric non-numeric-count quiescence smem epmem reward-link command result retrieved success failure bad-cmd`

// vocabulary holds the words that a program can put in working memory.
type vocabulary struct {
	attributes map[string]bool // that rules, the input or the architecture make
	stored     map[string]bool // the attributes of the knowledge
	values     map[string]bool // the strings that rules, the input or the knowledge hold
	// copies says that a rule makes an attribute from a variable or a call, so
	// that any value may become one.
	copies   bool
	hasInput bool
	// operators holds the names that rules give; it is nil if one is computed.
	operators map[string]bool
	knowledge *graph.Snapshot
	reserved  []string // the keys of the agent's syntax
}

func newVocabulary(p *program.Program) *vocabulary {
	v := &vocabulary{
		attributes: map[string]bool{}, stored: map[string]bool{}, values: map[string]bool{}, operators: map[string]bool{},
		hasInput: len(p.Input) > 0, knowledge: p.Knowledge,
	}
	if !p.Agent.Soar {
		v.reserved = yamlrule.ConditionKeys()
	}
	for word := range strings.FieldsSeq(architectural) {
		v.attributes[word] = true
	}
	for _, frame := range p.Input {
		v.addFrame(frame)
	}
	symbols := map[graph.Symbol]bool{}
	for n := range p.Knowledge.Nodes() {
		for key := range p.Knowledge.Record(n).Keys() {
			symbols[key.Name] = true
		}
	}
	for symbol := range symbols {
		v.stored[p.Knowledge.Text(symbol)] = true
	}
	for _, r := range p.Rules {
		v.addRule(r)
	}
	return v
}

func (v *vocabulary) addFrame(frame program.Frame) {
	for _, e := range frame {
		v.attributes[e.Attr.Text], v.values[e.Value.Text] = true, true
		v.addFrame(e.Children)
	}
}

func word(e rule.Expr) (string, bool) {
	return e.Term.Text, e.Call == nil && e.Term.Kind == rule.StringTerm
}

// cues returns the variables of the new objects that r gives memory as cues.
func cues(r *rule.Rule) map[rule.Term]bool {
	cues := map[rule.Term]bool{}
	for _, a := range r.Actions {
		if attr, _ := word(a.Attr); a.Call == nil && a.Preference == rule.Acceptable && (attr == "query" || attr == "neg-query") {
			cues[a.Value.Term] = true
		}
	}
	return cues
}

func (v *vocabulary) addRule(r *rule.Rule) {
	cues, operators := cues(r), map[rule.Term]bool{}
	for _, a := range r.Actions {
		if attr, _ := word(a.Attr); attr == "operator" {
			operators[a.Value.Term] = true
		}
	}
	for _, a := range r.Actions {
		if a.Call != nil || a.Preference == rule.Reject {
			continue
		}
		attr, isWord := word(a.Attr)
		value, valueIsWord := word(a.Value)
		if valueIsWord {
			v.values[value] = true
		}
		if isWord {
			// Asking for an attribute does not make it, though the cue can be tested.
			v.attributes[attr] = v.attributes[attr] || !cues[a.ID]
		} else {
			v.copies = true
		}
		if operators[a.ID] && (!isWord && !isNumber(a.Attr) || attr == "name" && !valueIsWord) {
			v.operators = nil
		} else if attr == "name" && v.operators != nil {
			v.operators[value] = true
		}
	}
}

func isNumber(e rule.Expr) bool {
	return e.Call == nil && (e.Term.Kind == rule.IntTerm || e.Term.Kind == rule.FloatTerm)
}

func (v *vocabulary) known(attribute string) bool {
	return v.attributes[attribute] || v.stored[attribute] ||
		v.copies && (v.values[attribute] || v.knowledge.Symbol(attribute) != 0)
}

// testSynonyms gives the YAML test that people mean by each of these.
var testSynonyms = map[string]string{
	"<": "less", "lt": "less", "less-than": "less", "<=": "less-or-equal", "lte": "less-or-equal",
	">": "greater", "gt": "greater", "greater-than": "greater", ">=": "greater-or-equal", "gte": "greater-or-equal",
	"==": "equal", "eq": "equal", "!=": "not-equal", "ne": "not-equal", "in": "one-of", "or": "one-of",
}

func (v *vocabulary) hint(attribute string) string {
	if meant := testSynonyms[attribute]; slices.Contains(v.reserved, meant) {
		return diag.Hint([]string{meant})
	}
	words := slices.AppendSeq(slices.Collect(maps.Keys(v.attributes)), maps.Keys(v.stored))
	words = slices.DeleteFunc(words, func(w string) bool { return !v.known(w) })
	return diag.DidYouMean(attribute, slices.Values(append(words, v.reserved...)))
}

// outside returns the variables of r for objects whose attributes the program
// cannot know, and those for operators.
func (v *vocabulary) outside(r *rule.Rule) (outside, operators map[rule.Term]bool) {
	outside, operators = map[rule.Term]bool{}, map[rule.Term]bool{}
	for grew := true; grew; {
		grew = false
		for c := range flat.Conditions(r.Conditions) {
			id, _ := flat.Variable(c.ID)
			attr, _ := flat.Equals(c.Attr)
			value, ok := flat.Variable(c.Value)
			if ok && attr == rule.String("operator") {
				operators[value] = true
			}
			if ok && !outside[value] && (outside[id] || v.leadsOutside(attr.Text)) {
				outside[value], grew = true, true
			}
		}
	}
	return outside, operators
}

func (v *vocabulary) leadsOutside(attribute string) bool {
	switch attribute {
	case "input-link":
		return !v.hasInput
	case "retrieved":
		return len(v.stored) == 0
	}
	return slices.Contains([]string{"output-link", "command", "success", "failure", "epmem", "recommended", "activated", "connected"}, attribute)
}

// check reports what r tests or asks memory for, but nothing makes.
func (v *vocabulary) check(warnings *diag.List, r *rule.Rule) {
	outside, operators := v.outside(r)
	for c := range flat.Conditions(r.Conditions) {
		id, _ := flat.Variable(c.ID)
		attr, ok := flat.Equals(c.Attr)
		if !ok || attr.Kind != rule.StringTerm || outside[id] {
			continue
		}
		if !v.known(attr.Text) && !isResult(r, id) {
			warnings.Addf(c.Pos, "rule %s: attribute %q is tested but never made%s", r.Name, attr.Text, v.hint(attr.Text))
		}
		name, ok := flat.Equals(c.Value)
		if ok && operators[id] && attr.Text == "name" && name.Kind == rule.StringTerm && v.operators != nil && !v.operators[name.Text] {
			warnings.Addf(c.Pos, "rule %s: operator %q is tested but never proposed%s",
				r.Name, name.Text, diag.DidYouMean(name.Text, maps.Keys(v.operators)))
		}
	}
	cues := cues(r)
	for _, a := range r.Actions {
		if attr, ok := word(a.Attr); ok && a.Call == nil && cues[a.ID] && len(v.stored) > 0 && !v.known(attr) {
			warnings.Addf(a.Pos, "rule %s: attribute %q is in a cue but in no fact%s", r.Name, attr, v.hint(attr))
		}
	}
}

// isResult reports whether id is memory's result, which each command fills in
// its own way.
func isResult(r *rule.Rule, id rule.Term) bool {
	for c := range flat.Conditions(r.Conditions) {
		attr, _ := flat.Equals(c.Attr)
		if value, _ := flat.Variable(c.Value); value == id && attr == rule.String("result") {
			return true
		}
	}
	return false
}
