// Package soarsrc reads Soar's source files as far as facts go: it cuts them into
// commands and tokens, follows source and pushd, and runs smem. It knows nothing
// of rules, so that reading facts links none; package program/soar adds those.
package soarsrc

import (
	"path/filepath"
	"slices"
	"strings"
	"unsafe"

	"github.com/evoke/evoke/internal/diag"
	"github.com/evoke/evoke/internal/textio"
	"github.com/evoke/evoke/smem/graph"
)

// Limits on one source, with all the files that it sources.
const (
	maxDepth    = 100
	maxFiles    = 50_000
	maxMistakes = 1000
)

// Opener returns the decoded text of a file, which the caller then owns.
// textio.ReadFile is one.
type Opener func(path string) ([]byte, error)

// Script runs the commands of a file, and of those that it sources.
type Script struct {
	Open Opener
	// Other, if not nil, is given each known command that has no bearing on the
	// facts, with its full name.
	Other func(name string, c Command)

	Facts              Facts
	Settings           []Setting // in the order in which they were set
	Mistakes, Warnings diag.List

	dirs    []string // the directory stack; the last is the current one
	files   []string // those being read
	opened  int
	bytes   int
	aliases map[string][]string
}

// ReadFacts adds the facts in body, the text of the file at path, to b. It returns
// the nodes that the text gave no number or alias. After an error it has added
// nothing.
func ReadFacts(b *graph.Builder, path string, body []byte, open Opener) (fresh []graph.Node, err error) {
	r := Script{Open: open}
	r.Run(path, body)
	// Text that Soar would drop is a fact lost.
	if err := append(r.Mistakes, r.Warnings...).Err(); err != nil {
		return nil, err
	}
	return r.Facts.MoveTo(b)
}

// Run runs one file, in its own directory. Its body must not change afterwards.
func (r *Script) Run(path string, body []byte) {
	if r.aliases == nil {
		r.aliases = builtinAliases
	}
	dirs := r.dirs
	r.dirs, r.files = []string{filepath.Dir(path)}, append(r.files, filepath.Clean(path))
	defer func() { r.dirs, r.files = dirs, r.files[:len(r.files)-1] }()

	// Files of facts are large, and a copy would double their cost.
	s := splitter{text: newText(path, unsafe.String(unsafe.SliceData(body), len(body)))}
	for len(r.Mistakes) < maxMistakes {
		words, err := s.command()
		if r.Mistakes.Add(err); len(words) == 0 {
			return
		}
		r.run(expandAlias(words, r.aliases))
	}
}

// resolve returns the path that a word names, from the current directory.
func (r *Script) resolve(word string) string {
	path := filepath.FromSlash(strings.ReplaceAll(word, `\`, "/"))
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(r.dirs[len(r.dirs)-1], path)
}

func (r *Script) source(name Span) {
	path := r.resolve(name.String())
	if r.opened++; r.opened > maxFiles || r.bytes > textio.MaxFile || len(r.files) >= maxDepth {
		r.Mistakes.Addf(name.Where(), "%w of %d sourced files, %d deep, with %d MB in all", textio.ErrLimit, maxFiles, maxDepth, textio.MaxFile>>20)
		return
	}
	if slices.Contains(r.files, path) {
		r.Mistakes.Addf(name.Where(), "%s sources itself", path)
		return
	}
	body, err := r.Open(path)
	if err != nil {
		r.Mistakes.Addf(name.Where(), "cannot source %w", err)
		return
	}
	r.bytes += len(body)
	r.Run(path, body)
}
