package yamldoc

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/evoke/evoke/internal/diag"
)

// Limits on one document.
const (
	// MaxDepth bounds nesting, through aliases too.
	MaxDepth = 200
	// MaxAliased bounds the nodes that aliases may add to those written out.
	MaxAliased = 2_000_000
)

// Parse reads UTF-8 text that holds one document; more are a mistake. A file
// with none gives an empty node. The error lists every mistake found; if the
// syntax was sound the tree comes with it, so that the caller can add its own.
func Parse(file string, text []byte) (*Node, error) {
	var root *Node
	var errs diag.List
	for doc, err := range Documents(file, bytes.NewReader(text)) {
		errs.Add(err)
		switch {
		case doc == nil:
			return nil, errs.Err()
		case root != nil:
			errs.Addf(doc.Pos, "a second YAML document starts here, but this file must hold one; remove the ---")
			return root, errs.Err()
		}
		root = doc
	}
	if root == nil {
		root = &Node{Pos: diag.Pos{File: file, Line: 1, Column: 1}}
	}
	return root, errs.Err()
}

// Documents yields each document of UTF-8 text that is not empty, with its
// mistakes. After bad syntax, a passed limit or a failed read it yields a nil
// tree, and ends.
func Documents(file string, r io.Reader) iter.Seq2[*Node, error] {
	return func(yield func(*Node, error) bool) {
		in := &keptError{Reader: r}
		dec := yaml.NewDecoder(in)
		for {
			var doc yaml.Node
			switch err := dec.Decode(&doc); {
			case in.err != nil:
				yield(nil, in.err)
				return
			case errors.Is(err, io.EOF):
				return
			case err != nil:
				yield(nil, syntaxError(file, err))
				return
			}
			c := converter{file: file}
			root := c.convert(doc.Content[0], 1).node
			if c.stopped {
				yield(nil, c.errs.Err())
				return
			}
			if !root.IsEmpty() && !yield(root, c.errs.Err()) {
				return
			}
		}
	}
}

// keptError remembers a failed read, which the library would flatten to text.
type keptError struct {
	io.Reader
	err error
}

func (k *keptError) Read(p []byte) (int, error) {
	n, err := k.Reader.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		k.err = err
	}
	return n, err
}

var libraryMessage = regexp.MustCompile(`(?s)^yaml: (?:line (\d+): )?(.*)$`)

// syntaxHints adds the usual cause to the library's messages. For those marked
// early it counts lines from 0.
var syntaxHints = []struct {
	message, hint string
	early         bool
}{
	{"did not find expected key", "check the indentation of the lines below, and the quotes", true},
	{"did not find expected '-'", "check the indentation of the list's items", true},
	{"did not find expected ',' or", "close the bracket, or put text that holds , : ? [ or { in quotes", true},
	{"did not find expected node content", "a value is missing, or needs quotes", true},
	{"did not find expected <document start>", "text follows the end of the document", true},
	{"cannot start any token", "indent with spaces, not tabs, and put text that starts with @, % or ` in quotes", false},
	{"tab character", "indent with spaces", false},
	{"mapping values are not allowed", `check the indentation, and put text that holds ": " in quotes`, false},
	{"could not find expected ':'", "a key needs a colon and a space after it", false},
	{"unexpected end of stream", "a quote is not closed", false},
	{"alphabetic or numeric character", "put text that starts with * or & in quotes", false},
	{"comment or line break", "put text that starts with > or | in quotes", false},
	{"unknown anchor", "put text that starts with * in quotes", false},
}

func syntaxError(file string, err error) error {
	pos, message := diag.Pos{File: file}, err.Error()
	if m := libraryMessage.FindStringSubmatch(message); m != nil {
		pos.Line, _ = strconv.Atoi(m[1])
		message = m[2]
	}
	for _, h := range syntaxHints {
		if strings.Contains(message, h.message) {
			if h.early || pos.Line == 0 && h.message != "unknown anchor" {
				pos.Line++
			}
			message += "; " + h.hint
			break
		}
	}
	return diag.Errorf(pos, "bad YAML: %s", message)
}

// tree is a converted node with its measures once aliases are expanded.
type tree struct {
	node         *Node
	size, height int
}

type converter struct {
	file    string
	errs    diag.List
	anchors map[*yaml.Node]tree
	aliased int
	stopped bool // a limit was passed
}

func (c *converter) pos(y *yaml.Node) diag.Pos {
	return diag.Pos{File: c.file, Line: y.Line, Column: y.Column}
}

func (c *converter) stop(y *yaml.Node, format string, args ...any) tree {
	if !c.stopped {
		c.errs.Addf(c.pos(y), format, args...)
	}
	c.stopped = true
	return tree{node: &Node{}}
}

func (c *converter) convert(y *yaml.Node, depth int) tree {
	if depth > MaxDepth || c.stopped {
		return c.stop(y, "nested more than %d deep", MaxDepth)
	}
	t := tree{node: &Node{Pos: c.pos(y)}, size: 1, height: 1}
	child := func(y *yaml.Node) *Node {
		sub := c.convert(y, depth+1)
		t.size, t.height = t.size+sub.size, max(t.height, sub.height+1)
		return sub.node
	}
	switch y.Kind {
	case yaml.AliasNode:
		return c.alias(y, depth)
	case yaml.SequenceNode:
		t.node.Kind, t.node.Items = Sequence, make([]*Node, len(y.Content))
		for i, item := range y.Content {
			t.node.Items[i] = child(item)
		}
	case yaml.MappingNode:
		t.node.Kind, t.node.Pairs = Mapping, c.pairs(y, child)
	default:
		c.scalar(y, t.node)
	}
	if y.Anchor != "" {
		if c.anchors == nil {
			c.anchors = map[*yaml.Node]tree{}
		}
		c.anchors[y] = t
	}
	return t
}

func (c *converter) alias(y *yaml.Node, depth int) tree {
	t, ok := c.anchors[y.Alias]
	c.aliased += t.size
	switch {
	case !ok:
		return c.stop(y, "the alias *%s is inside its own anchor, or in another document", y.Value)
	case c.aliased > MaxAliased:
		return c.stop(y, "aliases expand to more than %d values", MaxAliased)
	case depth+t.height-1 > MaxDepth:
		return c.stop(y, "nested more than %d deep", MaxDepth)
	}
	return t
}

func (c *converter) scalar(y *yaml.Node, n *Node) {
	tag := ""
	if y.Style&yaml.TaggedStyle != 0 {
		tag = y.Tag
	}
	if tag == "!!str" || tag == "" && y.Style != 0 {
		n.Kind, n.Text, n.Quoted = String, y.Value, true
		return
	}
	resolved, err := Resolve(y.Value)
	resolved.Pos = n.Pos
	*n = resolved
	switch {
	case err != nil:
		c.errs.Addf(n.Pos, "%w", err)
	case tag == "!!float" && n.Kind == Int:
		n.Kind, n.Float, n.Int = Float, float64(n.Int), 0
	case tag != "" && tag != [...]string{Null: "!!null", Bool: "!!bool", Int: "!!int", Float: "!!float", String: "!!timestamp"}[n.Kind]:
		c.errs.Addf(n.Pos, "cannot read %q with the tag %s; put text that starts with ! in quotes", y.Value, tag)
	}
}

// pairs converts a mapping's entries. Its own keys win over merged ones.
func (c *converter) pairs(y *yaml.Node, child func(*yaml.Node) *Node) []Pair {
	pairs := make([]Pair, 0, len(y.Content)/2)
	seen := make(map[string]*Node, len(y.Content)/2)
	var merged []Pair
	for i := 0; i+1 < len(y.Content); i += 2 {
		k := y.Content[i]
		before := len(c.errs)
		key := child(k)
		if k.Kind == yaml.ScalarNode && k.Style == 0 && !c.stopped {
			c.errs = c.errs[:before] // digits too many for a number are still a fine name
		}
		value := child(y.Content[i+1])
		switch first := seen[key.Text]; {
		case c.stopped:
			return nil
		case k.Tag == "!!merge":
			merged = append(merged, c.merge(value)...)
		case !key.IsScalar():
			c.errs.Addf(key.Pos, "a key must be a word or a number, not %s", key.Kind)
		case first != nil:
			c.errs.Addf(c.pos(k), "the key %q is already on line %d; give it a list to hold several values", key.Text, first.Pos.Line)
		default:
			seen[key.Text] = key
			pairs = append(pairs, Pair{key, value})
		}
	}
	for _, p := range merged {
		if seen[p.Key.Text] == nil {
			seen[p.Key.Text] = p.Key
			pairs = append(pairs, p)
		}
	}
	return pairs
}

func (c *converter) merge(value *Node) (pairs []Pair) {
	for _, m := range value.List() {
		if m.Kind != Mapping {
			c.errs.Addf(m.Pos, "<< merges mappings, not %s", m.Describe())
		}
		pairs = append(pairs, m.Pairs...)
	}
	return pairs
}
