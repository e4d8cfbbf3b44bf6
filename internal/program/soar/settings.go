package soar

import (
	"maps"
	"slices"
	"strconv"

	"github.com/evoke/evoke/internal/format/soarsrc"
)

var soarParameters = []string{
	"?", "help", "init", "keep-all-top-oprefs", "max-dc-time", "max-elaborations", "max-goal-depth", "max-gp",
	"max-memory-usage", "max-nil-output-cycles", "o-support-mode", "reset", "stop", "stop-phase", "tcl", "timers",
	"version", "wait-snc",
}

// soar runs the command of that name. The parameters not named below show
// something, pause the console, or tune what Evoke does another way.
func (r *reader) soar(c soarsrc.Command) {
	switch name := soarsrc.Complete(c.Word(1), soarParameters...); {
	case name == "" && len(c) > 1:
		r.UnknownWord(c, 1, soarParameters...)
	case len(c) < 3:
	case name == "max-elaborations" || name == "max-goal-depth":
		r.Set(c, "soar "+name, c.Word(2))
	case name == "wait-snc":
		r.Set(c, "soar wait-snc", strconv.FormatBool(r.isOn(c, 2)))
	case name == "tcl":
		r.turn(tcl, r.isOn(c, len(c)-1), c)
	case name == "o-support-mode" && c.Word(2) != "4":
		r.Warnings.Addf(c.Where(), "o-support-mode is ignored: support is always that of mode 4, as in Soar 9.6")
	}
}

var decideParameters = []string{
	"?", "help", "indifferent-selection", "numeric-indifferent-mode", "predict", "select", "set-random-seed", "srand",
}

func (r *reader) decide(c soarsrc.Command) {
	switch name := soarsrc.Complete(c.Word(1), decideParameters...); {
	case name == "" && len(c) > 1:
		r.UnknownWord(c, 1, decideParameters...)
	case len(c) < 3:
	case name == "srand" || name == "set-random-seed":
		r.Set(c, "decide srand", c.Word(2))
	case name == "indifferent-selection":
		r.selection(c)
	case name == "select":
		r.Mistakes.Addf(c.Where(), "%q is not supported", c)
	case name == "numeric-indifferent-mode":
		switch (soarsrc.Options{"average": 'a', "avg": 0, "sum": 's'}).Name(c.Word(2)) {
		case "sum":
			r.Set(c, "decide numeric-indifferent-mode", "sum")
		case "":
			r.UnknownWord(c, 2, "avg", "sum")
		default:
			r.Set(c, "decide numeric-indifferent-mode", "average")
		}
	}
}

var selectionOptions = soarsrc.Options{
	"boltzmann": 'b', "epsilon-greedy": 'g', "first": 'f', "last": 'l', "random": 0, "random-uniform": 'u', "softmax": 'x',
	"epsilon": 'e', "temperature": 't', "auto-reduce": 'a', "reduction-policy": 'p', "reduction-rate": 'r', "stats": 's',
}

func (r *reader) selection(c soarsrc.Command) {
	switch option := selectionOptions.Name(c.Word(2)); option {
	case "":
		r.UnknownWord(c, 2, slices.Collect(maps.Keys(selectionOptions))...)
	case "stats", "reduction-policy", "reduction-rate":
	case "auto-reduce":
		if len(c) > 3 && r.isOn(c, 3) {
			r.Warnings.Addf(c.Where(), "auto-reduce is ignored: epsilon and temperature stay as they are set")
		}
	case "epsilon", "temperature":
		if len(c) > 3 {
			r.Set(c, "decide "+option, c.Word(3))
		}
	case "random":
		r.Set(c, "decide indifferent-selection", "random-uniform")
	default:
		r.Set(c, "decide indifferent-selection", option)
	}
}

func (r *reader) workingMemory(c soarsrc.Command) {
	switch name := soarsrc.Complete(c.Word(1), "?", "activation", "add", "help", "remove", "watch"); name {
	case "add", "remove":
		r.Mistakes.Addf(c.Where(), "%q is not supported; make the element with a rule, or give it as input", c)
	case "activation":
		if (soarsrc.Options{"set": 's', "stats": 'S'}).Name(c.Word(2)) == "set" && r.Needs(c, 5, "wm activation --set NAME VALUE") {
			r.Set(c, "wma "+c.Word(3), c.Word(4))
		}
	case "":
		if len(c) > 1 {
			r.UnknownWord(c, 1, "activation")
		}
	}
}
