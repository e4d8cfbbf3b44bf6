package server

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/evoke/evoke/smem/graph"
)

// nodeRef is how a request names a node: a string is its name, and a number is
// its id, which is all that a node without a name has.
type nodeRef struct {
	name string
	id   graph.Node
}

// unquote reads a valid JSON string. Most have no escapes, and a context may have hundreds.
func unquote(text []byte) (s string, err error) {
	if bytes.IndexByte(text, '\\') < 0 {
		return string(text[1 : len(text)-1]), nil
	}
	var escaped string
	err = json.Unmarshal(text, &escaped)
	return escaped, err
}

func (r *nodeRef) UnmarshalJSON(text []byte) (err error) {
	if text[0] == '"' && len(text) > 2 {
		r.name, err = unquote(text)
		return err
	}
	id, err := strconv.ParseUint(string(text), 10, 32)
	if err != nil || id == 0 {
		return fmt.Errorf("a node is given by its name or its id, not %.40s", text)
	}
	r.id = graph.Node(id)
	return nil
}

func (r nodeRef) given() bool { return r != nodeRef{} }

func (r nodeRef) String() string {
	if r.id != graph.None {
		return fmt.Sprintf("with id %d", r.id)
	}
	return fmt.Sprintf("named %q", r.name)
}

// value is a constant, or a link that has yet to be looked up.
type value struct {
	constant graph.Value
	link     nodeRef
	weight   *float64
}

// valueObject is the values that JSON has no literal for.
type valueObject struct {
	Node   nodeRef  `json:"node"`
	Weight *float64 `json:"weight"`
	Float  string   `json:"float"`
}

const valueForms = `a value is a string, a number, {"node": NAME} or {"float": "nan"}`

func (v *value) UnmarshalJSON(text []byte) (err error) {
	switch c := text[0]; {
	case c == '"':
		var s string
		s, err = unquote(text)
		v.constant = graph.String(s)
	case c == '-' || c >= '0' && c <= '9':
		v.constant, err = parseNumber(text)
	case c == '{':
		err = v.fromObject(text)
	default:
		err = fmt.Errorf("%s, not %.40s", valueForms, text)
	}
	return err
}

// parseNumber keeps 1 and 1.0 apart, and never rounds an integer.
func parseNumber(text []byte) (graph.Value, error) {
	if bytes.ContainsAny(text, ".eE") {
		f, err := strconv.ParseFloat(string(text), 64)
		if err != nil {
			return graph.Value{}, fmt.Errorf("%.40s is too large for a 64-bit float", text)
		}
		return graph.Float(f), nil
	}
	i, err := strconv.ParseInt(string(text), 10, 64)
	if err != nil {
		return graph.Value{}, fmt.Errorf("%.40s is too large for a 64-bit integer; send it as a string", text)
	}
	return graph.Int(i), nil
}

func (v *value) fromObject(text []byte) error {
	var o valueObject
	if err := decodeJSON(text, &o); err != nil {
		return fmt.Errorf("%w; %s", err, valueForms)
	}
	if o.Node.given() && o.Float == "" {
		v.link, v.weight = o.Node, o.Weight
		return nil
	}
	f, err := strconv.ParseFloat(o.Float, 64)
	if err != nil || o.Node.given() || o.Weight != nil {
		return fmt.Errorf("%s, not %.40s", valueForms, text)
	}
	v.constant = graph.Float(f)
	return nil
}

// resolve returns the value, with a link's target as find gives it.
func (v value) resolve(find func(nodeRef) (graph.Node, error)) (graph.Value, error) {
	if !v.link.given() {
		return v.constant, nil
	}
	n, err := find(v.link)
	return graph.To(n), err
}

// facts is a JSON object of attributes, each with a value or an array of them.
// It keeps their order, since that of links affects spreading.
type facts []attribute

type attribute struct {
	name   string
	values []value
}

func (f *facts) UnmarshalJSON(text []byte) error {
	dec := json.NewDecoder(bytes.NewReader(text))
	if first, err := dec.Token(); err != nil || first == nil {
		return err
	} else if first != json.Delim('{') {
		return fmt.Errorf(`want an object such as {"word": "bank"}, not %.40s`, text)
	}
	place := map[string]int{} // A repeated key adds to its first.
	for dec.More() {
		key, err := dec.Token()
		name, _ := key.(string)
		var raw json.RawMessage
		if err := errors.Join(err, dec.Decode(&raw)); err != nil {
			return err
		}
		values := make([]value, 1)
		if raw[0] == '[' {
			err = json.Unmarshal(raw, &values)
		} else {
			err = values[0].UnmarshalJSON(raw)
		}
		if err != nil {
			return fmt.Errorf("%q: %w", name, err)
		}
		if i, seen := place[name]; seen {
			(*f)[i].values = append((*f)[i].values, values...)
		} else {
			place[name], *f = len(*f), append(*f, attribute{name, values})
		}
	}
	return nil
}

// constant is a stored string or number, in the form that [value] reads back.
type constant graph.Value

func (c constant) MarshalJSON() ([]byte, error) {
	v := graph.Value(c)
	switch f := v.Float(); {
	case v.Kind() == graph.KindString:
		return json.Marshal(v.Text())
	case math.IsNaN(f):
		return []byte(`{"float":"nan"}`), nil
	case math.IsInf(f, 1):
		return []byte(`{"float":"inf"}`), nil
	case math.IsInf(f, -1):
		return []byte(`{"float":"-inf"}`), nil
	}
	return []byte(v.String()), nil
}

// finite brings a computed number into JSON's range. Extreme settings can make
// a latency infinite.
func finite(x float64) float64 {
	if math.IsNaN(x) {
		return 0
	}
	return max(-math.MaxFloat64, min(x, math.MaxFloat64))
}

// node is how a response names a node.
type node struct {
	ID   graph.Node `json:"id"`
	Name string     `json:"name" jsonschema:"Empty if the node has no name"`
}

func nodeOf(g *graph.Snapshot, n graph.Node) node { return node{n, g.Name(n)} }

// notOneOf is the error for a word that is not among the choices.
func notOneOf[T ~string](field string, got T, choices []T) error {
	return invalidf("%s must be one of %q, not %q", field, choices, got)
}
