// Package yamlrule compiles the operators and rules of a YAML agent into the
// flat rules of package rule, and writes such rules back as YAML.
//
// A mapping describes an object: its keys are attributes, but for a few
// reserved words. "^word" is always an attribute, and "$x" always a variable.
// The sugar costs nothing at run time: it compiles to the conditions and
// actions that one would write by hand.
package yamlrule

import (
	"fmt"
	"maps"
	"slices"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/program/flat"
	"github.com/evoke/evoke/internal/yamldoc"
)

// Key is a key that users may write, with a line about it for their editors.
type Key struct{ Name, Doc string }

// Names returns the name of each key.
func Names(keys []Key) []string {
	names := make([]string, len(keys))
	for i, k := range keys {
		names[i] = k.Name
	}
	return names
}

var (
	docKey  = Key{"doc", "A note for people."}
	inKey   = Key{"in", "Where it holds: top, or the name of the operator whose subgoal it serves. By default, in every state."}
	whenKey = Key{"when", "What working memory must hold, starting from the state."}
	doKey   = Key{"do", "The actions."}

	ruleKeys = []Key{docKey, inKey, whenKey, doKey,
		{"lasting", "Whether the results stay once the rule stops matching. By default they do if it tests the selected operator."},
		{"interrupt", "Stop the run when the rule matches."},
		{"unconnected", "Allow conditions that no path from a state reaches. They are slow."},
	}
	operatorKeys = []Key{docKey, inKey, whenKey, doKey,
		{"with", "Attributes of the operator, for other rules to test."},
		{"prefer", "The operator's own preferences, or a number for its chance. The default is indifferent."},
	}
)

// Rules compiles the "rules" section. Custom lists the functions that exist
// besides the built-in ones. The error lists every mistake, and likely slips
// are added to warnings.
func Rules(section *yamldoc.Node, custom []rule.Signature, warnings *diag.List) ([]*rule.Rule, error) {
	return compileAll(section, "rules", custom, warnings, (*compiler).rule)
}

// Operators compiles the "operators" section: for each entry a rule that
// proposes it and, if it has actions, one that applies it.
func Operators(section *yamldoc.Node, custom []rule.Signature, warnings *diag.List) ([]*rule.Rule, error) {
	return compileAll(section, "operators", custom, warnings, (*compiler).operator)
}

func compileAll(section *yamldoc.Node, what string, custom []rule.Signature, warnings *diag.List,
	compile func(*compiler, yamldoc.Pair) []*rule.Rule,
) (rules []*rule.Rule, err error) {
	var all yamldoc.Checker
	for _, entry := range all.Pairs(section, what) {
		c := compiler{custom: custom, warnings: warnings, declared: map[string]bool{}}
		made := compile(&c, entry)
		for _, r := range made {
			// After a mistake the rule is incomplete, and would draw false ones.
			if len(c.List) == 0 {
				c.Add(r.Validate(custom...))
			}
		}
		if all.List = append(all.List, c.List...); len(c.List) == 0 {
			rules = append(rules, made...)
		}
	}
	return rules, all.Err()
}

// compiler compiles one entry.
type compiler struct {
	yamldoc.Checker
	custom   []rule.Signature
	warnings *diag.List

	state rule.Term
	// inSubgoal says that the state is not the top one, which alone has io.
	inSubgoal bool
	made      int // variables named so far

	// root holds the conditions of the rule that is being built. Its actions add
	// the paths that they need.
	root     *scope
	actions  []rule.Action
	lasting  bool            // the actions' results will outlast the match
	declared map[string]bool // the variables that name new objects
	used     []use           // the variables that the actions name
	replaced bool            // the actions withdraw the memory's last command
}

type use struct {
	name string
	pos  diag.Pos
}

// newVariable returns a variable that users cannot write. A new object takes
// the first letter of its variable, so the name starts with the attribute.
func (c *compiler) newVariable(attribute string) rule.Term {
	c.made++
	return rule.Var(fmt.Sprintf("%s*%d", flat.Stem(attribute), c.made))
}

// keySynonyms gives the key that people mean by each of these. By spelling
// alone, "if" would lead to "in", and "then" to "when".
var keySynonyms = map[string]Key{
	"if": whenKey, "condition": whenKey, "conditions": whenKey,
	"then": doKey, "action": doKey, "actions": doKey, "description": docKey,
}

// entryKeys checks that an operator or a rule has none but the known keys.
func (c *compiler) entryKeys(n *yamldoc.Node, what string, keys []Key) {
	known := Names(keys)
	for _, p := range c.Pairs(n, what) {
		if meant, ok := keySynonyms[p.Key.Text]; ok {
			c.Addf(p.Key.Pos, "unknown key %q in %s%s", p.Key.Text, what, diag.Hint([]string{meant.Name}))
		} else if !slices.Contains(known, p.Key.Text) {
			c.Unknown(p.Key, what, slices.Values(known))
		}
	}
}

func (c *compiler) rule(entry yamldoc.Pair) []*rule.Rule {
	n := entry.Value
	c.entryKeys(n, "a rule", ruleKeys)
	r := &rule.Rule{
		Name: entry.Key.Text, Pos: entry.Key.Pos,
		Doc: c.Text(n.Get("doc"), "doc"), Interrupt: c.Bool(n.Get("interrupt"), "interrupt"),
		Unconnected: c.Bool(n.Get("unconnected"), "unconnected"),
	}
	c.when(entry)
	_, c.lasting = c.root.follow(c.state, "operator")
	if lasting := n.Get("lasting"); lasting != nil {
		r.Support = rule.ISupport
		if c.lasting = c.Bool(lasting, "lasting"); c.lasting {
			r.Support = rule.OSupport
		}
	}
	if n.Get("do") == nil && !r.Interrupt && len(c.List) == 0 {
		c.Addf(r.Pos, `the rule %s has no "do"`, r.Name)
	}
	c.do(n.Get("do"))
	c.checkUses(flat.Bound(c.root.conds))
	r.Conditions, r.Actions = c.root.conds, c.actions
	return []*rule.Rule{r}
}

// checkUses reports each variable of the actions that has no value. Soar would
// make a new object of it, which hides a slip of the pen.
func (c *compiler) checkUses(bound map[string]bool) {
	for _, u := range c.used {
		if bound[u.name] || c.declared[u.name] {
			continue
		}
		hint := diag.DidYouMean("$"+u.name, func(yield func(string) bool) {
			for name := range maps.Keys(bound) {
				if !yield("$" + name) {
					return
				}
			}
		})
		if hint == "" {
			hint = fmt.Sprintf(`; match it under "when", or make it a new object with {as: $%s}`, u.name)
		}
		c.Addf(u.pos, "$%s has no value%s", u.name, hint)
	}
	c.used = nil
}
