package yamlrule

import (
	"slices"
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/program/flat"
	"github.com/evoke/evoke/internal/yamldoc"
)

// actions is a list of them that is being written, from the front.
type actions struct {
	*encoder
	rest []rule.Action
}

func (e *encoder) do(all []rule.Action) (es entries) {
	w := actions{e, all}
	for len(w.rest) > 0 {
		switch a := w.rest[0]; {
		case a.Call != nil:
			w.rest = w.rest[1:]
			es = append(es, w.effect(a.Call))
		case w.proposes():
			es = es.with("propose", w.proposal())
		case a.Preference == rule.Acceptable:
			es = append(es, entry{"add", w.changes(rule.Acceptable)})
		case a.Preference == rule.Reject && !isOperator(a):
			es = append(es, entry{"remove", w.changes(rule.Reject)})
		default:
			es = append(es, entry{"prefer", w.preference()})
		}
	}
	var fresh []*yamldoc.Node
	flat.EachUsed(all, func(name string, _ rule.Pos) {
		if !e.known[name] {
			e.known[name] = true
			fresh = append(fresh, e.variable(rule.Var(name)))
		}
	})
	if len(fresh) > 0 {
		es = append(es, entry{"new", oneOrList(fresh)})
	}
	return es
}

func isOperator(a rule.Action) bool {
	return a.Call == nil && a.Attr == rule.Expr{Term: rule.String("operator")}
}

// isNew reports whether e is a variable for a new object that has no name yet.
func (e *encoder) isNew(x rule.Expr) bool {
	return x.Call == nil && x.Term.IsVar() && !e.known[x.Term.Text]
}

func (w *actions) proposes() bool {
	a := w.rest[0]
	return isOperator(a) && a.Preference == rule.Acceptable && a.ID == w.state && w.isNew(a.Value)
}

// next reports whether the next action makes the preference p, and belongs
// under "add" or "remove".
func (w *actions) next(p rule.Preference) bool {
	if len(w.rest) == 0 {
		return false
	}
	a := w.rest[0]
	return a.Call == nil && a.Preference == p && !w.proposes() && (p == rule.Acceptable || !isOperator(a))
}

// changes writes a run of additions, or of removals.
func (w *actions) changes(p rule.Preference) *yamldoc.Node {
	var es entries
	for w.next(p) {
		id := w.rest[0].ID
		if id == w.state {
			es = es.with(w.change(0))
			continue
		}
		var inner entries
		for w.next(p) && w.rest[0].ID == id {
			inner = inner.with(w.change(1))
		}
		es = append(es, entry{w.variable(id).Text, inner.node()})
	}
	return es.node()
}

// change writes the next action as a key and a value.
func (w *actions) change(depth int) (string, *yamldoc.Node) {
	a, key := w.rest[0], w.nextKey()
	w.rest = w.rest[1:]
	var value *yamldoc.Node
	if a.Preference == rule.Acceptable && w.isNew(a.Value) {
		value = w.object(a, nil, 1, depth)
	} else {
		value = w.value(a.Value)
	}
	if key == "element" {
		value = yamldoc.NewMapping().Set("attribute", w.expr(a.Attr)).Set("value", value)
	}
	return key, value
}

// object writes the new object that a makes: es, and the additions to it that
// come next. Mentions counts the uses of its variable that es stands for.
func (w *actions) object(a rule.Action, es entries, mentions, depth int) *yamldoc.Node {
	id := a.Value.Term
	w.known[id.Text] = true
	for depth < maxNesting && w.next(rule.Acceptable) && w.rest[0].ID == id && !es.repeats(w.nextKey()) {
		es, mentions = es.with(w.change(depth+1)), mentions+1
	}
	// The object's letter comes from its variable, or else from the attribute.
	sameLetter := a.Attr.Call == nil && id.Text != "" && strings.EqualFold(id.Text[:1], flat.Stem(a.Attr.Term.Text)[:1])
	if w.uses[id.Text] > mentions || !sameLetter {
		es = slices.Insert(es, 0, entry{"as", w.variable(id)})
	}
	return es.node()
}

// nextKey returns the key under which the next action is written.
func (w *actions) nextKey() string {
	if a := w.rest[0]; a.Attr.Call == nil {
		return w.key(a.ID, a.Attr.Term)
	}
	return "element"
}

func (w *actions) proposal() *yamldoc.Node {
	a := w.rest[0]
	var own []*yamldoc.Node
	for w.rest = w.rest[1:]; len(w.rest) > 0; w.rest = w.rest[1:] {
		b := w.rest[0]
		if !isOperator(b) || b.ID != a.ID || b.Value != a.Value || b.Preference == rule.Acceptable {
			break
		}
		if !b.Preference.Binary() {
			own = append(own, yamldoc.NewString(b.Preference.String()))
		} else if b.Preference == rule.IndifferentTo && b.Referent.Call == nil && b.Referent.Term.Kind != rule.StringTerm {
			own = append(own, w.term(b.Referent.Term))
		} else {
			break
		}
	}
	var es entries
	if len(own) > 0 {
		es = entries{{"prefer", oneOrList(own)}}
	}
	return w.object(a, es, 1+len(own), 0)
}

func (w *actions) preference() *yamldoc.Node {
	a := w.rest[0]
	w.rest = w.rest[1:]
	value := w.operator(a.Value)
	if a.Preference.Binary() {
		value = yamldoc.NewSequence(value, w.operator(a.Referent))
	}
	n := yamldoc.NewMapping().Set(a.Preference.String(), value)
	if a.ID == w.state {
		return n
	}
	return yamldoc.NewMapping().Set(w.variable(a.ID).Text, n)
}

// operator writes what a preference is about. A bare word would be a name.
func (e *encoder) operator(x rule.Expr) *yamldoc.Node {
	if x.Call == nil && x.Term.Kind == rule.StringTerm {
		return yamldoc.NewMapping().Set(computeKey, e.expr(x))
	}
	return e.expr(x)
}

// value writes an expression where a mapping could also be an object.
func (e *encoder) value(x rule.Expr) *yamldoc.Node {
	n := e.expr(x)
	if x.Call == nil || isCall(n) {
		return n
	}
	return yamldoc.NewMapping().Set(computeKey, n)
}

func (e *encoder) expr(x rule.Expr) *yamldoc.Node {
	if x.Call == nil {
		return e.term(x.Term)
	}
	name, args := x.Call.Name, yamldoc.NewSequence()
	for word, sign := range arithmetic {
		if sign == x.Call.Name {
			name = word
		}
	}
	for _, arg := range x.Call.Args {
		args.Items = append(args.Items, e.expr(arg))
	}
	return yamldoc.NewMapping().Set(name, args)
}

func (e *encoder) effect(call *rule.Call) entry {
	switch {
	case call.Name == "write":
		return e.write(call.Args)
	case len(call.Args) > 0:
	case call.Name == "halt":
		return entry{"halt", yamldoc.NewBool(true)}
	case call.Name == "succeeded" || call.Name == "failed":
		return entry{"halt", yamldoc.NewString(call.Name)}
	}
	return entry{"call", e.expr(rule.Expr{Call: call})}
}

// write joins the strings, line breaks and variables of a call into templates.
func (e *encoder) write(args []rule.Expr) entry {
	args = joinText(args)
	key := "print"
	if last := len(args) - 1; last >= 0 && isText(args[last]) && strings.HasSuffix(args[last].Term.Text, "\n") {
		key, args[last].Term.Text = "write", strings.TrimSuffix(args[last].Term.Text, "\n")
	}
	var items []*yamldoc.Node
	var open *yamldoc.Node // the template that is being written
	for i, arg := range args {
		if !isText(arg) && (arg.Call != nil || !arg.Term.IsVar()) {
			items, open = append(items, e.value(arg)), nil
			continue
		}
		if open == nil {
			open = yamldoc.NewString("")
			items = append(items, open)
		}
		text := e.term(arg.Term).Text
		if arg.Term.IsVar() && i+1 < len(args) && isText(args[i+1]) && nameLength(text[1:]+args[i+1].Term.Text) >= len(text) {
			text = "${" + text[1:] + "}"
		}
		open.Text += text
	}
	return entry{key, oneOrList(items)}
}

func isText(x rule.Expr) bool { return x.Call == nil && x.Term.Kind == rule.StringTerm }

// joinText returns the arguments of write with each run of text as one string.
func joinText(args []rule.Expr) (joined []rule.Expr) {
	for _, arg := range args {
		if arg.Call != nil && arg.Call.Name == "crlf" {
			arg = rule.Expr{Term: rule.String("\n")}
		}
		switch last := len(joined) - 1; {
		case isText(arg) && arg.Term.Text == "":
		case isText(arg) && last >= 0 && isText(joined[last]):
			joined[last].Term.Text += arg.Term.Text
		default:
			joined = append(joined, arg)
		}
	}
	return joined
}
