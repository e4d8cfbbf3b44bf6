package rdf

import (
	"cmp"
	"slices"
	"strings"

	"github.com/evoke/evoke/internal/textio"
)

// The XML beneath RDF/XML. Package encoding/xml bounds neither a token nor
// entities, does not read their declarations, and hides the prefixes that an
// XML literal must keep.

const xmlNS = "http://www.w3.org/XML/1998/namespace"

// maxAttributes bounds the attributes of one element.
const maxAttributes = 10_000

// qname is the name of an element or an attribute.
type qname struct {
	written       string
	prefix, local string
	space         string
}

type attribute struct {
	qname
	value string
}

type eventKind uint8

const (
	documentEnd eventKind = iota
	elementStart
	elementEnd
	characters
	aside // a comment or a processing instruction
)

// event is one piece of the document.
type event struct {
	kind       eventKind
	name       qname
	attributes []attribute // without namespace declarations
	text       string      // of characters; of an aside, with its brackets
}

// openElement is an element whose end has not come yet.
type openElement struct {
	name     qname
	shadowed []binding // what its namespace declarations replaced
}

type binding struct{ prefix, space string }

type xmlScanner struct {
	scanner
	entities entities
	growth   growth
	spaces   map[string]string // by prefix
	open     []openElement
	empty    bool // the latest element closed itself
}

var (
	inText      = allBut("<&\r")
	inAttribute = allBut("<&\"'\t\n\r")
	inXMLName   = newClass(func(c byte) bool { return asciiNames[c] || c == '.' || c == ':' || c >= 0x80 })
)

func (x *xmlScanner) next() event {
	switch {
	case x.empty:
		x.empty = false
		return x.closeElement()
	case x.atEnd():
		if len(x.open) > 0 {
			x.expected("</" + x.open[len(x.open)-1].name.written + ">")
		}
		return event{}
	case x.peek(0) != '<':
		return event{kind: characters, text: x.characters()}
	case x.accept("</"):
		return x.endTag()
	case x.accept("<![CDATA["):
		return event{kind: characters, text: strings.ReplaceAll(x.until("]]>"), "\r\n", "\n")}
	case x.accept("<!--"):
		return event{kind: aside, text: "<!--" + x.until("-->") + "-->"}
	case x.accept("<?"):
		return event{kind: aside, text: "<?" + x.until("?>") + "?>"}
	case len(x.open) == 0 && x.accept("<!DOCTYPE"):
		x.doctype()
		return event{kind: aside}
	}
	return x.startTag()
}

var untilClasses = map[byte]*class{']': allBut("]"), '-': allBut("-"), '?': allBut("?"), '"': allBut(`"`), '\'': allBut("'")}

// until returns the text before end, and passes both.
func (x *xmlScanner) until(end string) string {
	x.token = x.token[:0]
	set := untilClasses[end[0]]
	for x.takeAll(set); !x.accept(end); x.takeAll(set) {
		if x.atEnd() {
			x.expect(end)
			break
		}
		x.take(1)
	}
	return string(x.token)
}

func (x *xmlScanner) characters() string {
	x.token = x.token[:0]
	for x.takeAll(inText); !x.atEnd() && x.peek(0) != '<'; x.takeAll(inText) {
		if x.accept("\r\n") || x.accept("\r") {
			x.token = append(x.token, '\n')
		} else {
			x.takeReference()
		}
	}
	return string(x.token)
}

// isNCName reports whether s is an XML name without a colon.
func isNCName(s string) bool {
	for i, r := range s {
		if !startsName(r) && (i == 0 || r != '.' && !continuesName(r)) {
			return false
		}
	}
	return s != ""
}

// name reads a name. Its namespace is left for bind.
func (x *xmlScanner) name() qname {
	x.token = x.token[:0]
	if x.takeAll(inXMLName); len(x.token) == 0 {
		x.expected("a name")
	}
	n := qname{written: string(x.token)}
	n.local = n.written
	prefix, local, prefixed := strings.Cut(n.written, ":")
	if prefixed {
		n.prefix, n.local = prefix, local
	}
	if !isNCName(n.local) || prefixed && !isNCName(prefix) {
		x.failf("%q is not an XML name", n.written)
	}
	return n
}

func (x *xmlScanner) bind(n *qname) {
	if n.space = x.spaces[n.prefix]; n.space == "" && n.prefix != "" {
		x.failf("the prefix of %s is not declared", n.written)
	}
	x.growth.add(&x.scanner, len(n.space))
}

func (x *xmlScanner) startTag() event {
	x.expect("<")
	e := event{kind: elementStart, name: x.name()}
	var element openElement
	for x.skipAll(spaces) && inXMLName[x.peek(0)] {
		a := attribute{qname: x.name()}
		a.value = x.attributeValue()
		if a.written == "xmlns" {
			a.prefix, a.local = "xmlns", ""
		}
		if a.prefix == "xmlns" {
			element.shadowed = append(element.shadowed, binding{a.local, x.spaces[a.local]})
			x.spaces[a.local] = a.value
		} else {
			e.attributes = append(e.attributes, a)
		}
		if len(e.attributes)+len(element.shadowed) > maxAttributes {
			x.failf("the element's attributes are %w of %d", textio.ErrLimit, maxAttributes)
		}
	}
	x.bind(&e.name)
	x.bindAttributes(e.attributes)
	if x.empty = x.accept("/>"); !x.empty {
		x.expect(">")
	}
	element.name = e.name
	x.open = append(x.open, element)
	if x.checkDepth(len(x.open)); x.err != nil {
		x.empty = false
		return event{}
	}
	return e
}

// bindAttributes also sorts them as canonical XML does.
func (x *xmlScanner) bindAttributes(all []attribute) {
	for i := range all {
		if all[i].prefix != "" {
			x.bind(&all[i].qname)
		}
	}
	slices.SortFunc(all, func(a, b attribute) int {
		return cmp.Or(cmp.Compare(a.space, b.space), cmp.Compare(a.local, b.local))
	})
	for i := 1; i < len(all); i++ {
		if all[i].space == all[i-1].space && all[i].local == all[i-1].local {
			x.failf("the attribute %s is given twice", all[i].written)
		}
	}
}

// openQuote passes a quote of either kind, and returns it.
func (x *xmlScanner) openQuote() string {
	if x.accept("'") {
		return "'"
	}
	x.expect(`"`)
	return `"`
}

func (x *xmlScanner) attributeValue() string {
	x.skipAll(spaces)
	x.expect("=")
	x.skipAll(spaces)
	quote := x.openQuote()
	x.token = x.token[:0]
	for x.takeAll(inAttribute); !x.accept(quote); x.takeAll(inAttribute) {
		switch c := x.peek(0); {
		case x.atEnd() || c == '<':
			x.expected("the attribute's closing " + quote)
			return ""
		case c == '&':
			x.takeReference()
		case x.accept("\r\n"):
			x.token = append(x.token, ' ')
		case spaces[c]:
			x.skip(1)
			x.token = append(x.token, ' ')
		default:
			x.take(1)
		}
	}
	return string(x.token)
}

func (x *xmlScanner) endTag() event {
	name := x.name().written
	if len(x.open) == 0 {
		x.failf("</%s> closes nothing", name)
	} else if want := x.open[len(x.open)-1].name.written; name != want {
		x.failf("expected </%s>, found </%s>", want, name)
	}
	x.skipAll(spaces)
	if x.expect(">"); x.err != nil {
		return event{}
	}
	return x.closeElement()
}

func (x *xmlScanner) closeElement() event {
	element := x.open[len(x.open)-1]
	x.open = x.open[:len(x.open)-1]
	for _, b := range slices.Backward(element.shadowed) {
		x.spaces[b.prefix] = b.space
	}
	return event{kind: elementEnd, name: element.name}
}
