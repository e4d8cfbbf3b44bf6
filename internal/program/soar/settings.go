package soar

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/evoke/evoke/internal/diag"
)

func (r *reader) set(c command, name, value string) {
	r.Settings = append(r.Settings, Setting{c.where(), strings.Clone(name), strings.Clone(value)})
}

func (r *reader) unknownWord(c command, i int, known ...string) {
	word := c.word(i)
	r.mistakes.Addf(c[i].where(), "%s has no %q%s", c[:i], word, diag.DidYouMean(strings.TrimLeft(word, "-"), slices.Values(known)))
}

var smemOptions = options{
	"add": 'a', "backup": 'b', "clear": 'c', "disable": 'd', "off": 0, "enable": 'e', "on": 0, "get": 'g',
	"history": 'h', "init": 'i', "precalculate": 'P', "print": 'p', "query": 'q', "remove": 'r', "set": 's',
	"stats": 'S', "timers": 't', "viz": 'v', "export": 'x', "?": 0,
}

var smemShowing = []string{"backup", "get", "history", "print", "query", "stats", "timers", "viz", "export", "?"}

func (r *reader) smem(c command) {
	switch option := smemOptions.name(c.word(1)); {
	case option == "add":
		if r.needs(c, 3, "smem --add {facts}, with the { on this line") {
			r.mistakes.Add(r.Facts.parse(c[2], &r.Warnings))
		}
	case option == "clear":
		r.Facts = Facts{}
	case option == "remove":
		r.mistakes.Addf(c.where(), "smem --remove is not supported; leave the fact out of smem --add")
	case option == "set":
		if r.needs(c, 4, "smem --set NAME VALUE") {
			r.setMemory(c, c.word(2), c.word(3))
		}
	case option == "enable" || option == "on":
		r.set(c, "smem learning", "on")
	case option == "disable" || option == "off":
		r.set(c, "smem learning", "off")
	case option != "" || len(c) == 1:
	case len(c) == 3 && !strings.HasPrefix(c.word(1), "-"):
		r.setMemory(c, c.word(1), c.word(2))
	default:
		r.unknownWord(c, 1, slices.Collect(maps.Keys(smemOptions))...)
	}
}

func (r *reader) setMemory(c command, name, value string) {
	switch name {
	case "path":
		r.set(c, "smem path", r.resolve(value))
	case "initial-variable-id":
		first, err := strconv.ParseInt(value, 10, 64)
		if err != nil || first < 1 || first > maxNumber {
			r.mistakes.Addf(c.where(), "initial-variable-id must be a whole number from 1, not %q", value)
			return
		}
		r.Facts.counter = first - 1
	default:
		r.set(c, "smem "+name, value)
	}
}

var soarParameters = []string{
	"?", "help", "init", "keep-all-top-oprefs", "max-dc-time", "max-elaborations", "max-goal-depth", "max-gp",
	"max-memory-usage", "max-nil-output-cycles", "o-support-mode", "reset", "stop", "stop-phase", "tcl", "timers",
	"version", "wait-snc",
}

// soar runs the command of that name. The parameters not named below show
// something, pause the console, or tune what Evoke does another way.
func (r *reader) soar(c command) {
	switch name := complete(c.word(1), soarParameters...); {
	case name == "" && len(c) > 1:
		r.unknownWord(c, 1, soarParameters...)
	case len(c) < 3:
	case name == "max-elaborations" || name == "max-goal-depth":
		r.set(c, "soar "+name, c.word(2))
	case name == "wait-snc":
		r.set(c, "soar wait-snc", strconv.FormatBool(r.isOn(c, 2)))
	case name == "tcl":
		r.turn(tcl, r.isOn(c, len(c)-1), c)
	case name == "o-support-mode" && c.word(2) != "4":
		r.Warnings.Addf(c.where(), "o-support-mode is ignored: support is always that of mode 4, as in Soar 9.6")
	}
}

var decideParameters = []string{
	"?", "help", "indifferent-selection", "numeric-indifferent-mode", "predict", "select", "set-random-seed", "srand",
}

func (r *reader) decide(c command) {
	switch name := complete(c.word(1), decideParameters...); {
	case name == "" && len(c) > 1:
		r.unknownWord(c, 1, decideParameters...)
	case len(c) < 3:
	case name == "srand" || name == "set-random-seed":
		r.set(c, "decide srand", c.word(2))
	case name == "indifferent-selection":
		r.selection(c)
	case name == "select":
		r.mistakes.Addf(c.where(), "%q is not supported", c)
	case name == "numeric-indifferent-mode":
		switch (options{"average": 'a', "avg": 0, "sum": 's'}).name(c.word(2)) {
		case "sum":
			r.set(c, "decide numeric-indifferent-mode", "sum")
		case "":
			r.unknownWord(c, 2, "avg", "sum")
		default:
			r.set(c, "decide numeric-indifferent-mode", "average")
		}
	}
}

var selectionOptions = options{
	"boltzmann": 'b', "epsilon-greedy": 'g', "first": 'f', "last": 'l', "random": 0, "random-uniform": 'u', "softmax": 'x',
	"epsilon": 'e', "temperature": 't', "auto-reduce": 'a', "reduction-policy": 'p', "reduction-rate": 'r', "stats": 's',
}

func (r *reader) selection(c command) {
	switch option := selectionOptions.name(c.word(2)); option {
	case "":
		r.unknownWord(c, 2, slices.Collect(maps.Keys(selectionOptions))...)
	case "stats", "reduction-policy", "reduction-rate":
	case "auto-reduce":
		if len(c) > 3 && r.isOn(c, 3) {
			r.Warnings.Addf(c.where(), "auto-reduce is ignored: epsilon and temperature stay as they are set")
		}
	case "epsilon", "temperature":
		if len(c) > 3 {
			r.set(c, "decide "+option, c.word(3))
		}
	case "random":
		r.set(c, "decide indifferent-selection", "random-uniform")
	default:
		r.set(c, "decide indifferent-selection", option)
	}
}

func (r *reader) workingMemory(c command) {
	switch name := complete(c.word(1), "?", "activation", "add", "help", "remove", "watch"); name {
	case "add", "remove":
		r.mistakes.Addf(c.where(), "%q is not supported; make the element with a rule, or give it as input", c)
	case "activation":
		if (options{"set": 's', "stats": 'S'}).name(c.word(2)) == "set" && r.needs(c, 5, "wm activation --set NAME VALUE") {
			r.set(c, "wma "+c.word(3), c.word(4))
		}
	case "":
		if len(c) > 1 {
			r.unknownWord(c, 1, "activation")
		}
	}
}
