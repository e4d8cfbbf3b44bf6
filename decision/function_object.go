package decision

import (
	"fmt"
	"math"
	"slices"

	"github.com/evoke/evoke/wm"
)

// These functions read working memory beyond what the rule matched.

func (e *Engine) objectNamed(v wm.Value) (*object, error) {
	if o := e.memory.Object(v); o != nil {
		return o, nil
	}
	return nil, fmt.Errorf("%s is not an object", v)
}

func (e *Engine) size(args []wm.Value) (wm.Value, error) {
	o, err := e.objectNamed(args[0])
	if err != nil {
		return wm.Value{}, err
	}
	return wm.Int(int64(o.Len())), nil
}

// overValues folds all the values of an object.
func overValues(op operation) builtin {
	return func(e *Engine, args []wm.Value) (wm.Value, error) {
		o, err := e.objectNamed(args[0])
		if err != nil {
			return wm.Value{}, err
		}
		e.values = e.values[:0]
		for el := range elementsOf(o) {
			e.values = append(e.values, el.Value)
		}
		return op.fold(wm.Int(op.identity), e.values)
	}
}

// follow returns the values at the end of a path of attributes from args[0].
func (e *Engine) follow(args []wm.Value) ([]wm.Value, error) {
	if _, err := e.objectNamed(args[0]); err != nil {
		return nil, err
	}
	values := []wm.Value{args[0]}
	for _, attr := range args[1:] {
		var next []wm.Value
		for _, v := range values {
			for _, el := range e.AppendFields(nil, v) {
				if el.Attr == attr {
					next = append(next, el.Value)
				}
			}
		}
		values = next
	}
	return values, nil
}

func (e *Engine) setCount(args []wm.Value) (wm.Value, error) {
	values, err := e.follow(args)
	return wm.Int(int64(len(values))), err
}

// statistic summarises the numbers at the end of a path. Of none it is "NaN".
func statistic(f func([]float64) float64) builtin {
	return func(e *Engine, args []wm.Value) (wm.Value, error) {
		values, err := e.follow(args)
		var numbers []float64
		for _, v := range values {
			if x, ok := v.Number(); ok {
				numbers = append(numbers, x)
			}
		}
		if len(numbers) == 0 {
			return wm.String("NaN"), err
		}
		return wm.Float(f(numbers)), nil
	}
}

func sum(numbers []float64) (total float64) {
	for _, x := range numbers {
		total += x
	}
	return total
}

func product(numbers []float64) float64 {
	total := 1.0
	for _, x := range numbers {
		total *= x
	}
	return total
}

func span(numbers []float64) float64 { return slices.Max(numbers) - slices.Min(numbers) }

func mean(numbers []float64) float64 { return sum(numbers) / float64(len(numbers)) }

func deviation(numbers []float64) float64 {
	middle, squares := mean(numbers), 0.0
	for _, x := range numbers {
		squares += (x - middle) * (x - middle)
	}
	return math.Sqrt(squares / float64(len(numbers)))
}

// deepCopy makes, as part of the firing, a copy of all that an object reaches.
func (e *Engine) deepCopy(args []wm.Value) (wm.Value, error) {
	copies := map[*object]*object{}
	var queue []*object
	copyOf := func(v wm.Value) wm.Value {
		o := e.memory.Object(v)
		if o == nil {
			return v
		}
		if copies[o] == nil {
			copies[o] = e.memory.NewObject(v.String()[0], e.level)
			queue = append(queue, o)
		}
		return copies[o].ID()
	}
	root := copyOf(args[0])
	for i := 0; i < len(queue); i++ {
		for el := range elementsOf(queue[i]) {
			if el.Acceptable {
				continue
			}
			e.propose(copies[queue[i]], copyOf(el.Attr), copyOf(el.Value))
			if d := e.firing.derivation; d != nil {
				e.addPremise(d, el)
			}
		}
	}
	return root, nil
}
