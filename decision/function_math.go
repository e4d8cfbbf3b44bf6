package decision

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"

	"github.com/evoke/evoke/wm"
)

var errZero = errors.New("division by zero")

func checkNumbers(args []wm.Value) error {
	for _, v := range args {
		if _, ok := v.Number(); !ok {
			return fmt.Errorf("%q is not a number", v)
		}
	}
	return nil
}

func number(v wm.Value) float64 {
	x, _ := v.Number()
	return x
}

// operation is arithmetic that stays in the integers until it meets a float.
type operation struct {
	identity int64
	ints     func(a, b int64) int64
	floats   func(a, b float64) float64
}

var (
	add      = operation{0, func(a, b int64) int64 { return a + b }, func(a, b float64) float64 { return a + b }}
	multiply = operation{1, func(a, b int64) int64 { return a * b }, func(a, b float64) float64 { return a * b }}
	minus    = operation{0, func(a, b int64) int64 { return a - b }, func(a, b float64) float64 { return a - b }}
)

func (op operation) fold(total wm.Value, args []wm.Value) (wm.Value, error) {
	for _, v := range args {
		a, aInt := total.Int()
		if b, bInt := v.Int(); aInt && bInt {
			total = wm.Int(op.ints(a, b))
		} else if err := checkNumbers([]wm.Value{total, v}); err != nil {
			return wm.Value{}, err
		} else {
			total = wm.Float(op.floats(number(total), number(v)))
		}
	}
	return total, nil
}

func arithmetic(op operation) builtin {
	return func(_ *Engine, args []wm.Value) (wm.Value, error) { return op.fold(wm.Int(op.identity), args) }
}

func subtract(_ *Engine, args []wm.Value) (wm.Value, error) {
	if len(args) == 1 {
		return minus.fold(wm.Int(0), args)
	}
	return minus.fold(args[0], args[1:])
}

func divide(_ *Engine, args []wm.Value) (wm.Value, error) {
	if err := checkNumbers(args); err != nil {
		return wm.Value{}, err
	}
	quotient := 1.0
	if len(args) > 1 {
		quotient, args = number(args[0]), args[1:]
	}
	for _, v := range args {
		if number(v) == 0 {
			return wm.Value{}, errZero
		}
		quotient /= number(v)
	}
	return wm.Float(quotient), nil
}

func integers(f func(a, b int64) int64) builtin {
	return func(_ *Engine, args []wm.Value) (wm.Value, error) {
		a, aInt := args[0].Int()
		b, bInt := args[1].Int()
		switch {
		case !aInt || !bInt:
			return wm.Value{}, fmt.Errorf("%q and %q are not both integers", args[0], args[1])
		case b == 0:
			return wm.Value{}, errZero
		}
		return wm.Int(f(a, b)), nil
	}
}

// numeric makes a built-in of a function whose arguments must be numbers.
func numeric(f func(args []wm.Value) (wm.Value, error)) builtin {
	return func(_ *Engine, args []wm.Value) (wm.Value, error) {
		if err := checkNumbers(args); err != nil {
			return wm.Value{}, err
		}
		return f(args)
	}
}

// extreme returns the least or the greatest number, as a float if any is one.
func extreme(sign int) builtin {
	return numeric(func(args []wm.Value) (wm.Value, error) {
		best, float := args[0], false
		for _, v := range args {
			if order, _ := wm.Compare(v, best); order == sign {
				best = v
			}
			float = float || v.Kind() == wm.FloatKind
		}
		if float {
			best = wm.Float(number(best))
		}
		return best, nil
	})
}

func floatFunction(f func(float64) float64) builtin {
	return numeric(func(args []wm.Value) (wm.Value, error) { return wm.Float(f(number(args[0]))), nil })
}

var (
	squareRoot = floatFunction(math.Sqrt)
	sine       = floatFunction(math.Sin)
	cosine     = floatFunction(math.Cos)

	arcTangent = numeric(func(args []wm.Value) (wm.Value, error) {
		return wm.Float(math.Atan2(number(args[0]), number(args[1]))), nil
	})
	absolute = numeric(func(args []wm.Value) (wm.Value, error) {
		if n, ok := args[0].Int(); ok {
			return wm.Int(max(n, -n)), nil
		}
		return wm.Float(math.Abs(number(args[0]))), nil
	})
	roundOff        = numeric(func(args []wm.Value) (wm.Value, error) { return round(args[0], args[1]) })
	roundOffHeading = numeric(func(args []wm.Value) (wm.Value, error) {
		v, err := round(args[0], args[1])
		if v.Kind() == wm.IntKind {
			return wm.Int(int64(heading(number(v)))), err
		}
		return wm.Float(heading(number(v))), err
	})
	// computeHeading gives whole degrees clockwise from the y axis.
	computeHeading = numeric(func(args []wm.Value) (wm.Value, error) {
		dx := math.Trunc(number(args[2])) - math.Trunc(number(args[0]))
		dy := math.Trunc(number(args[3])) - math.Trunc(number(args[1]))
		if dx == 0 && dy == 0 {
			dx = 1
		}
		degrees := math.Round(math.Atan2(dx, dy)*180/math.Pi*1e9) / 1e9
		return wm.Int(int64(heading(degrees))), nil
	})
	computeRange = numeric(func(args []wm.Value) (wm.Value, error) {
		return truncate(math.Hypot(number(args[2])-number(args[0]), number(args[3])-number(args[1])))
	})
)

// heading brings degrees into the range above -180 and up to 180.
func heading(degrees float64) float64 {
	if degrees = math.Remainder(degrees, 360); degrees == -180 {
		return 180
	}
	return degrees
}

// round returns the multiple of step nearest to v. As in Soar, a float step
// works in whole tenths.
func round(v, step wm.Value) (wm.Value, error) {
	scale := 1.0
	if step.Kind() == wm.FloatKind {
		scale = 10
	}
	x, unit := math.Trunc(number(v)*scale), math.Trunc(number(step)*scale)
	if unit == 0 {
		return wm.Value{}, errZero
	}
	rounded := unit * math.Trunc((x+math.Copysign(1, x)*math.Trunc(unit/2))/unit)
	if step.Kind() == wm.IntKind {
		return truncate(rounded)
	}
	return wm.Float(rounded / scale), nil
}

func truncate(x float64) (wm.Value, error) {
	if !(math.Abs(x) < 1<<63) {
		return wm.Value{}, fmt.Errorf("%g does not fit in an integer", x)
	}
	return wm.Int(int64(x)), nil
}

// diceProbability takes dice, sides, a count and a comparison such as "ge". It
// gives the chance that the number of dice that show one face compares so.
func diceProbability(_ *Engine, args []wm.Value) (wm.Value, error) {
	const mostDice, negligible = 1000, 1e-5
	if err := checkNumbers(args[:3]); err != nil {
		return wm.Value{}, err
	}
	dice, sides, count := math.Trunc(number(args[0])), math.Trunc(number(args[1])), math.Trunc(number(args[2]))
	// Whether fewer than, as many as and more than count pass.
	passes, ok := map[string]string{"lt": "y--", "le": "yy-", "eq": "-y-", "ne": "y-y", "ge": "-yy", "gt": "--y"}[args[3].String()]
	if !ok || dice > mostDice {
		return wm.Value{}, fmt.Errorf("it needs at most %d dice, and one of eq, ne, lt, le, gt and ge", mostDice)
	}
	chance := 0.0
	for k, ways := 0.0, 1.0; k <= dice && sides >= 1; k, ways = k+1, ways*(dice-k)/(k+1) {
		if passes[cmp.Compare(k, count)+1] == 'y' {
			chance += ways * math.Pow(1/sides, k) * math.Pow(1-1/sides, dice-k)
		}
	}
	if chance <= negligible {
		chance = 0
	}
	return wm.Float(chance), nil
}

// A string converts to the number that it starts with, or else to zero.
var (
	leadingInt   = regexp.MustCompile(`^\s*([-+]?\d+)`)
	leadingFloat = regexp.MustCompile(`^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)`)
)

func leading(pattern *regexp.Regexp, v wm.Value) string {
	if found := pattern.FindStringSubmatch(v.String()); found != nil {
		return found[1]
	}
	return "0"
}

func toInt(_ *Engine, args []wm.Value) (wm.Value, error) {
	switch v := args[0]; v.Kind() {
	case wm.FloatKind:
		return truncate(number(v))
	case wm.StringKind:
		n, err := strconv.ParseInt(leading(leadingInt, v), 10, 64)
		return wm.Int(n), err
	}
	return args[0], checkNumbers(args)
}

func toFloat(_ *Engine, args []wm.Value) (wm.Value, error) {
	if args[0].Kind() == wm.StringKind {
		x, err := strconv.ParseFloat(leading(leadingFloat, args[0]), 64)
		return wm.Float(x), err
	}
	return wm.Float(number(args[0])), checkNumbers(args)
}

func (e *Engine) randomInt(args []wm.Value) (wm.Value, error) {
	if len(args) > 0 && number(args[0]) >= 1 {
		return wm.Int(int64(e.random.upTo(uint32(min(number(args[0]), math.MaxUint32))))), nil
	}
	return wm.Int(int64(e.random.next())), checkNumbers(args)
}

func (e *Engine) randomFloat(args []wm.Value) (wm.Value, error) {
	scale := 1.0
	if len(args) > 0 && number(args[0]) > 0 {
		scale = number(args[0])
	}
	return wm.Float(e.random.float() * scale), checkNumbers(args)
}
