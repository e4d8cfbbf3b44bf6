package soarfacts

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/evoke/evoke/internal/format"
	"github.com/evoke/evoke/smem/graph"
)

// Encoder writes g as one smem --add command.
func Encoder(g *graph.Snapshot) format.Encoder {
	if g.Size().Nodes == 0 {
		return format.Encoder{Head: "# The memory is empty.\n"}
	}
	w := &writer{g: g, numbers: numberNodes(g), name: format.Namer(g), reserved: g.Symbol(nameAttribute)}
	return format.Encoder{Head: "smem --add {\n", Node: w.node, Tail: "}\n"}
}

// numberNodes keeps the numbers that nodes came with, and gives the others the
// lowest that are free, in stored order.
func numberNodes(g *graph.Snapshot) []int64 {
	numbers := make([]int64, g.Size().Last+1)
	taken := map[int64]bool{}
	for n := range g.Nodes() {
		if numbers[n] = number(g.Name(n)); numbers[n] != 0 {
			taken[numbers[n]] = true
		}
	}
	next := int64(0)
	for n := range g.Nodes() {
		if numbers[n] == 0 {
			for next++; taken[next]; {
				next++
			}
			numbers[n] = next
		}
	}
	return numbers
}

type writer struct {
	g        *graph.Snapshot
	numbers  []int64
	name     func(graph.Node) string
	reserved graph.Symbol
}

func (w *writer) node(out []byte, n graph.Node, r graph.Record) ([]byte, error) {
	start, name := len(out), w.name(n)
	out = fmt.Appendf(out, "  (@%d", w.numbers[n])
	if slices.ContainsFunc(r.Attrs, func(a graph.Attr) bool { return a.Name == w.reserved }) {
		return nil, fmt.Errorf("the attribute %s is reserved for names", nameAttribute)
	}
	if number(name) == 0 || len(r.Attrs)+len(r.Out) == 0 { // Soar refuses a node without attributes
		out = appendString(append(out, " ^"+nameAttribute+" "...), name)
	}
	for _, a := range r.Attrs {
		out = w.attribute(out, a.Name)
		switch v := w.g.Value(a); {
		case v.Kind() == graph.KindString:
			out = appendString(out, v.Text())
		case v.Kind() == graph.KindInt:
			out = strconv.AppendInt(out, v.Int(), 10)
		case math.IsNaN(v.Float()) || math.IsInf(v.Float(), 0):
			return nil, fmt.Errorf("there is no way to write %v in Soar's text", v)
		default:
			out = appendFloat(out, v.Float())
		}
	}
	// Soar wants a weight for all of a node's links, or for none.
	weighted := slices.ContainsFunc(r.Out, func(l graph.Link) bool { return l.Weight != 1 })
	for _, l := range r.Out {
		out = strconv.AppendInt(append(w.attribute(out, l.Relation), '@'), w.numbers[l.Node], 10)
		if weighted {
			out = append(appendFloat(append(out, " ("...), l.Weight), ')')
		}
	}
	if bytes.IndexByte(out[start:], 0) >= 0 {
		return nil, errors.New("a string in Soar cannot hold the character NUL")
	}
	return append(out, ")\n"...), nil
}

func (w *writer) attribute(out []byte, name graph.Symbol) []byte {
	return append(appendString(append(out, " ^"...), w.g.Text(name)), ' ')
}

// bare matches words that Soar cannot take for a number, an identifier or a variable.
var bare = regexp.MustCompile(`^[a-z][a-z_-][a-z0-9_-]*$`)

func appendString(out []byte, s string) []byte {
	if bare.MatchString(s) {
		return append(out, s...)
	}
	out = append(out, '|')
	for _, c := range []byte(s) {
		if c == '|' || c == '\\' {
			out = append(out, '\\')
		}
		out = append(out, c)
	}
	return append(out, '|')
}

// appendFloat always writes a point: to Soar, 1e+21 is a string.
func appendFloat(out []byte, f float64) []byte {
	mantissa, exponent, scaled := strings.Cut(strconv.FormatFloat(f, 'g', -1, 64), "e")
	if out = append(out, mantissa...); !strings.Contains(mantissa, ".") {
		out = append(out, ".0"...)
	}
	if scaled {
		out = append(append(out, 'e'), exponent...)
	}
	return out
}
