package facts

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/format/edges"
	"github.com/evoke/evoke/internal/format/mcpmemory"
	"github.com/evoke/evoke/internal/format/rdf"
	"github.com/evoke/evoke/internal/format/rdfgraph"
	"github.com/evoke/evoke/internal/format/soarfacts"
	"github.com/evoke/evoke/internal/format/yamlfacts"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/internal/wordnet"
	"github.com/evoke/evoke/smem/graph"
)

// Load returns the graph that a file, or WordNet's folder, holds.
func Load(ctx context.Context, path string, opts Options) (*graph.Snapshot, error) {
	var b graph.Builder
	r := reader{Options: opts, ctx: ctx, b: &b, alone: true}
	if err := r.file(path); err != nil {
		return nil, err
	}
	return b.Build()
}

// ReadFile adds the facts of a file, or of WordNet's folder, to b. Nodes of one
// name are one node. After an error, b may hold some of the facts.
func ReadFile(ctx context.Context, b *graph.Builder, path string, opts Options) error {
	r := reader{Options: opts, ctx: ctx, b: b}
	return r.file(path)
}

// Read is like ReadFile, for a stream. The name is used in errors, and its
// extension helps to detect the format. No other file is opened, so Soar's
// source command is refused.
func Read(ctx context.Context, b *graph.Builder, name string, from io.Reader, opts Options) error {
	r := reader{Options: opts, ctx: ctx, b: b, stream: true}
	return r.read(textio.NewReader(name, from))
}

// reader reads one input.
type reader struct {
	Options
	ctx    context.Context
	b      *graph.Builder
	stream bool // the input has no path
	alone  bool // its nodes will meet no others
}

func (r *reader) progress(done, total int64) error {
	if r.Progress != nil {
		r.Progress(done, total)
	}
	return r.ctx.Err()
}

func (r *reader) file(path string) error {
	if info, err := os.Stat(path); r.Format == WordNet || err == nil && info.IsDir() {
		return r.wordNet(path)
	}
	text, err := textio.Open(path)
	if err != nil {
		return err
	}
	defer text.Close()
	return r.read(text)
}

func (r *reader) read(text *textio.Reader) error {
	text.KeepInnerCRLF()
	text.Watch(func(done int64) error { return r.progress(done, text.Size()) })
	unpacked, head, err := text.Unpacked()
	switch {
	case err != nil:
		return err
	case r.Format == SoarDatabase || bytes.HasPrefix(head, []byte(soarfacts.DatabaseMagic)):
		return r.soarDatabase(text.Name(), unpacked)
	case bytes.HasPrefix(head, []byte("PK\x03\x04")) && !r.stream:
		if err = r.wordNet(text.Name()); errors.Is(err, wordnet.ErrNotFound) {
			err = fmt.Errorf("%w; unzip any other file first, and save a spreadsheet as CSV", err)
		}
		return err
	}
	f := r.Format
	if f == Detect {
		if f, err = detect(text.Name(), text.Peek(headSize)); err != nil {
			return cmp.Or(text.Err(), textio.FileError(text.Name(), err))
		}
	}
	return r.text(f, text)
}

func (r *reader) text(f Format, text *textio.Reader) error {
	switch f {
	case Edges:
		return edges.Read(r.b, text, edges.Options{Columns: r.Columns, Header: r.Header}, r.Note)
	case NTriples, Turtle, RDFXML:
		return r.rdf(f, text)
	case YAML, JSON, MCP, Soar:
		whole, err := text.ReadAll()
		if err != nil {
			return err
		}
		return r.whole(f, text.Name(), whole)
	case WordNet:
		return diag.Errorf(diag.Pos{File: text.Name()}, "WordNet is read from a folder or a zip file, not a stream")
	}
	return diag.Errorf(diag.Pos{File: text.Name()}, "the format %v cannot be read", f)
}

func (r *reader) whole(f Format, name string, text []byte) error {
	switch f {
	case YAML:
		return yamlfacts.ReadFile(r.b, name, text, r.Note, func(done int64) error { return r.progress(done, int64(len(text))) })
	case JSON:
		return yamlfacts.ReadDocuments(r.b, yamlfacts.JSONDocuments(name, text), r.Note)
	case MCP:
		return mcpmemory.Read(r.b, yamlfacts.JSONDocuments(name, text))
	}
	return r.soarText(name, text)
}

func (r *reader) wordNet(path string) error {
	files, err := wordnet.Open(path)
	if err != nil {
		return err
	}
	defer files.Close()
	db, err := files.Read(wordnet.Options{Progress: r.progress})
	if err == nil {
		db.AddTo(r.b)
	}
	return err
}

func (r *reader) rdf(f Format, text *textio.Reader) error {
	base, err := r.base(text.Name())
	if err != nil {
		return err
	}
	var triples rdfgraph.Triples
	switch f {
	case NTriples:
		err = rdf.ReadNTriples(text, triples.Add)
	case Turtle:
		err = rdf.ReadTurtle(text, base, triples.Add)
	default:
		err = rdf.ReadXML(text, base, triples.Add)
	}
	if err != nil {
		return err
	}
	return triples.AddTo(r.b, text.Name(), r.RawOWL, r.Note)
}

func (r *reader) base(path string) (string, error) {
	if r.Base != "" {
		if !rdf.IsIRI(r.Base) {
			return "", fmt.Errorf("the base %q is not an absolute IRI", r.Base)
		}
		return r.Base, nil
	}
	path, err := filepath.Abs(strings.TrimSuffix(path, ".gz"))
	location := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	return location.String(), err
}
