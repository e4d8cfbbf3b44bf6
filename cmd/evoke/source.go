package main

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/evoke/evoke/internal/source"
	"github.com/evoke/evoke/smem"
	"github.com/evoke/evoke/smem/facts"
	"github.com/evoke/evoke/smem/graph"
)

// sourceHelp ends the help of a command that takes a SOURCE.
const sourceHelp = `

SOURCE is a store, a postgres:// URL, WordNet's folder or zip file, - for
standard input, or a file: YAML or JSON facts, an edge list (CSV, TSV), Soar's
text or database, N-Triples, Turtle, RDF/XML, or the file of MCP's memory
server. The format is detected, and a file may be gzipped.`

// sourceFlags says how a command reads its SOURCE.
type sourceFlags struct {
	opts facts.Options
	// A store is opened for reading only, and on demand, unless the command sets these.
	write, load, whole bool
	create             bool
	memory             []smem.Option
}

func addSourceFlags(cmd *cobra.Command) *sourceFlags {
	s := &sourceFlags{}
	flags := cmd.Flags()
	flags.Var(textFlag{&s.opts.Format}, "input-format", "yaml, json, edges, wordnet, soar, soar-db, ntriples, turtle, rdfxml or mcp")
	flags.StringSliceVar(&s.opts.Columns, "columns", nil, "an edge list's columns: source, target, relation, weight, or - to skip one")
	flags.BoolVar(&s.opts.Header, "header", false, "take an edge list's first row for a header, whatever its words")
	flags.StringVar(&s.opts.Base, "base", "", "the `IRI` against which RDF's relative IRIs are resolved (default: the file's URL)")
	flags.BoolVar(&s.opts.RawOWL, "raw-owl", false, "keep OWL's class expressions as blank nodes, in place of direct links")
	return s
}

// options sends notes and progress to the command's standard error.
func (s *sourceFlags) options(cmd *cobra.Command, bar progress) source.Options {
	opts := source.Options{Options: s.opts, Stdin: cmd.InOrStdin(), Write: s.write, Load: s.load, Whole: s.whole, Create: s.create, Memory: s.memory}
	opts.Progress = bar.update
	opts.Note = func(note string) { notef(cmd, "note: %s", note) }
	return opts
}

// with lends use the memory that name stands for.
func (s *sourceFlags) with(cmd *cobra.Command, name string, use func(*smem.Memory) error) error {
	bar := newProgress(cmd, "reading")
	mem, err := source.Open(cmd.Context(), name, s.options(cmd, bar))
	bar.close()
	if err != nil {
		return err
	}
	return errors.Join(use(mem), mem.Close())
}

// ask is with, for a command that gives one answer and ends. Ctrl-C closes a store
// that is only read, which stops even work that takes no context, such as the
// search for a name.
func (s *sourceFlags) ask(cmd *cobra.Command, name string, use func(*smem.Memory) error) error {
	ctx := cmd.Context()
	return s.with(cmd, name, func(mem *smem.Memory) error {
		if !s.write {
			defer context.AfterFunc(ctx, func() { _ = mem.Close() })() // Nothing was written.
		}
		err := use(mem)
		if err != nil && ctx.Err() != nil {
			return ctx.Err()
		}
		return err
	})
}

// view is ask, for a command that needs only the facts.
func (s *sourceFlags) view(cmd *cobra.Command, name string, read func(*graph.Snapshot) error) error {
	return s.ask(cmd, name, func(mem *smem.Memory) error { return mem.View(read) })
}

// shown quotes a stored name that would break a line or steer a terminal.
func shown(name string) string {
	if strings.ContainsFunc(name, unicode.IsControl) {
		return strconv.Quote(name)
	}
	return name
}
