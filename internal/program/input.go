package program

import (
	"strings"

	"github.com/evoke/evoke/decision/rule"
	"github.com/evoke/evoke/internal/program/yamlrule"
	"github.com/evoke/evoke/internal/yamldoc"
)

// Frame is what the input link, or an object under it, shows at one time.
type Frame []Element

// Element is one attribute of a Frame, with a constant or a new object.
type Element struct {
	Attr, Value rule.Term
	// Object says that the value is an object with these Children, and not Value.
	Object   bool
	Children Frame
}

// ParseFrame reads a frame from a command line: "word=bank", "x=1,y=2", or a
// YAML mapping.
func ParseFrame(text string) (Frame, error) {
	var c yamldoc.Checker
	var doc *yamldoc.Node
	if attribute, _, ok := strings.Cut(text, "="); ok && !strings.ContainsAny(attribute, ":{") {
		doc = assignments(text)
	} else {
		var err error
		if doc, err = yamldoc.Parse("input", []byte(text)); err != nil {
			return nil, err
		}
		if doc.Kind != yamldoc.Mapping {
			c.Want(doc, "input", "ATTRIBUTE=VALUE or a YAML mapping")
			return nil, c.Err()
		}
	}
	frame := readFrame(&c, doc)
	return frame, c.Err()
}

// assignments reads "a=1,b=2". A comma that no "=" follows belongs to the value.
func assignments(text string) *yamldoc.Node {
	var pairs [][2]string
	for part := range strings.SplitSeq(text, ",") {
		if attribute, value, ok := strings.Cut(part, "="); ok || len(pairs) == 0 {
			pairs = append(pairs, [2]string{strings.TrimSpace(attribute), value})
		} else {
			pairs[len(pairs)-1][1] += "," + part
		}
	}
	doc := yamldoc.NewMapping()
	for _, p := range pairs {
		value, _ := yamldoc.Resolve(p[1]) // Too many digits for a number make a string.
		if value.IsEmpty() {
			value.Kind = yamldoc.String
		}
		doc.Set(p[0], &value)
	}
	return doc
}

func readFrame(c *yamldoc.Checker, n *yamldoc.Node) Frame {
	frame := Frame{}
	for _, p := range c.Pairs(n, "input") {
		if p.Value.IsEmpty() {
			c.Addf(p.Key.Pos, "%s needs a value; {} is an empty object", p.Key.Text)
		}
		for _, item := range p.Value.List() {
			e := Element{Attr: yamlrule.Constant(p.Key), Object: !item.IsScalar()}
			if e.Object {
				e.Children = readFrame(c, item)
			} else {
				e.Value = yamlrule.Constant(item)
			}
			frame = append(frame, e)
		}
	}
	return frame
}

func encodeFrame(frame Frame) *yamldoc.Node {
	n := yamldoc.NewMapping()
	for _, e := range frame {
		key, value := yamlrule.EncodeConstant(e.Attr), yamlrule.EncodeConstant(e.Value)
		if e.Object {
			value = encodeFrame(e.Children)
		}
		if last := len(n.Pairs) - 1; last >= 0 && n.Pairs[last].Key.Text == key.Text {
			n.Pairs[last].Value = yamldoc.NewSequence(append(n.Pairs[last].Value.List(), value)...)
		} else {
			n.Pairs = append(n.Pairs, yamldoc.Pair{Key: key, Value: value})
		}
	}
	return n
}
