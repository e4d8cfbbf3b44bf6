package rdf

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/evoke/evoke/internal/textio"
)

// maxEntityDepth bounds entities within entities, and so ends a cycle of them.
const maxEntityDepth = 20

type entity struct {
	text     string // as declared, with its references
	external bool
}

// entities holds the declarations of the document type, by name.
type entities map[string]entity

var predefined = map[string]byte{"lt": '<', "gt": '>', "amp": '&', "apos": '\'', "quot": '"'}

var inDeclaration = allBut(`"'[>`)

// doctype reads what follows <!DOCTYPE. Only general entities matter to RDF,
// and an external subset is not looked at.
func (x *xmlScanner) doctype() {
	if x.skipDeclaration(); x.accept("[") {
		for x.skipAll(spaces); !x.accept("]") && !x.atEnd(); x.skipAll(spaces) {
			switch {
			case x.accept("<!--"):
				x.until("-->")
			case x.accept("<?"):
				x.until("?>")
			case x.accept("<!ENTITY"):
				x.entityDeclaration()
			case x.accept("<!"):
				x.skipDeclaration()
				x.expect(">")
			case x.sees("%"):
				x.failf("parameter entities are not expanded; write out what this one stands for")
			default:
				x.expected(`a declaration or "]"`)
			}
		}
		x.skipAll(spaces)
	}
	x.expect(">")
}

// skipDeclaration goes to the next [ or > outside quotes.
func (x *xmlScanner) skipDeclaration() {
	for x.skipAll(inDeclaration); x.sees(`"`) || x.sees("'"); x.skipAll(inDeclaration) {
		x.until(x.openQuote())
	}
}

func (x *xmlScanner) entityDeclaration() {
	if x.skipAll(spaces); !x.sees("%") {
		name := x.name().written
		x.skipAll(spaces)
		e := entity{external: x.sees("SYSTEM") || x.sees("PUBLIC")}
		if !e.external {
			e.text = x.until(x.openQuote())
		}
		if _, declared := x.entities[name]; !declared {
			x.entities[name] = e
		}
	}
	x.skipDeclaration()
	x.expect(">")
}

// takeReference reads &name; and adds what it stands for to the token.
func (x *xmlScanner) takeReference() {
	start := len(x.token)
	x.expect("&")
	if x.sees("#") {
		x.take(1)
	}
	x.takeAll(inXMLName)
	name := string(x.token[start:])
	if x.token = x.token[:start]; !x.accept(";") {
		x.failf(`an "&" that begins no entity must be written "&amp;"`)
	}
	x.expand(name, 0)
}

func (x *xmlScanner) expand(name string, depth int) {
	if c, ok := predefined[name]; ok {
		x.token = append(x.token, c)
		return
	}
	if code, ok := strings.CutPrefix(name, "#"); ok {
		x.expandCode(code)
		return
	}
	e, ok := x.entities[name]
	switch {
	case !ok:
		x.failf("the entity &%s; is not declared", name)
	case e.external:
		x.failf("the entity &%s; is external, and those are never loaded", name)
	case strings.Contains(e.text, "<"):
		x.failf("the entity &%s; holds markup; only text is expanded", name)
	case depth == maxEntityDepth:
		x.failf("the nesting of the entity &%s; is %w of %d levels", name, textio.ErrLimit, maxEntityDepth)
	}
	x.growth.add(&x.scanner, len(e.text))
	for rest := e.text; x.err == nil; {
		before, after, more := strings.Cut(rest, "&")
		x.token = append(x.token, before...)
		if x.checkLength(len(x.token)); !more {
			return
		}
		name, rest, _ = strings.Cut(after, ";")
		x.expand(name, depth+1)
	}
}

func (x *xmlScanner) expandCode(code string) {
	base := 10
	number, hex := strings.CutPrefix(code, "x")
	if hex {
		base = 16
	}
	n, err := strconv.ParseUint(number, base, 31)
	if err != nil || n == 0 || !utf8.ValidRune(rune(n)) {
		x.failf("&#%s; is not a character", code)
	}
	x.token = utf8.AppendRune(x.token, rune(n))
}
