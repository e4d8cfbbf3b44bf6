package yamldoc

import "strings"

// MaxKey is the longest key, in bytes, that may be written as "key: value".
const MaxKey = 1000

// width is the column within which a collection is written on one line.
const width = 100

// Encode returns n as a document. Collections that nest at least inline levels
// below n are written on one line if they fit, and all others as blocks.
func Encode(n *Node, inline int) []byte {
	e := encoder{inline: inline}
	if len(n.Items)+len(n.Pairs) == 0 {
		return append(appendFlow(nil, n, -1), '\n')
	}
	e.block(n, 0, 0)
	return e.out
}

type encoder struct {
	out    []byte
	inline int
}

// block writes a collection whose first line is already indented.
func (e *encoder) block(n *Node, indent, level int) {
	for i := range len(n.Items) + len(n.Pairs) {
		if i > 0 {
			e.indent(indent)
		}
		if n.Kind == Sequence {
			e.out = append(e.out, '-')
			e.value(n.Items[i], indent+2, indent+2, level+1, false)
			continue
		}
		key := formatScalar(n.Pairs[i].Key)
		if len(key) > MaxKey {
			key = "? " + key + "\n" + strings.Repeat(" ", indent)
		}
		e.out = append(append(e.out, key...), ':')
		e.value(n.Pairs[i].Value, indent+len(key)+2, indent+2, level+1, true)
	}
}

// value writes n after a dash or a colon: at column, or as a block at indent.
func (e *encoder) value(n *Node, column, indent, level int, afterKey bool) {
	start := len(e.out)
	e.out = append(e.out, ' ')
	switch {
	case n.IsEmpty():
		e.out = append(e.out[:start], '\n')
		return
	case len(n.Items)+len(n.Pairs) == 0:
		e.out = append(appendFlow(e.out, n, -1), '\n')
		return
	case level >= e.inline:
		end := len(e.out) + max(0, width-column)
		if e.out = appendFlow(e.out, n, end); len(e.out) <= end {
			e.out = append(e.out, '\n')
			return
		}
	}
	e.out = e.out[:start+1]
	if afterKey {
		e.out[start] = '\n'
		e.indent(indent)
	}
	e.block(n, indent, level)
}

func (e *encoder) indent(n int) {
	for range n {
		e.out = append(e.out, ' ')
	}
}

// appendFlow writes n on one line. It gives up once out is longer than end,
// unless end is negative.
func appendFlow(out []byte, n *Node, end int) []byte {
	if n.IsScalar() {
		return append(out, formatScalar(n)...)
	}
	brackets := "{}"
	if n.Kind == Sequence {
		brackets = "[]"
	}
	out = append(out, brackets[0])
	for i := 0; i < len(n.Items)+len(n.Pairs) && (end < 0 || len(out) <= end); i++ {
		if i > 0 {
			out = append(out, ", "...)
		}
		if n.Kind == Sequence {
			out = appendFlow(out, n.Items[i], end)
		} else {
			out = append(append(out, formatScalar(n.Pairs[i].Key)...), ": "...)
			out = appendFlow(out, n.Pairs[i].Value, end)
		}
	}
	return append(out, brackets[1])
}

func formatScalar(n *Node) string {
	switch {
	case n.IsEmpty():
		return "null"
	case n.Kind != String:
		return n.Text
	case n.Quoted:
		return quote(n.Text)
	}
	return FormatString(n.Text)
}
