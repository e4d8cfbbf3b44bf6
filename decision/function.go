package decision

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/wm"
)

// Function is a function of the host's that rules may call. It takes the place
// of a built-in function with its name.
type Function struct {
	rule.Signature
	// Call must not keep args. If it returns an error, the action is skipped
	// with a warning; if it returns the zero Value, without one.
	Call func(args []wm.Value) (wm.Value, error)
}

type builtin func(e *Engine, args []wm.Value) (wm.Value, error)

func (c *compiler) function(name string) builtin {
	if i := slices.IndexFunc(c.custom, func(f Function) bool { return f.Name == name }); i >= 0 {
		call := c.custom[i].Call
		return func(_ *Engine, args []wm.Value) (wm.Value, error) { return call(args) }
	}
	if name == "deep-copy" || name == "size" {
		c.net.seesAll = true
	}
	return builtins[name]
}

// builtins implements rule.Builtins.
var builtins = map[string]builtin{
	"write":           (*Engine).write,
	"log":             (*Engine).writeChannel,
	"trace":           (*Engine).writeTrace,
	"halt":            halt(NoOutcome),
	"succeeded":       halt(Succeeded),
	"failed":          halt(Failed),
	"interrupt":       func(e *Engine, _ []wm.Value) (wm.Value, error) { e.Pause(); return wm.Value{}, nil },
	"link-stm-to-ltm": (*Engine).linkToNode,
	// These pace a display, keep statistics or steer chunking.
	"wait": nothing, "count": nothing, "dont-learn": nothing, "force-learn": nothing,

	"+": arithmetic(add), "*": arithmetic(multiply), "-": subtract, "/": divide,
	"div": integers(func(a, b int64) int64 { return a / b }),
	"mod": integers(func(a, b int64) int64 { return a % b }),
	"min": extreme(-1), "max": extreme(1), "abs": absolute,
	"sqrt": squareRoot, "sin": sine, "cos": cosine, "atan2": arcTangent,
	"int": toInt, "float": toFloat, "round-off": roundOff, "round-off-heading": roundOffHeading,
	"compute-heading": computeHeading, "compute-range": computeRange, "compute-dice-probability": diceProbability,
	"rand-int": (*Engine).randomInt, "rand-float": (*Engine).randomFloat,

	"size": (*Engine).size, "sum": overValues(add), "product": overValues(multiply),
	"set-count": (*Engine).setCount, "set-sum": statistic(sum), "set-multiply": statistic(product),
	"set-min": statistic(slices.Min), "set-max": statistic(slices.Max), "set-range": statistic(span),
	"set-mean": statistic(mean), "set-stdev": statistic(deviation),

	"concat": (*Engine).concat, "string": (*Engine).toString, "strlen": (*Engine).length,
	"trim":                 text(func(s string) string { return strings.Trim(s, " \t\n") }),
	"capitalize-symbol":    text(capitalize),
	"make-constant-symbol": (*Engine).newSymbol,
	"crlf":                 func(*Engine, []wm.Value) (wm.Value, error) { return newline, nil },

	"ifeq":      ifEqual,
	"dc":        func(e *Engine, _ []wm.Value) (wm.Value, error) { return wm.Int(int64(e.decisions)), nil },
	"timestamp": timestamp,
	"@":         (*Engine).nodeName,
	"deep-copy": (*Engine).deepCopy,
}

var newline = wm.String("\n")

// maxText bounds the strings that rules make, which could otherwise double in
// every wave.
const maxText = 1 << 20

func nothing(*Engine, []wm.Value) (wm.Value, error) { return wm.Value{}, nil }

func halt(outcome Outcome) builtin {
	return func(e *Engine, _ []wm.Value) (wm.Value, error) {
		e.halted, e.outcome = true, max(e.outcome, outcome)
		return wm.Value{}, nil
	}
}

// join returns the texts of the values, one after another.
func (e *Engine) join(values []wm.Value) string {
	e.text = e.text[:0]
	for _, v := range values {
		if x, _ := v.Number(); e.settings.Soar && v.Kind() == wm.FloatKind {
			e.text = strconv.AppendFloat(e.text, x, 'f', 6, 64)
		} else {
			e.text = append(e.text, v.String()...)
		}
	}
	return string(e.text)
}

func (e *Engine) write(args []wm.Value) (wm.Value, error) {
	if e.hooks.Write != nil {
		e.hooks.Write(e.join(args))
	}
	return wm.Value{}, nil
}

func (e *Engine) writeChannel(args []wm.Value) (wm.Value, error) { return e.write(args[1:]) }

// writeTrace writes what Soar would at its default trace level of 1.
func (e *Engine) writeTrace(args []wm.Value) (wm.Value, error) {
	if level, _ := args[0].Int(); level > 1 {
		return wm.Value{}, nil
	}
	return e.write(args[1:])
}

func (e *Engine) newText(s string) (wm.Value, error) {
	if len(s) > maxText {
		culprit := e.firing.production
		e.fail(func(p *production) int {
			if p == culprit {
				return 1
			}
			return 0
		}, "runaway text: a string is longer than the limit of %d bytes", maxText)
		return wm.Value{}, nil
	}
	return wm.String(s), nil
}

func (e *Engine) concat(args []wm.Value) (wm.Value, error) { return e.newText(e.join(args)) }

func (e *Engine) toString(args []wm.Value) (wm.Value, error) {
	if x, _ := args[0].Number(); e.settings.Soar && args[0].Kind() == wm.FloatKind {
		return wm.String(strconv.FormatFloat(x, 'f', 17, 64)), nil
	}
	return wm.String(args[0].String()), nil
}

func (e *Engine) length(args []wm.Value) (wm.Value, error) {
	return wm.Int(int64(len(e.join(args)))), nil
}

func text(f func(string) string) builtin {
	return func(_ *Engine, args []wm.Value) (wm.Value, error) {
		if args[0].Kind() != wm.StringKind {
			return wm.Value{}, fmt.Errorf("%s is not a string", args[0])
		}
		return wm.String(f(args[0].String())), nil
	}
}

func capitalize(s string) string {
	first, size := utf8.DecodeRuneInString(s)
	if first == utf8.RuneError {
		return s
	}
	return string(unicode.ToUpper(first)) + s[size:]
}

// newSymbol makes a string that it has not made before.
func (e *Engine) newSymbol(args []wm.Value) (wm.Value, error) {
	prefix := "constant"
	if len(args) > 0 {
		prefix = e.join(args)
	}
	e.symbols++
	return e.newText(prefix + strconv.FormatUint(e.symbols, 10))
}

func ifEqual(_ *Engine, args []wm.Value) (wm.Value, error) {
	if args[0] == args[1] {
		return args[2], nil
	}
	return args[3], nil
}

func timestamp(*Engine, []wm.Value) (wm.Value, error) {
	return wm.String(time.Now().Format("2006-01-02 15:04:05.000")), nil
}

func (e *Engine) nodeName(args []wm.Value) (wm.Value, error) {
	node := e.Node(args[0])
	if node == 0 || e.hooks.NameOf == nil {
		return wm.Value{}, fmt.Errorf("%s is not an instance of a long-term node", args[0])
	}
	return e.hooks.NameOf(node), nil
}

func (e *Engine) linkToNode(args []wm.Value) (wm.Value, error) {
	node := e.nodeNamed(args[1])
	switch {
	case !e.Exists(args[0]):
		return wm.Value{}, errors.New(args[0].String() + " is not an object")
	case node == 0:
		return wm.Value{}, errors.New("there is no long-term node " + args[1].String())
	}
	e.SetNode(args[0], node)
	return wm.Value{}, nil
}
