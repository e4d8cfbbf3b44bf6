package rdf

import (
	"cmp"
	"slices"
	"strings"
)

var (
	textEscaper      = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;", "\r", "&#xD;")
	attributeEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", `"`, "&quot;", "\t", "&#x9;", "\n", "&#xA;", "\r", "&#xD;")
)

// canonical writes an XML literal as exclusive canonical XML, with comments.
type canonical struct {
	out      strings.Builder
	declared map[string]string // the namespaces that out has in force, by prefix
}

// content copies the rest of the element that is open.
func (c *canonical) content(x *xmlScanner) {
	for e := x.next(); e.kind != elementEnd && e.kind != documentEnd; e = x.next() {
		switch e.kind {
		case characters:
			c.out.WriteString(textEscaper.Replace(e.text))
		case aside:
			c.out.WriteString(e.text)
		default:
			c.element(x, e)
		}
		x.checkLength(c.out.Len())
	}
}

func (c *canonical) element(x *xmlScanner, e event) {
	var shadowed []binding
	use := func(n qname) {
		if n.prefix != "xml" && c.declared[n.prefix] != n.space {
			shadowed = append(shadowed, binding{n.prefix, c.declared[n.prefix]})
			c.declared[n.prefix] = n.space
		}
	}
	use(e.name)
	for _, a := range e.attributes {
		if a.prefix != "" {
			use(a.qname)
		}
	}
	slices.SortFunc(shadowed, func(a, b binding) int { return cmp.Compare(a.prefix, b.prefix) })

	c.out.WriteString("<" + e.name.written)
	for _, b := range shadowed {
		c.attribute(strings.TrimSuffix("xmlns:"+b.prefix, ":"), c.declared[b.prefix])
	}
	for _, a := range e.attributes {
		c.attribute(a.written, a.value)
	}
	c.out.WriteString(">")
	c.content(x)
	c.out.WriteString("</" + e.name.written + ">")
	for _, b := range shadowed {
		c.declared[b.prefix] = b.space
	}
}

func (c *canonical) attribute(name, value string) {
	c.out.WriteString(" " + name + `="` + attributeEscaper.Replace(value) + `"`)
}
