// Package format holds what the readers and writers of facts share. Each
// format has a package below this one; smem/facts chooses among them.
package format

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"io"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/smem/graph"
)

// Notes is told of each guess that a reader makes, and of anything that it
// leaves out. It may be nil.
type Notes func(note string)

// Addf words a note about the place pos.
func (n Notes) Addf(pos diag.Pos, format string, args ...any) {
	if n != nil {
		n(diag.Errorf(pos, format, args...).Error())
	}
}

// AnonymousPrefix begins the name that a node without one is given. Imports
// merge by name, so the rest is a digest of what the node came from: the same
// each time that it is imported, and unlike that of any other file's node.
const AnonymousPrefix = "_:"

// IsAnonymous reports whether name is empty, or was made up for a node without one.
func IsAnonymous(name string) bool { return name == "" || strings.HasPrefix(name, AnonymousPrefix) }

// Digest gathers what anonymous nodes came from.
type Digest struct{ hash.Hash }

// NewDigest returns an empty Digest.
func NewDigest() Digest { return Digest{sha256.New()} }

// String returns 64 bits of the digest, in hexadecimal.
func (d Digest) String() string { return hex.EncodeToString(d.Sum(nil)[:8]) }

// DigestOf returns the digest of all that g holds.
func DigestOf(g *graph.Snapshot) string {
	d := NewDigest()
	for n := range g.Nodes() {
		r := g.Record(n)
		fmt.Fprintf(d, "\n%d%q", n, g.Text(r.Name))
		for _, a := range r.Attrs {
			fmt.Fprintf(d, "%q%d%q", g.Text(a.Name), a.Kind, g.Value(a))
		}
		for _, l := range r.Out {
			fmt.Fprintf(d, "%q>%d", g.Text(l.Relation), l.Node)
		}
	}
	return d.String()
}

// Namer returns a function that gives each node of g its name, or a made-up one.
func Namer(g *graph.Snapshot) func(graph.Node) string {
	digest := sync.OnceValue(func() string { return DigestOf(g) })
	return func(n graph.Node) string {
		if name := g.Name(n); name != "" {
			return name
		}
		return fmt.Sprintf("%s%s-%d", AnonymousPrefix, digest(), n)
	}
}

// Copy adds the nodes of g to b under the given names, with their links and
// those of their constants that keep accepts. A nil keep accepts all.
func Copy(b *graph.Builder, g *graph.Snapshot, name func(graph.Node) string, keep func(graph.Node, graph.Attr) bool) error {
	nodes := make([]graph.Node, g.Size().Last+1)
	for n := range g.Nodes() {
		nodes[n] = b.Node(name(n))
	}
	for n := range g.Nodes() {
		for _, a := range g.Attrs(n) {
			if keep == nil || keep(n, a) {
				b.Add(nodes[n], b.Symbol(g.Text(a.Name)), g.Value(a))
			}
		}
		for _, l := range g.Out(n) {
			if err := b.LinkWeighted(nodes[n], b.Symbol(g.Text(l.Relation)), nodes[l.Node], l.Weight); err != nil {
				return err
			}
		}
	}
	return nil
}

// Label returns n's name, or for people its number if it has none.
func Label(g *graph.Snapshot, n graph.Node) string {
	if name := g.Name(n); name != "" {
		return name
	}
	return graph.To(n).String()
}

// An Encoder writes a graph as text, node by node.
type Encoder struct {
	Head, Tail string
	// Node appends one node's text to out, or says why the format cannot hold it.
	Node func(out []byte, n graph.Node, r graph.Record) ([]byte, error)
}

// Write writes all of g.
func (e Encoder) Write(ctx context.Context, w io.Writer, g *graph.Snapshot) error {
	buffered := bufio.NewWriterSize(w, 64<<10)
	out := []byte(e.Head)
	for n := range g.Nodes() {
		r := g.Record(n)
		err := checkText(g, r)
		if err == nil {
			out, err = e.Node(out, n, r)
		}
		if err != nil {
			return fmt.Errorf("cannot write the node %q: %w", Label(g, n), err)
		}
		if _, err := buffered.Write(out); err != nil {
			return err
		}
		if out = out[:0]; ctx.Err() != nil {
			return ctx.Err()
		}
	}
	if _, err := buffered.Write(append(out, e.Tail...)); err != nil {
		return err
	}
	return buffered.Flush()
}

// checkText refuses bytes that would not read back from a text file as they are.
func checkText(g *graph.Snapshot, r graph.Record) (err error) {
	check := func(text string) {
		if !utf8.ValidString(text) {
			err = fmt.Errorf("%q is not UTF-8", text)
		}
	}
	check(g.Text(r.Name))
	for _, a := range r.Attrs {
		check(g.Text(a.Name))
		check(g.Value(a).Text())
	}
	for _, l := range r.Out {
		check(g.Text(l.Relation))
	}
	return err
}
