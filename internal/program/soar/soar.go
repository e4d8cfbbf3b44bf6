// Package soar reads Soar's source files: their rules, the facts that they add
// to semantic memory, and their settings.
//
// A file is a script of console commands. Those that define the agent are run,
// those that only show something pass, and one that needs a part of Soar that
// Evoke lacks is a mistake that names the part.
package soar

import (
	"path/filepath"
	"slices"
	"strings"
	"unsafe"

	"github.com/evoke/evoke/decision/rule"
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

// Source is what a file, and the files that it sources, define.
type Source struct {
	Rules    []*rule.Rule
	Facts    Facts
	Settings []Setting // in the order in which they were set
	Warnings diag.List
}

// Setting is one assignment, under Soar's own name for it.
type Setting struct {
	Pos diag.Pos
	// Name is a command and its parameter, as in "smem base-decay",
	// "wma decay-rate", "soar wait-snc" or "decide epsilon".
	Name  string
	Value string
}

// Read runs the commands in body, the text of the file at path; body must not
// change afterwards. Custom lists the functions that rules may call besides the
// built-in ones. The error lists every mistake, and the Source is never nil.
func Read(path string, body []byte, open Opener, custom []rule.Signature) (*Source, error) {
	r := newReader(open)
	r.custom = custom
	r.file(path, body)
	r.Rules = r.liveRules()
	r.checkFeatures()
	return r.Source, r.mistakes.Err()
}

// ReadFacts is like Read, but heeds only smem --add and source, and adds the
// facts to b. It returns the nodes that the text gave no number or alias. After
// an error it has added nothing.
func ReadFacts(b *graph.Builder, path string, body []byte, open Opener) (fresh []graph.Node, err error) {
	r := newReader(open)
	r.factsOnly = true
	r.file(path, body)
	// Text that Soar would drop is a fact lost.
	r.mistakes = append(r.mistakes, r.Warnings...)
	if err := r.mistakes.Err(); err != nil {
		return nil, err
	}
	return r.Facts.MoveTo(b)
}

type reader struct {
	*Source
	open      Opener
	custom    []rule.Signature
	factsOnly bool
	mistakes  diag.List

	dirs    []string // the directory stack; the last is the current one
	files   []string // those being read
	opened  int
	bytes   int
	aliases map[string][]string

	productions               []production // an excised one has a nil Rule
	byName                    map[string]int
	generated, generatedBytes int
	features                  map[feature]use
}

func newReader(open Opener) *reader {
	return &reader{
		Source: &Source{}, open: open, aliases: builtinAliases,
		byName: map[string]int{}, features: map[feature]use{},
	}
}

// file runs one file, in its own directory.
func (r *reader) file(path string, body []byte) {
	dirs := r.dirs
	r.dirs, r.files = []string{filepath.Dir(path)}, append(r.files, filepath.Clean(path))
	defer func() { r.dirs, r.files = dirs, r.files[:len(r.files)-1] }()

	// Files of facts are large, and a copy would double their cost.
	s := splitter{text: newText(path, unsafe.String(unsafe.SliceData(body), len(body)))}
	for len(r.mistakes) < maxMistakes {
		words, err := s.command()
		if r.mistakes.Add(err); len(words) == 0 {
			return
		}
		r.run(expandAlias(words, r.aliases))
	}
}

// resolve returns the path that a word names, from the current directory.
func (r *reader) resolve(word string) string {
	path := filepath.FromSlash(strings.ReplaceAll(word, `\`, "/"))
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(r.dirs[len(r.dirs)-1], path)
}

func (r *reader) source(name span) {
	path := r.resolve(name.String())
	if r.opened++; r.opened > maxFiles || r.bytes > textio.MaxFile || len(r.files) >= maxDepth {
		r.mistakes.Addf(name.where(), "%w of %d sourced files, %d deep, with %d MB in all", textio.ErrLimit, maxFiles, maxDepth, textio.MaxFile>>20)
		return
	}
	if slices.Contains(r.files, path) {
		r.mistakes.Addf(name.where(), "%s sources itself", path)
		return
	}
	body, err := r.open(path)
	if err != nil {
		r.mistakes.Addf(name.where(), "cannot source %w", err)
		return
	}
	r.bytes += len(body)
	r.file(path, body)
}

// define adds a rule. As in Soar, it replaces one of the same name.
func (r *reader) define(body span) {
	p, err := parseProduction(body, r.custom, &r.Warnings)
	if err == nil {
		err = r.validate(p.Rule)
	}
	if err != nil {
		r.mistakes.Add(err)
		return
	}
	if i, ok := r.byName[p.Name]; ok {
		r.productions[i].Rule = nil
	}
	r.byName[p.Name] = len(r.productions)
	r.productions = append(r.productions, p)
}

// validate checks a rule. Conditions that no state leads to draw only a
// warning, as in Soar.
func (r *reader) validate(p *rule.Rule) error {
	unconnected := p.Validate(r.custom...)
	if unconnected == nil {
		return nil
	}
	p.Unconnected = true
	err := p.Validate(r.custom...)
	if err == nil {
		r.Warnings.Add(unconnected)
	}
	return err
}

func (r *reader) liveRules() (rules []*rule.Rule) {
	for _, p := range r.productions {
		if p.Rule != nil {
			rules = append(rules, p.Rule)
		}
	}
	return rules
}
