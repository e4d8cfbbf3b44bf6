package rule

import (
	"fmt"
	"slices"
)

// Signature says how a function may be called from an action.
type Signature struct {
	Name string
	// MinArgs and MaxArgs bound the number of arguments; MaxArgs may be Many.
	MinArgs, MaxArgs int
	// Value says that a call gives a value, and Effect that it may stand alone
	// as an action.
	Value, Effect bool
}

// Many is the MaxArgs of a function that takes any number of arguments.
const Many = -1

// Builtins returns the signatures of the functions that every agent has.
func Builtins() []Signature { return slices.Clone(builtins) }

func value(name string, minArgs, maxArgs int) Signature {
	return Signature{Name: name, MinArgs: minArgs, MaxArgs: maxArgs, Value: true}
}

func effect(name string, minArgs, maxArgs int) Signature {
	return Signature{Name: name, MinArgs: minArgs, MaxArgs: maxArgs, Effect: true}
}

var builtins = []Signature{
	effect("write", 0, Many), effect("log", 1, Many), effect("trace", 1, Many),
	effect("halt", 0, 0), effect("succeeded", 0, Many), effect("failed", 0, Many),
	effect("interrupt", 0, 0), effect("wait", 1, 1), effect("link-stm-to-ltm", 2, 2),
	effect("count", 0, Many), effect("dont-learn", 1, 1), effect("force-learn", 1, 1), effect("remove-all", 1, 2),

	value("+", 0, Many), value("*", 0, Many), value("-", 1, Many), value("/", 1, Many),
	value("div", 2, 2), value("mod", 2, 2), value("min", 1, Many), value("max", 1, Many),
	value("abs", 1, 1), value("sqrt", 1, 1), value("sin", 1, 1), value("cos", 1, 1), value("atan2", 2, 2),
	value("int", 1, 1), value("float", 1, 1), value("round-off", 2, 2), value("round-off-heading", 2, 2),
	value("compute-heading", 4, 4), value("compute-range", 4, 4), value("compute-dice-probability", 4, 4),
	value("rand-int", 0, 1), value("rand-float", 0, 1),

	value("size", 1, 1), value("sum", 1, 1), value("product", 1, 1),
	value("set-count", 2, 4), value("set-sum", 2, 4), value("set-multiply", 2, 4), value("set-min", 2, 4),
	value("set-max", 2, 4), value("set-range", 2, 4), value("set-mean", 2, 4), value("set-stdev", 2, 4),

	value("concat", 0, Many), value("string", 1, 1), value("strlen", 1, 1), value("trim", 1, 1),
	value("capitalize-symbol", 1, 1), value("make-constant-symbol", 0, Many), value("crlf", 0, 0),

	value("ifeq", 4, 4), value("dc", 0, 0), value("timestamp", 0, 0), value("@", 1, 1), value("deep-copy", 1, 1),
}

// accepts reports whether a call may have n arguments.
func (s Signature) accepts(n int) bool {
	return n >= s.MinArgs && (s.MaxArgs == Many || n <= s.MaxArgs)
}

// arity words the number of arguments that a call needs.
func (s Signature) arity() string {
	plural := "s"
	if s.MinArgs == 1 {
		plural = ""
	}
	switch s.MaxArgs {
	case Many:
		return fmt.Sprintf("at least %d argument%s", s.MinArgs, plural)
	case s.MinArgs:
		return fmt.Sprintf("%d argument%s", s.MinArgs, plural)
	}
	return fmt.Sprintf("%d to %d arguments", s.MinArgs, s.MaxArgs)
}
