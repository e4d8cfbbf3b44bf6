package agent

import (
	"slices"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/wm"
)

// The words of the memory link.
var (
	accessWord         = wm.String("access")
	badCommandWord     = wm.String("bad-cmd")
	deleteWord         = wm.String("delete")
	depthRetrievedWord = wm.String("depth-retrieved")
	depthWord          = wm.String("depth")
	failureWord        = wm.String("failure")
	feedbackWord       = wm.String("feedback")
	linkWord           = wm.String("link-to-ltm")
	mathQueryWord      = wm.String("math-query")
	negQueryWord       = wm.String("neg-query")
	noWord             = wm.String("no")
	prohibitWord       = wm.String("prohibit")
	queryWord          = wm.String("query")
	relinkWord         = wm.String("link-to-new-LTM")
	retrievedWord      = wm.String("retrieved")
	retrieveWord       = wm.String("retrieve")
	rightWord          = wm.String("right")
	storeNewWord       = wm.String("store-new")
	storeWord          = wm.String("store")
	successWord        = wm.String("success")
	wrongWord          = wm.String("wrong")
	yesWord            = wm.String("yes")
)

// command is one thing that a link can be asked, one at a time.
type command struct {
	name wm.Value
	// many says that it may have several values.
	many bool
	// parts are the other attributes that may stand beside it.
	parts []wm.Value
	// run reads l.fields and calls answer. See badf for its errors.
	run func(*Agent, *link) error
}

// commands is the one table of them. A new command is a row here, and one in
// the YAML syntax's table.
var commands = []command{
	{name: queryWord, run: (*Agent).query, parts: []wm.Value{prohibitWord, negQueryWord, mathQueryWord, reachesWord, notReachesWord, depthWord, linkWord}},
	{name: retrieveWord, run: (*Agent).retrieve, parts: []wm.Value{depthWord, linkWord}},
	{name: storeWord, run: (*Agent).store, many: true, parts: []wm.Value{depthWord}},
	{name: storeNewWord, run: (*Agent).storeNew, many: true, parts: []wm.Value{depthWord, relinkWord}},
	{name: deleteWord, run: (*Agent).delete, many: true},
	{name: recommendWord, run: (*Agent).recommend},
	{name: activateWord, run: (*Agent).activate},
	{name: connectWord, run: (*Agent).connect},
}

// effect is a command that is taken once, when it appears. It may stand beside
// any other, and answers only if it fails.
type effect struct {
	name wm.Value
	run  func(a *Agent, value wm.Value) (ok bool, err error)
}

var effects = []effect{
	{accessWord, (*Agent).access},
	{feedbackWord, (*Agent).feedback},
}

func isEffect(attr wm.Value) bool {
	for i := range effects {
		if effects[i].name == attr {
			return true
		}
	}
	return false
}

func (a *Agent) takeEffects(l *link) {
	for _, f := range l.fields {
		for _, e := range effects {
			if e.name != f.Attr || f.Time <= l.effectTime {
				continue
			}
			l.effectTime = f.Time
			ok, err := e.run(a, f.Value)
			if a.fail(err); !ok {
				a.because(l)
				a.answer(l, failureWord, f.Value)
			}
		}
	}
}

// execute runs the command in l.fields.
func (a *Agent) execute(l *link) {
	a.because(l)
	c, err := parse(l)
	if c != nil {
		err = c.run(a, l)
	}
	a.report(l, err)
}

// parse finds the command of l and checks its parts. Prohibitions that wait for
// a query are no command, and no mistake either.
func parse(l *link) (*command, error) {
	var c *command
	for i := range commands {
		if !l.first(commands[i].name).IsZero() {
			c = &commands[i]
			break
		}
	}
	for i := range l.fields {
		switch f := &l.fields[i]; {
		case f.Attr == prohibitWord && (c == nil || c.name == queryWord), isEffect(f.Attr):
		case c == nil || f.Attr != c.name && !slices.Contains(c.parts, f.Attr):
			return nil, misplaced(f.Attr, c)
		case l.first(f.Attr) != f.Value && (f.Attr != c.name || !c.many) && !isReach(f.Attr):
			return nil, badf("^%s has more than one value", f.Attr)
		}
	}
	return c, nil
}

func misplaced(attr wm.Value, c *command) error {
	var known []string
	for _, other := range commands {
		for _, word := range append([]wm.Value{other.name}, other.parts...) {
			switch known = append(known, word.String()); {
			case word != attr:
			case c == nil:
				return badf("^%s needs a ^%s", attr, other.name)
			default:
				return badf("^%s cannot go with ^%s", attr, c.name)
			}
		}
	}
	for _, e := range effects {
		known = append(known, e.name.String())
	}
	return badf("unknown command ^%s%s", attr, diag.DidYouMean(attr.String(), slices.Values(known)))
}

// choice reads a part of the command that is yes or no.
func (l *link) choice(attr wm.Value, absent bool) (bool, error) {
	switch v := l.first(attr); v {
	case wm.Value{}:
		return absent, nil
	case yesWord, noWord:
		return v == yesWord, nil
	default:
		return false, badf("^%s must be yes or no, not %s", attr, v)
	}
}
